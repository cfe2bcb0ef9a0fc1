// Where an endpoint may send to. A fault never quotes a URL, since it may be a secret.

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(hostname);
}

/** `setting` is the name under which the user can allow http://. */
export function urlFault(text: string, allowHttp = false, setting = "allowHttp"): string | undefined {
  const url = URL.parse(text);
  if (url?.protocol !== "https:" && !(url?.protocol === "http:" && (allowHttp || isLoopback(url)))) {
    if (isMailUrl(text)) return 'must be an https:// URL (a mail server needs an endpoint with "format": "email")';
    if (allowHttp) return "must be an https:// or http:// URL";
    return `must be an https:// URL (without ${setting}, http:// is for loopback only)`;
  }
  if (url.username || url.password) {
    return "must not hold credentials: put an Authorization header in the endpoint's secret";
  }
  return undefined;
}

export function isMailUrl(text: string): boolean {
  return /^smtps?:/i.test(text);
}

export function mailUrlFault(text: string): string | undefined {
  const url = URL.parse(text);
  if (!isMailUrl(text) || !url?.hostname || !/^\/?$/.test(url.pathname + url.search + url.hash)) {
    return "must be smtp://HOST:PORT or smtps://HOST:PORT, with any USER:PASSWORD@ percent-encoded";
  }
  return Boolean(url.username) === Boolean(url.password) ? undefined : "needs both USER and PASSWORD, or neither";
}

const WORD = String.raw`[^\s\p{C}@<>()[\]\\,;:"]+`;
const ADDRESS = new RegExp(String.raw`^${WORD}@[\p{L}\p{M}\d_.-]+$`, "u");

/** `ops@example.com`, or `Domain desk <ops@example.com>`. Undefined for anything else, such as two addresses. */
export function parseMailbox(text: string): { name: string; address: string } | undefined {
  const [, name = "", address = text] = /^"?([^\p{C}<>"]*?)"? *<(.*)>$/u.exec(text) ?? [];
  return ADDRESS.test(address) ? { name, address } : undefined;
}

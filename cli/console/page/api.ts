import type { Progress, Report, Trouble } from "../protocol.ts";

const OFFLINE: Trouble = {
  kind: "offline",
  text: 'If the command has ended, run "epp-bridge console" again and open the address that it prints.',
};
/** Outside text could use these to reorder the words around it, so they are shown as their escapes. */
const DIRECTION_MARKS = /[\u202A-\u202E\u2066-\u2069]/g;

class Refusal extends Error {
  readonly trouble: Trouble;

  constructor(trouble: Trouble) {
    super(trouble.text);
    this.trouble = trouble;
  }
}

export function troubleOf(error: unknown): Trouble {
  if (error instanceof Refusal) return error.trouble;
  // That is how fetch fails without a connection.
  return error instanceof TypeError ? OFFLINE : { kind: "other", text: String(error) };
}

/** Moves the token from the address to this port's storage, where a reload and a new tab find it. */
export function takeToken(): boolean {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token) return false;
  localStorage.setItem("token", token);
  history.replaceState(null, "", location.pathname + location.search);
  return true;
}

/** A GET, or with a body a POST. */
export async function call<Result>(path: string, body?: object, signal?: AbortSignal): Promise<Result> {
  return parse(await (await request(path, body, signal)).text());
}

export interface Watcher {
  onProgress(progress: Progress): void;
  onNotice(text: string): void;
}

/** Starts long work, and follows it to its end. */
export async function follow<Result>(path: string, body: object, watcher: Watcher): Promise<Result> {
  const reader = (await request(path, body)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const report of lines.map(parse<Report<Result>>)) {
      if ("result" in report) return report.result;
      if ("trouble" in report) throw new Refusal(report.trouble);
      if ("notice" in report) watcher.onNotice(report.notice);
      else watcher.onProgress(report.progress);
    }
  }
  throw new Refusal(OFFLINE);
}

async function request(path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`/api${path}`, {
    method: body ? "POST" : "GET",
    headers: { authorization: `Bearer ${encodeURIComponent(localStorage.getItem("token") ?? "")}` },
    body: JSON.stringify(body),
    signal,
  });
  if (response.ok) return response;
  const text = await response.text();
  throw new Refusal(response.headers.get("content-type")?.includes("json") ? parse(text) : { kind: "other", text });
}

function parse<Value>(json: string): Value {
  return JSON.parse(json.replace(DIRECTION_MARKS, (mark) => `\\\\u${mark.charCodeAt(0).toString(16)}`));
}

// What an operator should do about a failed connection, a refused login or a lost session.
import type { Account } from "../config/schema.ts";
import { BridgeError, codeOf, describeNetworkError, excerpt } from "../errors.ts";
import { ProxyError, type ProxyFault } from "../system/proxy.ts";
import { RefusedCertificate, SET_LEGACY_TLS } from "./server-certificate.ts";
import type { Handshake } from "./socket.ts";
import { addressOf } from "./transport.ts";
import { NoAnswer, NotListening } from "./trouble.ts";

export const ALLOW_LIST = "Check that this address is on the registry's allow-list.";
const HOST_AND_ALLOW_LIST = "Check the host and port, and that this address is on the registry's allow-list.";
const HANGS_UP = "Some registries also hang up on a missing or unknown client certificate.";
const OWN_TROUBLE = "The registry has trouble of its own.";
const WORKED_LATELY =
  "It answered until lately, so the registry or the network is probably down. If this lasts, ask the registry whether its allow-list has changed.";
const CLIENT_CERTIFICATE = 'The registry wants a client certificate that it knows: check "cert" and "key", or "pfx".';

const PROXY_ADVICE: Record<ProxyFault, string> = {
  unreachable: 'Check the host and port of "proxy" in the secret, and that the proxy is running.',
  silent: `Check the scheme of "proxy" in the secret, and that the proxy's address is on the registry's allow-list.`,
  credentials: 'Check the user and password of "proxy" in the secret.',
  forbidden: "Let the proxy take this client to the registry's port; many allow only 443.",
  destination: "Check the host and port, and that the proxy's address is on the registry's allow-list.",
  protocol: 'Check the scheme and port of "proxy" in the secret, and that the proxy admits this client.',
};

/** A server with the right certificate is at the right host. */
const AFTER_HANDSHAKE_ADVICE: Record<NoAnswer["kind"], string> = {
  silent: `${ALLOW_LIST} A registry that speaks EPP over HTTPS (.it, .pl) needs "transport": "https".`,
  closed: `${ALLOW_LIST} ${HANGS_UP}`,
  notEpp: 'Check "port" and "transport".',
  httpRefusal: 'Check "path", and that this address is on the registry\'s allow-list.',
  httpFailure: OWN_TROUBLE,
  httpUnavailable: OWN_TROUBLE,
};

export interface Attempt extends Handshake {
  isProxied: boolean;
  /** This host and port gave a greeting a short while ago. */
  workedLately: boolean;
}

export function connectionError(account: Account, error: unknown, attempt: Attempt): BridgeError {
  if (error instanceof BridgeError) return error;
  const cause = excerpt(describeNetworkError(error), [], 160);
  const advice = settingsAdvice(account, error, attempt) ?? networkAdvice(error, attempt);
  const route = attempt.isProxied && !(error instanceof ProxyError) ? " through the proxy" : "";
  const text = `No greeting from ${addressOf(account)}${route} (${cause}). ${advice}`;
  return mayBeRestarting(error) ? new NotListening(text) : new BridgeError("connection", text);
}

function mayBeRestarting(error: unknown): boolean {
  if (error instanceof NoAnswer) return error.kind === "closed" || error.kind === "httpUnavailable";
  if (error instanceof ProxyError) return error.fault === "unreachable" || error.fault === "destination";
  return ["ECONNREFUSED", "ECONNRESET", "EPIPE"].includes(codeOf(error) ?? "");
}

/** For a cause that waiting does not mend. */
function settingsAdvice(account: Account, error: unknown, { hasKeys }: Attempt): string | undefined {
  if (error instanceof RefusedCertificate) return error.advice;
  if (error instanceof ProxyError) return PROXY_ADVICE[error.fault];
  if (account.localAddress && codeOf(error) === "EADDRNOTAVAIL") return '"localAddress" is no address of this machine.';
  // OpenSSL's reason. Its code is lost when the error comes from a write.
  const reason = describeNetworkError(error);
  if (/ee key too small|ca (md|key) too/.test(reason))
    return 'The client certificate has a weak key or signature. Get a new one, or set "legacyTls": true.';
  if (/alert .*(certificate|unknown ca|access denied)/.test(reason)) return CLIENT_CERTIFICATE;
  if (hasKeys && /handshake failure/.test(reason)) return CLIENT_CERTIFICATE;
  if (/legacy renegotiation/.test(reason)) return `The server lacks RFC 5746. ${SET_LEGACY_TLS}`;
  const remedy = account.tlsVersion
    ? 'Leave out "tlsVersion".'
    : account.legacyTls
      ? "Tell the registry."
      : SET_LEGACY_TLS;
  if (/protocol version|unsupported protocol/.test(reason))
    return `The server has none of the offered TLS versions. ${remedy}`;
  if (/handshake failure|insufficient security|key too small|signature type|sigalg|DH parameter/.test(reason))
    return `The server has none of the offered versions, ciphers, key sizes or signatures. ${remedy}`;
  return undefined;
}

function networkAdvice(error: unknown, { tls, hasKeys, workedLately }: Attempt): string {
  if (workedLately) return WORKED_LATELY;
  if (tls) return AFTER_HANDSHAKE_ADVICE[error instanceof NoAnswer ? error.kind : "closed"];
  const code = codeOf(error) ?? "";
  if (["ENOTFOUND", "EAI_AGAIN", "ENODATA"].includes(code)) return 'Check "host" and "ipVersion".';
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH/.test(code)) return "This port does not speak TLS.";
  if (code !== "ECONNRESET") return HOST_AND_ALLOW_LIST;
  return `${HOST_AND_ALLOW_LIST} ${HANGS_UP}${hasKeys ? "" : ' A very old server may need "legacyTls": true.'}`;
}

const CREDENTIALS = "Check clientId and password, and that the client certificate belongs to this login.";

const LOGIN_ADVICE: Record<number, string> = {
  2200: `${CREDENTIALS} Some registries also send this to an address that is not on their allow-list.`,
  2400: OWN_TROUBLE,
  2500: OWN_TROUBLE,
  2501: `${CREDENTIALS} Some registries also send this for too many sessions.`,
  2502: "Too many sessions are open under this login. Close one, or ask the registry for more.",
};

export function loginAdvice(code: number): string {
  return LOGIN_ADVICE[code] ?? CREDENTIALS;
}

/** For a session that the registry ends while commands flow. */
export function rateAdvice({ maxCommandsPerMinute }: Account): string {
  const remedy = maxCommandsPerMinute ? "lower" : "set";
  return `If this keeps happening, the registry may limit the rate of commands: ${remedy} "maxCommandsPerMinute".`;
}

// What an operator should do about a failed connection, a refused login or a lost session.
import type { Account } from "../config/schema.ts";
import { BridgeError, describeNetworkError, excerpt } from "../errors.ts";
import { addressOf } from "./transport.ts";
import { NotListening } from "./trouble.ts";

type Advice = [cause: RegExp, advice: string][];

export const ALLOW_LIST = "Check that this address is on the registry's allow-list.";
const HOST_AND_ALLOW_LIST = "Check the host and port, and that this address is on the registry's allow-list.";
const HANGS_UP = "Some registries also hang up on a missing or unknown client certificate.";
const WORKED_LATELY =
  "It answered until lately, so the registry or the network is probably down. If this lasts, ask the registry whether its allow-list has changed.";

const TLS_ADVICE: Advice = [
  [/ALTNAME/, 'If the certificate is the registry\'s, set "serverName" to a name on it.'],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "The server's certificate is out of date. Tell the registry."],
  [
    /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_SIGNATURE/,
    'If the registry uses a private CA, put it in the secret as "ca".',
  ],
  [
    /alert .*(certificate|unknown ca|access denied)/,
    'The registry wants a client certificate that it knows: check "cert" and "key", or "pfx".',
  ],
  [
    /protocol version|unsupported protocol|handshake failure/,
    'Check "tlsVersion", and the client certificate ("cert" and "key", or "pfx").',
  ],
];

/** A server with the right certificate is at the right host. */
const AFTER_HANDSHAKE_ADVICE: Advice = [
  [/no answer/, `${ALLOW_LIST} A registry that speaks EPP over HTTPS (.it, .pl) needs "transport": "https".`],
  [/no EPP/, 'Check "port" and "transport".'],
  [/HTTP 5/, "The registry has trouble of its own."],
  [/HTTP \d/, 'Check "path", and that this address is on the registry\'s allow-list.'],
  [/./, `${ALLOW_LIST} ${HANGS_UP}`],
];

const ADDRESS_ADVICE: Advice = [
  [/ENOTFOUND|EAI_AGAIN|ENODATA/, 'Check "host" and "ipVersion".'],
  [/wrong version number|packet length/, "This port does not speak TLS."],
  [/closed|ECONNRESET/, `${HOST_AND_ALLOW_LIST} ${HANGS_UP}`],
];

const RESTARTING = /ECONNREFUSED|ECONNRESET|EPIPE|closed|HTTP 50[234]/;

export interface Attempt {
  hadHandshake: boolean;
  /** This host and port gave a greeting a short while ago. */
  workedLately: boolean;
}

export function connectionError(account: Account, error: unknown, attempt: Attempt): BridgeError {
  if (error instanceof BridgeError) return error;
  const cause = describeNetworkError(error);
  const text = `No greeting from ${addressOf(account)} (${excerpt(cause, [], 160)}). ${connectionAdvice(cause, attempt)}`;
  return RESTARTING.test(cause) ? new NotListening(text) : new BridgeError("connection", text);
}

function connectionAdvice(cause: string, { hadHandshake, workedLately }: Attempt): string {
  const from = (table: Advice): string | undefined => table.find(([pattern]) => pattern.test(cause))?.[1];
  if (workedLately) return from(TLS_ADVICE) ?? WORKED_LATELY;
  return from(TLS_ADVICE) ?? from(hadHandshake ? AFTER_HANDSHAKE_ADVICE : ADDRESS_ADVICE) ?? HOST_AND_ALLOW_LIST;
}

const CREDENTIALS = "Check clientId and password, and that the client certificate belongs to this login.";

const LOGIN_ADVICE: Record<number, string> = {
  2102: 'The registry does not accept an option of the login. Try a shorter "loginServices".',
  2103: 'The registry does not accept an extension that it offers. Leave it out with "loginServices".',
  2200: `${CREDENTIALS} Some registries also send this to an address that is not on their allow-list.`,
  2307: 'The registry does not accept a service that it offers. Leave it out with "loginServices".',
  2400: "The registry has trouble of its own.",
  2500: "The registry has trouble of its own.",
  2501: `${CREDENTIALS} Some registries also send this for too many sessions.`,
  2502: "Too many sessions are open under this login. Close one, or ask the registry for more.",
};

/** The codes for a value that is malformed or against the registry's policy. */
const BAD_VALUE = [2001, 2004, 2005, 2306];

export function loginAdvice(code: number, hasNewPassword: boolean): string {
  if (hasNewPassword && BAD_VALUE.includes(code)) return "The new password may break the registry's rules.";
  return LOGIN_ADVICE[code] ?? CREDENTIALS;
}

/** For a session that the registry ends while commands flow. */
export function rateAdvice({ maxCommandsPerMinute }: Account): string {
  const remedy = maxCommandsPerMinute ? "lower" : "set";
  return `If this keeps happening, the registry may limit the rate of commands: ${remedy} "maxCommandsPerMinute".`;
}

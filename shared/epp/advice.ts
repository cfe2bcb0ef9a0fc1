// What an operator should do about a failed connection or a refused login.
import type { Account } from "../config/schema.ts";
import { BridgeError, describeError } from "../errors.ts";
import { excerpt } from "../excerpt.ts";
import { portOf } from "./transport.ts";

export const ALLOW_LIST = "Check the host and port, and that this address is on the registry's allow-list.";

const CONNECTION_ADVICE: [cause: RegExp, advice: string][] = [
  [/ENOTFOUND|EAI_AGAIN|ENODATA/, 'Check "host" and "ipVersion".'],
  [/ALTNAME/, 'If the certificate is the registry\'s, set "serverName" to a name on it.'],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "The server's certificate is out of date. Tell the registry."],
  [
    /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_SIGNATURE/,
    'If the registry uses a private CA, put it in the secret as "ca".',
  ],
  [
    /ALERT_\w*(CERTIFICATE|UNKNOWN_CA|ACCESS_DENIED)/,
    'The registry wants a client certificate that it knows: check "cert" and "key".',
  ],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH/, "This port does not speak TLS."],
  [
    /PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL|HANDSHAKE.FAILURE/i,
    'Check "tlsVersion", and the client certificate ("cert" and "key").',
  ],
  [/no answer/, `${ALLOW_LIST} A registry that speaks EPP over HTTPS (.it, .pl) needs "transport": "https".`],
  [/closed|ECONNRESET/, `${ALLOW_LIST} Some registries also hang up on a missing or unknown client certificate.`],
];

const LOGIN_ADVICE: Record<number, string> = {
  2102: 'The registry does not accept an option of the login. Try a shorter "loginServices".',
  2103: 'The registry does not accept an extension that it offers. Leave it out with "loginServices".',
  2307: 'The registry does not accept a service that it offers. Leave it out with "loginServices".',
  2400: "The registry has trouble of its own.",
  2500: "The registry has trouble of its own.",
  2501: "Check clientId, password and the client certificate. Some registries also send this for too many sessions.",
  2502: "Too many sessions are open under this login. Close one, or ask the registry for more.",
};

export function connectionError(account: Account, error: unknown): BridgeError {
  if (error instanceof BridgeError) return error;
  const cause = describeError(error);
  const advice = CONNECTION_ADVICE.find(([pattern]) => pattern.test(cause))?.[1] ?? ALLOW_LIST;
  const address = `${account.host}:${portOf(account)}`;
  return new BridgeError("connection", `No greeting from ${address} (${excerpt(cause, [], 160)}). ${advice}`);
}

export function loginAdvice(code: number): string {
  return LOGIN_ADVICE[code] ?? "Check clientId and password, and that the client certificate belongs to this login.";
}

/**
 * - `usage`: the command line, the configuration or a secret is wrong.
 * - `connection`: no session came about.
 * - `dropped`: an open session was cut, stalled or ended by the registry.
 * - `login`: the registry refused the credentials.
 * - `protocol`: the registry's answer is an error, or is not EPP.
 * - `stuck`: a message can't be taken off the registry's queue.
 * - `storage`: SQS, S3 or Secrets Manager failed.
 * - `no-history`: the deployed stack is of the first release, and has no table.
 */
export type ErrorKind = "usage" | "connection" | "dropped" | "login" | "protocol" | "stuck" | "storage" | "no-history";

/** An error whose message is written for the operator. It never holds a secret. */
export class BridgeError extends Error {
  override readonly name = "BridgeError";
  readonly kind: ErrorKind;
  /** The registry's EPP result code, where it gave one. */
  readonly resultCode: number | undefined;

  constructor(kind: ErrorKind, message: string, resultCode?: number) {
    super(message);
    this.kind = kind;
    this.resultCode = resultCode;
  }

  /** Keeps the error that this one words, by which its kind of trouble can still be told. */
  causedBy(cause: unknown): this {
    this.cause = cause;
    return this;
  }
}

/** One line for any thrown value, with the system's or the AWS SDK's name for it. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof AggregateError && !error.message) return error.errors.map(describeError).join("; ");
  const label = codeOf(error) ?? (["Error", "BridgeError"].includes(error.name) ? "" : error.name);
  const message = error.message.replace(/\s+/g, " ").trim();
  return message.includes(label) ? message : `${label}: ${message}`;
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function unreadableFile(label: string, error: unknown): BridgeError {
  const cause = codeOf(error) ?? describeError(error);
  return new BridgeError("usage", `${label} ${cause === "ENOENT" ? "does not exist" : `can't be read (${cause})`}.`);
}

/**
 * Outside text made fit for an error or an SQS attribute: one short line of printable characters,
 * without any of our secrets that the other side may have echoed.
 */
export function excerpt(text: string, secrets: readonly string[] = [], maxLength = 300): string {
  const line = secrets
    .filter(Boolean)
    // As they would stand in JSON from PHP, or in a URL.
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1).replaceAll("/", "\\/"),
      encodeURIComponent(secret.toWellFormed()),
    ])
    .toSorted((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "[redacted]"), text)
    .replace(/[\s\p{C}\u{10000}-\u{10FFFF}]+/gu, " ")
    .trim();
  return line.length > maxLength ? `${line.slice(0, maxLength)}…` : line;
}

/** Such as "80A2:error:0A00010B:SSL routines:tls_get_record:wrong version number:../deps/openssl/ssl/record.c:77:". */
const OPENSSL_ENTRY = /^.*?\b[\dA-F]+:error:[\dA-F]+:[^:]*:[^:]*:([^:]*).*$/;
/** Node's hint at a flag of its own, where our users need the secret's `ca`. */
const NODE_HINT = /; if the root CA is installed locally.*$/;

/** Why a connection failed, in the words that are of use to an operator. */
export function describeNetworkError(error: unknown): string {
  return describeError(error).replace(OPENSSL_ENTRY, "TLS: $1").replace(NODE_HINT, "");
}

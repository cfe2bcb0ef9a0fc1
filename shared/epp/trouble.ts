// The failures that decide whether, and how often, a run tries again, and those that advice.ts tells apart.
import { BridgeError } from "../errors.ts";

/** What a server did in place of an answer, where neither the system nor TLS has an error for it. */
export class NoAnswer extends Error {
  readonly kind: "silent" | "closed" | "notEpp" | "httpRefusal" | "httpFailure" | "httpUnavailable";

  constructor(kind: NoAnswer["kind"], message: string) {
    super(message);
    this.kind = kind;
  }
}

/** The connection was refused or closed before a greeting, as it is while a server restarts. */
export class NotListening extends BridgeError {
  constructor(message: string) {
    super("connection", message);
  }
}

/** The login went out and no result came back. The registry may have counted it, and acted on it. */
export class UnansweredLogin extends BridgeError {}

/** The registry says that the new password is at fault (RFC 8807 §4.1), which says nothing about the old one. */
export class RefusedNewPassword extends BridgeError {}

/** The registry's own trouble and its session limit say nothing about the credentials. */
const BUSY = [2400, 2500, 2502];

export function isBusy(error: unknown): boolean {
  return error instanceof BridgeError && error.kind === "login" && BUSY.includes(error.resultCode ?? 0);
}

export function isRefusedLogin(error: unknown): error is BridgeError & { resultCode: number } {
  return error instanceof BridgeError && error.kind === "login" && error.resultCode !== undefined && !isBusy(error);
}

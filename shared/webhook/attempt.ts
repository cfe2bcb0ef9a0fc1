import { BridgeError } from "../errors.ts";

/** Whose trouble a failure is, and so what a person has to mend. A mail server is a receiver. */
export type Cause = "receiver" | "secret" | "token_server" | "proxy" | "store";

export interface Attempt {
  ok: boolean;
  /** Of a failure. Left out, it is the receiver's. */
  cause?: Cause | undefined;
  /** "HTTP 503", "SMTP 550", the network error, or the token server's trouble. */
  outcome: string;
  /** The receiver's status, never the token server's. */
  status?: number;
  /** The start of a failed response. It may echo the event, so it stays out of the logs. */
  response?: string;
  retryAfterSeconds?: number | undefined;
  /** Those who got a mail that other recipients did not. */
  reached?: string[];
  /** No request went to the receiver's URL. */
  unsent?: true;
  /** Trying again is of no use, so the event is a dead letter at once. */
  hopeless?: true;
  /** The request before this one, which the receiver refused for its token, and how long that took. */
  refused?: Attempt & { ms: number };
}

/** Sends one event within one deadline, in the endpoint's format. Nothing that a server does makes it reject. */
export type Sender = (id: string, event: Uint8Array, reached?: string[]) => Promise<Attempt>;

/** For the bridge's own trouble before an attempt. */
export function causeOf(error: unknown): Cause {
  return error instanceof BridgeError && error.kind === "usage" ? "secret" : "store";
}

export function unsendable(outcome: string, cause: Cause = "store"): Attempt {
  return { ok: false, cause, outcome, unsent: true, hopeless: true };
}

export function reasonOf({ outcome, response }: Pick<Attempt, "outcome" | "response">): string {
  return response ? `${outcome}: ${response}` : outcome;
}

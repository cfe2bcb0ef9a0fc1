// The rows of `status --json`.

import type { ErrorKind } from "../../shared/errors.ts";
import type { Cause } from "../../shared/webhook/attempt.ts";

export interface AccountStatus {
  account: string;
  state: "paused" | "stopped" | "failing" | "overdue" | "not polled yet" | "starting" | "ok";
  paused: boolean;
  /** A run has the account. */
  running: boolean;
  overdue: boolean;
  lastGoodPollAt: string | undefined;
  lastRunAt: string | undefined;
  backlog: number | undefined;
  error: string | undefined;
  errorKind: ErrorKind | undefined;
}

export interface WaitingEvent {
  id: string;
  receivedAt: string;
  /** Later than `receivedAt` after a redrive, replay or resend. */
  queuedAt: string;
}

export interface EndpointStatus {
  endpoint: string;
  state: "removed" | "paused" | "stopped" | "failing" | "stalled" | "active";
  paused: boolean;
  waiting: number;
  deadLetters: number;
  lastSuccessAt: string | undefined;
  lastFailureAt: string | undefined;
  lastFailureReason: string | undefined;
  /** Whose trouble it was. */
  lastFailureCause: Cause | undefined;
  /** The end of a pause that the receiver has asked for, while it lasts. */
  retryAfter: string | undefined;
  oldestWaiting: WaitingEvent | undefined;
}

// One event's turn: post it, and decide whether it is done with, tried again or a dead letter.
import type { Endpoint } from "../../shared/config/schema.ts";
import { BridgeError, describeError, excerpt } from "../../shared/errors.ts";
import { objectNames } from "../../shared/event/summary.ts";
import type { DeliveryState } from "../../shared/history/history.ts";
import { newStep } from "../../shared/history/history.ts";
import type { LogFields, Runtime } from "../../shared/lambda/runtime.ts";
import { isThrottled } from "../../shared/lambda/settings.ts";
import { type EventHead, headOf } from "../../shared/store/event-body.ts";
import type { Received } from "../../shared/store/queues.ts";
import { RETENTION_SECONDS } from "../../shared/store/queues.ts";
import type { Cause } from "../../shared/webhook/attempt.ts";
import { type Attempt, reasonOf, type Sender } from "../../shared/webhook/post.ts";
import { retryDelay } from "../../shared/webhook/retry.ts";
import type { Pace } from "./pace.ts";
import type { Recorder } from "./recorder.ts";

/** What the events of one invocation share. */
export interface Batch {
  runtime: Runtime;
  name: string;
  endpoint: Endpoint;
  sender(): Promise<Sender>;
  /** Whether another request may still be started. */
  hasTime(): boolean;
  pace: Pace;
  /** Waits until the pace allows the next request. */
  rest(): Promise<void>;
  recorder: Recorder;
  counts: { delivered: number; failed: number; postponed: number };
  /** The last large event under way. They go one at a time, so that ten of them never share the memory. */
  largeEvent?: Promise<unknown>;
}

export type Fate = { stays: false } | { stays: true; retryInSeconds: number };
/** Delivered, or a dead letter. */
const DONE: Fate = { stays: false };
export const UNTRIED: Fate = { stays: true, retryInSeconds: 0 };

interface Turn {
  batch: Batch;
  event: Received;
  head: EventHead | undefined;
  startedAt: number;
}

const STORED_EVENT_GONE = 'This large event has expired from the bucket. "epp-bridge replay" can make it again.';
const LAST_DAY_SECONDS = RETENTION_SECONDS - 86_400;

export function ageSeconds({ queuedAt }: Received): number {
  return (Date.now() - queuedAt) / 1000;
}

export async function deliverEvent(batch: Batch, event: Received): Promise<Fate> {
  const turn = { batch, event, head: headOf(event.body), startedAt: Date.now() };
  try {
    const result = await post(turn);
    if (result === "out of time") return UNTRIED;
    batch.pace.after(result);
    if (result.refused) {
      record(turn, result.refused, "failing", result.refused.ms);
      turn.startedAt += result.refused.ms;
    }
    return await settle(turn, result);
  } catch (error) {
    // Our own trouble, with the secret or the bucket, is no attempt. But SQS would soon drop the event unseen.
    const isSecret = error instanceof BridgeError && error.kind === "usage";
    const result = nothingToPost(excerpt(describeError(error)), isSecret ? "secret" : "store");
    if (ageSeconds(event) >= LAST_DAY_SECONDS) return settle(turn, result);
    record(turn, result, "failing");
    return postpone(turn, error);
  }
}

async function settle(turn: Turn, result: Attempt): Promise<Fate> {
  const { runtime, endpoint, counts } = turn.batch;
  const fields = { ...about(turn), outcome: result.outcome, ms: Date.now() - turn.startedAt };
  counts[result.ok ? "delivered" : "failed"]++;
  if (result.ok) {
    record(turn, result, "delivered");
    runtime.log.info("delivered", fields);
    return DONE;
  }
  const windowLeft = secondsLeftToRetry(endpoint, turn.event);
  if (result.hopeless || result.status === 410 || windowLeft <= 0) return giveUp(turn, result, fields);

  // The last attempt falls at the end of the window, unless the receiver asked for more time.
  const latest = Math.ceil(Math.max(windowLeft, result.retryAfterSeconds ?? 0));
  const retryInSeconds = Math.min(
    retryDelay(endpoint.retry, turn.event.receiveCount, result.retryAfterSeconds),
    latest,
  );
  record(turn, result, "failing");
  runtime.log.warn("delivery failed", { ...fields, retryInSeconds });
  return { stays: true, retryInSeconds };
}

/** Where the bridge makes events wait their turn, the window opens with that turn. It still ends before SQS drops them. */
function secondsLeftToRetry(endpoint: Endpoint, event: Received): number {
  const { windowSeconds } = endpoint.retry;
  if (!isThrottled(endpoint)) return windowSeconds - ageSeconds(event);
  // The first receive is stamped by SQS's clock, which may be ahead of ours.
  const sinceFirstTurn = Math.max(0, Date.now() - (event.firstReceivedAt || event.queuedAt)) / 1000;
  return Math.min(windowSeconds - sinceFirstTurn, LAST_DAY_SECONDS - ageSeconds(event));
}

async function giveUp(turn: Turn, result: Attempt, fields: LogFields): Promise<Fate> {
  const { runtime, name } = turn.batch;
  const { body, group, originalGroup = group, position, receiveCount, messageId } = turn.event;
  const failure = { reason: reasonOf(result), attempts: receiveCount, failedAt: new Date().toISOString() };
  try {
    await runtime.store.queues.addDeadLetter(name, { body, group: originalGroup, position, ...failure }, messageId);
  } catch (error) {
    record(turn, result, "failing");
    return postpone(turn, error);
  }
  record(turn, result, "dead");
  runtime.log.error("dead letter", fields);
  return DONE;
}

function postpone(turn: Turn, error: unknown): Fate {
  const { runtime, endpoint, counts } = turn.batch;
  const retryInSeconds = retryDelay(endpoint.retry, turn.event.receiveCount);
  counts.postponed++;
  runtime.log.error("delivery postponed", { ...about(turn), error: describeError(error), retryInSeconds });
  return { stays: true, retryInSeconds };
}

function about({ batch, event, head }: Turn): LogFields {
  const object = head?.data.objects.length ? objectNames(head.data.objects) : undefined;
  return { endpoint: batch.name, eventId: head?.id, type: head?.type, object, attempt: event.receiveCount };
}

function record(
  { batch, event, head, startedAt }: Turn,
  result: Attempt,
  state: DeliveryState,
  ms = Date.now() - startedAt,
): void {
  if (!head) return;
  const { ok, cause = "receiver", outcome, status, response, unsent } = result;
  const common = {
    endpoint: batch.name,
    at: new Date(startedAt).toISOString(),
    outcome,
    response: response || undefined,
    cause: ok ? undefined : cause,
  };
  const step = unsent
    ? ({ kind: "not_sent", ...common } as const)
    : ({ kind: "attempt", ...common, status, ms } as const);
  batch.recorder.add(newStep({ id: head.id, position: event.position }, state, step));
}

/** The time can run out while a large event waits for its turn. */
async function post({ batch, event, head }: Turn): Promise<Attempt | "out of time"> {
  if (!head) return nothingToPost("The message is not an event of the bridge.");
  const { id, storedAt } = head;
  const sender = await batch.sender();
  if (!storedAt) return sender(id, Buffer.from(event.body));
  const send = async (): Promise<Attempt> => {
    const stored = await batch.runtime.store.archive.largeEvent(storedAt);
    return stored ? sender(id, stored) : nothingToPost(STORED_EVENT_GONE);
  };
  const sendInTime = async (): Promise<Attempt | "out of time"> => (batch.hasTime() ? send() : "out of time");
  const turn = batch.largeEvent?.then(sendInTime, sendInTime) ?? send();
  batch.largeEvent = turn;
  return turn;
}

function nothingToPost(outcome: string, cause: Cause = "store"): Attempt {
  return { ok: false, cause, outcome, unsent: true, hopeless: true };
}

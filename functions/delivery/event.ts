// One event's turn: send it, and decide whether it is done with, tried again or a dead letter.
import type { Endpoint } from "../../shared/config/schema.ts";
import { describeError, excerpt } from "../../shared/errors.ts";
import { objectNames } from "../../shared/event/summary.ts";
import { type DeliveryState, newStep, type Step } from "../../shared/history/history.ts";
import type { LogFields, Runtime } from "../../shared/lambda/runtime.ts";
import { type EventHead, headOf } from "../../shared/store/event-body.ts";
import type { Received } from "../../shared/store/queues.ts";
import { type Attempt, causeOf, reasonOf, type Sender, unsendable } from "../../shared/webhook/attempt.ts";
import { retryDelay } from "../../shared/webhook/retry.ts";
import type { Pace, Pause } from "./pace.ts";
import type { Recorder } from "./recorder.ts";
import {
  delayThatSparesReceives,
  type Retries,
  retriesByHistory,
  retriesByQueue,
  secondsToLastDay,
} from "./retries.ts";

/** What the events of one invocation share. */
export interface Batch {
  runtime: Runtime;
  name: string;
  endpoint: Endpoint;
  sender(): Promise<Sender>;
  /** Whether another request may still be started. */
  hasTime(): boolean;
  pace: Pace;
  pause: Pause;
  /** Waits until the pace allows the next request, and through a short pause. */
  awaitTurn(): Promise<void>;
  recorder: Recorder;
  counts: { delivered: number; failed: number };
  /** The last large event under way. They go one at a time, so that ten of them never share the memory. */
  largeEvent?: Promise<unknown>;
}

type Fate = { stays: false } | { stays: true; retryInSeconds: number };
/** Delivered, or a dead letter. */
const DONE: Fate = { stays: false };
export const UNTRIED: Fate = { stays: true, retryInSeconds: 0 };

interface Turn {
  batch: Batch;
  event: Received;
  head: EventHead | undefined;
  startedAt: number;
  /** The endpoint has had a pause since the event was queued. */
  metPause: boolean;
}

const STORED_EVENT_GONE = 'This large event has expired from the bucket. "epp-bridge replay" can make it again.';
const PAUSED_TOO_LONG = "The receiver still asks for a pause, and the event is 13 days old.";

export async function deliverEvent(batch: Batch, event: Received): Promise<Fate> {
  const { pace, pause, endpoint } = batch;
  const turn = {
    batch,
    event,
    head: headOf(event.body),
    startedAt: Date.now(),
    metPause: pause.until > event.queuedAt,
  };
  if (pause.secondsLeft > 0) {
    if (secondsToLastDay(event) <= 0) return settle(turn, unsendable(PAUSED_TOO_LONG, "receiver"));
    return { stays: true, retryInSeconds: Math.max(pause.secondsLeft, delayThatSparesReceives(event)) };
  }
  try {
    const result = await send(turn);
    if (result === "untried") return UNTRIED;
    pace.after(result);
    if (result.refused) {
      record(turn, result.refused, "failing", { ms: result.refused.ms });
      turn.startedAt += result.refused.ms;
    }
    const [fate] = await Promise.all([settle(turn, result), pause.heed(result, endpoint.retry.maxDelaySeconds)]);
    return fate;
  } catch (error) {
    // Our own trouble, with the secret or the bucket, is no attempt.
    const result = unsendable(excerpt(describeError(error)), causeOf(error));
    return secondsToLastDay(event) <= 0 ? settle(turn, result) : postpone(turn, result, error);
  }
}

async function settle(turn: Turn, result: Attempt): Promise<Fate> {
  const { runtime, endpoint, counts } = turn.batch;
  const ms = Date.now() - turn.startedAt;
  const fields = { ...about(turn), outcome: result.outcome, ms };
  counts[result.ok ? "delivered" : "failed"]++;
  if (result.ok) {
    record(turn, result, "delivered", { ms });
    runtime.log.info("delivered", fields);
    return DONE;
  }
  const { attempt, secondsLeft, leastDelaySeconds } = await retriesOf(turn);
  if (result.hopeless || secondsLeft <= 0) {
    try {
      await addDeadLetter(turn, reasonOf(result), attempt);
    } catch (error) {
      return postpone(turn, result, error);
    }
    record(turn, result, "dead", { ms });
    runtime.log.error("dead letter", { ...fields, attempt });
    return DONE;
  }
  // The last attempt falls at the end of the window, unless the receiver asked for more time.
  const latest = Math.ceil(Math.max(secondsLeft, result.retryAfterSeconds ?? 0));
  const retryInSeconds = Math.min(retryDelay(endpoint.retry, attempt, result.retryAfterSeconds), latest);
  record(turn, result, "failing", { ms, retryInSeconds });
  runtime.log.warn("delivery failed", { ...fields, attempt, retryInSeconds });
  return { stays: true, retryInSeconds: Math.max(retryInSeconds, leastDelaySeconds) };
}

async function postpone(turn: Turn, result: Attempt, error: unknown): Promise<Fate> {
  const { runtime, endpoint } = turn.batch;
  const ms = Date.now() - turn.startedAt;
  const { attempt, leastDelaySeconds } = await retriesOf(turn);
  const retryInSeconds = retryDelay(endpoint.retry, attempt);
  record(turn, result, "failing", { ms, retryInSeconds });
  runtime.log.error("delivery postponed", { ...about(turn), attempt, error: describeError(error), retryInSeconds });
  return { stays: true, retryInSeconds: Math.max(retryInSeconds, leastDelaySeconds) };
}

function addDeadLetter({ batch, event }: Turn, reason: string, attempts: number): Promise<void> {
  const { body, group, originalGroup = group, position, messageId } = event;
  const letter = { body, group: originalGroup, position, reason, attempts, failedAt: new Date().toISOString() };
  return batch.runtime.store.queues.addDeadLetter(batch.name, letter, messageId);
}

async function retriesOf(turn: Turn): Promise<Retries> {
  const { batch, event, metPause } = turn;
  if (!metPause) return retriesByQueue(batch.endpoint, event);
  return retriesByHistory(batch.endpoint, event, await earlierSteps(turn));
}

async function earlierSteps({ batch, event, head }: Turn): Promise<Step[]> {
  return head && event.receiveCount > 1 ? batch.recorder.stepsSince(head.id, event.queuedAt) : [];
}

function about({ batch, event, head }: Turn): LogFields {
  const object = head?.data.objects.length ? objectNames(head.data.objects) : undefined;
  return { endpoint: batch.name, eventId: head?.id, type: head?.type, object, attempt: event.receiveCount };
}

function record(
  { batch, event, head, startedAt }: Turn,
  { ok, cause = "receiver", outcome, status, response, reached, unsent }: Attempt,
  state: DeliveryState,
  { ms, retryInSeconds }: Pick<Step, "ms" | "retryInSeconds">,
): void {
  if (!head) return;
  const step: Step = {
    ...(unsent ? { kind: "not_sent" } : { kind: "attempt", status, ms }),
    endpoint: batch.name,
    at: new Date(startedAt).toISOString(),
    outcome,
    ...(!ok && { response: response || undefined, cause, retryInSeconds, reached }),
  };
  batch.recorder.add(newStep({ id: head.id, position: event.position }, state, step));
}

/** While a large event waits for its turn, the time can run out or a pause begin. */
async function send(turn: Turn): Promise<Attempt | "untried"> {
  const { batch, event, head } = turn;
  if (!head) return unsendable("The message is not an event of the bridge.");
  const { id, storedAt } = head;
  const sender = await batch.sender();
  const reached = batch.endpoint.to ? (await earlierSteps(turn)).findLast((step) => step.reached)?.reached : undefined;
  if (!storedAt) return sender(id, Buffer.from(event.body), reached);
  const sendLarge = async (): Promise<Attempt> => {
    const stored = await batch.runtime.store.archive.largeEvent(storedAt);
    return stored ? sender(id, stored, reached) : unsendable(STORED_EVENT_GONE);
  };
  const sendInTime = async (): Promise<Attempt | "untried"> =>
    batch.hasTime() && batch.pause.secondsLeft === 0 ? sendLarge() : "untried";
  const sending = batch.largeEvent?.then(sendInTime, sendInTime) ?? sendLarge();
  batch.largeEvent = sending;
  return sending;
}

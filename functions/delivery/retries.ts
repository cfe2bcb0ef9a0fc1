// How much of its retries an event has used. The queue's count and clock tell, unless a pause has run them up too.
import type { Endpoint } from "../../shared/config/schema.ts";
import type { Step } from "../../shared/history/history.ts";
import { isThrottled } from "../../shared/lambda/settings.ts";
import { MAX_RECEIVE_COUNT, RETENTION_SECONDS, type Received } from "../../shared/store/queues.ts";
import { MAX_DELAY_SECONDS } from "../../shared/webhook/retry.ts";

export interface Retries {
  /** The number of the present attempt, from 1. */
  attempt: number;
  /** Of the retry window. */
  secondsLeft: number;
  /** The shortest delay that the event's remaining receives allow. */
  leastDelaySeconds: number;
}

export function ageSeconds({ queuedAt }: Received): number {
  return (Date.now() - queuedAt) / 1000;
}

/** From then on an event becomes a dead letter rather than wait, since SQS would soon drop it unseen. */
export function secondsToLastDay(event: Received): number {
  return RETENTION_SECONDS - 86_400 - ageSeconds(event);
}

/** Where the bridge makes events wait their turn, the window opens with that turn. */
export function retriesByQueue(endpoint: Endpoint, event: Received): Retries {
  // The first receive is stamped by SQS's clock, which may be ahead of ours.
  const sinceFirstTurn = Math.max(0, Date.now() - (event.firstReceivedAt || event.queuedAt)) / 1000;
  const used = isThrottled(endpoint) ? sinceFirstTurn : ageSeconds(event);
  return { attempt: event.receiveCount, secondsLeft: windowLeft(endpoint, event, used), leastDelaySeconds: 0 };
}

/** For an event that has met a pause: only its own failures count, and the delays that they earned. */
export function retriesByHistory(endpoint: Endpoint, event: Received, steps: Step[]): Retries {
  const failures = steps.filter((step) => step.retryInSeconds !== undefined);
  const used = failures.reduce((sum, { retryInSeconds = 0, ms = 0 }) => sum + retryInSeconds + ms / 1000, 0);
  return {
    attempt: failures.length + 1,
    secondsLeft: windowLeft(endpoint, event, used),
    leastDelaySeconds: delayThatSparesReceives(event),
  };
}

function windowLeft({ retry }: Endpoint, event: Received, usedSeconds: number): number {
  return Math.min(retry.windowSeconds - usedSeconds, secondsToLastDay(event));
}

/**
 * SQS counts a receive even for an event that is only handed back. Once half are gone, the rest are spread over the time
 * until its last day, so that no run of pauses brings it to the backstop.
 */
export function delayThatSparesReceives(event: Received): number {
  const receivesLeft = MAX_RECEIVE_COUNT - event.receiveCount;
  if (receivesLeft > MAX_RECEIVE_COUNT / 2) return 0;
  return Math.min(MAX_DELAY_SECONDS, Math.ceil(secondsToLastDay(event) / Math.max(1, receivesLeft)));
}

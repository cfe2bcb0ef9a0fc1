// How the two functions are run, which the stack and the local bridge must agree on.
import type { Account, Config, Endpoint } from "../config/schema.ts";
import { BATCH_SIZE } from "../store/queues.ts";

export const POLLER_MEMORY_MB = 1024;

/** Scheduler counts in minutes; a shorter interval is kept within the run. */
export function scheduleSeconds(account: Account): number {
  return Math.max(60, account.pollIntervalSeconds);
}

/** A run takes no new message after this long, so that it ends before the next is due. */
export function runSeconds(account: Account): number {
  return Math.min(scheduleSeconds(account), 600) - 5;
}

/** The longest run, and time to finish the message in hand: poll, look-up, store, ack and logout. */
export function pollerTimeoutSeconds(config: Config): number {
  const needs = Object.values(config.accounts).map(
    (account) => runSeconds(account) + (account.lookUp ? 4 : 3) * account.timeoutSeconds + 30,
  );
  return Math.min(900, Math.ceil(Math.max(60, ...needs)));
}

export const DELIVERY_MEMORY_MB = 512;
/** Batches in flight for one endpoint: half of the ten invocations at once that a new AWS account may have. */
const MAX_CONCURRENT_BATCHES = 5;
/** The lowest maximum concurrency that an event source mapping takes. */
const MIN_CONCURRENT_BATCHES = 2;
/** Slack allows an incoming webhook one message a second, and mail goes at the same pace. */
const MESSAGE_GAP_MS = 1000;

/** How fast an endpoint's queue is worked off. The receiver has at most `batches` times `batchSize` requests open. */
export interface Flow {
  batches: number;
  batchSize: number;
  /** How long a batch stays quiet after each request. */
  restMs: number;
}

/** A batch is no larger than what it may send at once, so events wait their turn in the queue, where that costs no receive. */
export function flowOf({ format, maxConcurrentRequests = Number.POSITIVE_INFINITY }: Endpoint): Flow {
  if (format !== "event") {
    return { batches: MIN_CONCURRENT_BATCHES, batchSize: 1, restMs: MIN_CONCURRENT_BATCHES * MESSAGE_GAP_MS };
  }
  let best: Flow = { batches: 0, batchSize: 0, restMs: 0 };
  // Of two that allow as many requests, the one with smaller batches wins: a batch ends with its slowest request.
  for (let batches = MAX_CONCURRENT_BATCHES; batches >= MIN_CONCURRENT_BATCHES; batches--) {
    const batchSize = Math.min(BATCH_SIZE, Math.floor(maxConcurrentRequests / batches));
    if (batches * batchSize > best.batches * best.batchSize) best = { batches, batchSize, restMs: 0 };
  }
  return best;
}

/** Whether it is the bridge that keeps this endpoint's events waiting. */
export function isThrottled({ format, maxConcurrentRequests }: Endpoint): boolean {
  return format !== "event" || maxConcurrentRequests !== undefined;
}

/** Room for two slow requests in a row. What no longer fits is handed back untried. */
export function deliveryTimeoutSeconds(config: Config): number {
  return Math.ceil(2 * Math.max(15, ...Object.values(config.endpoints).map((e) => e.timeoutSeconds))) + 30;
}

/** Six times the function's timeout, as Lambda advises, leaves it room to retry a throttled batch. */
export function visibilitySeconds(config: Config): number {
  return 6 * deliveryTimeoutSeconds(config);
}

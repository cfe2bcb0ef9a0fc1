// What the stack and the local bridge must agree on.
import type { Account, Config } from "../config/schema.ts";

/** The most that SQS allows. The redrive policy is only the backstop for crashes. */
export const MAX_RECEIVE_COUNT = 1000;
export const RETENTION_SECONDS = 14 * 86_400;
export const BATCH_SIZE = 10;
/** Batches in flight for one endpoint: half of the ten invocations at once that a new AWS account may have. */
export const MAX_CONCURRENT_BATCHES = 5;
export const POLLER_MEMORY_MB = 1024;
export const DELIVERY_MEMORY_MB = 512;

export interface QueueSettings {
  retentionSeconds: number;
  visibilitySeconds: number;
  maxReceiveCount: number;
}

/** Room for two slow requests in a row. What no longer fits is handed back untried. */
export function deliveryTimeoutSeconds(config: Config): number {
  return Math.ceil(2 * Math.max(15, ...Object.values(config.endpoints).map((e) => e.timeoutSeconds))) + 30;
}

export function queueSettings(config: Config): QueueSettings {
  return {
    retentionSeconds: RETENTION_SECONDS,
    // Six times the function's timeout, as Lambda advises, leaves it room to retry a throttled batch.
    visibilitySeconds: 6 * deliveryTimeoutSeconds(config),
    maxReceiveCount: MAX_RECEIVE_COUNT,
  };
}

/** Scheduler counts in minutes; a shorter interval is kept within the run. */
export function scheduleSeconds(account: Account): number {
  return Math.max(60, account.pollIntervalSeconds);
}

/** A run takes no new message after this long, so that it ends before the next is due. */
export function runSeconds(account: Account): number {
  return Math.min(scheduleSeconds(account), 600) - 5;
}

/** The longest run, and time to finish the message in hand: poll, store, ack and logout. */
export function pollerTimeoutSeconds(config: Config): number {
  const needs = Object.values(config.accounts).map((account) => runSeconds(account) + 3 * account.timeoutSeconds + 30);
  return Math.min(900, Math.ceil(Math.max(60, ...needs)));
}

/** Days until the objects under each prefix of the bucket expire. `state/` stays. */
export function expiryDays(config: Config): Record<string, number> {
  return {
    "frames/": config.archiveDays,
    "before/": config.archiveDays,
    // A large event must outlast its reference: 14 days in the queue, and as a dead letter 14 more, or 28 if refiled.
    "events/": Math.max(config.archiveDays, 45),
  };
}

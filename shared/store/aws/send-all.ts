// Puts many events in an endpoint's queue, each object's in the order given.
import { BridgeError } from "../../errors.ts";
import { settleAll } from "../../system/async.ts";
import type { Outgoing } from "../queues.ts";
import { BATCH_SIZE } from "../queues.ts";
import { eventFields } from "./messages.ts";
import { CONCURRENCY, type SqsQueue } from "./sqs-queue.ts";

/** A batch shares the 1 MiB that one message may have. */
const MAX_BATCH_BYTES = 1_000_000;

/** The groups are shared out among lanes. After a failure, no further batch of that lane is sent. */
export async function sendAll<T extends Outgoing>(
  queue: SqsQueue,
  endpoint: string,
  events: T[],
  onSent: (sent: T[]) => Promise<void> | void,
): Promise<void> {
  const groups = [...Map.groupBy(events, (event) => event.group).values()];
  const lanes = Map.groupBy(groups, (_, index) => index % CONCURRENCY).values();
  const sendLane = async (lane: T[][]): Promise<void> => {
    const sent: T[] = [];
    try {
      for (const batch of batchesOf(lane)) {
        const failed = await queue.sendBatch(batch.map(eventFields));
        sent.push(...batch.filter((_, index) => !failed.some(({ Id }) => Id === String(index))));
        if (failed[0]) {
          const cause = `${failed[0].Code}: ${failed[0].Message}`;
          throw new BridgeError("storage", `The queue of ${endpoint} refused an event (${cause}).`);
        }
        if (sent.length >= BATCH_SIZE) await onSent(sent.splice(0));
      }
    } finally {
      if (sent.length > 0) await onSent(sent);
    }
  };
  await settleAll(Array.from(lanes, sendLane));
}

/** SQS can refuse one entry of a batch and take the next, so a batch holds at most one event of each group. */
function* batchesOf<T extends Outgoing>(groups: T[][]): Generator<T[]> {
  const placed = groups.flatMap((group) => [...group.entries()]);
  for (const round of Map.groupBy(placed, ([place]) => place).values()) {
    let batch: T[] = [];
    let bytes = 0;
    for (const [, event] of round) {
      const size = Buffer.byteLength(event.body);
      if (batch.length === BATCH_SIZE || (batch.length > 0 && bytes + size > MAX_BATCH_BYTES)) {
        yield batch;
        batch = [];
        bytes = 0;
      }
      batch.push(event);
      bytes += size;
    }
    yield batch;
  }
}

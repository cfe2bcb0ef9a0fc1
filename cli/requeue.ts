// Puts many events in an endpoint's queue, each object's in the order given.
import { SendMessageBatchCommand } from "@aws-sdk/client-sqs";
import { BridgeError } from "../shared/errors.ts";
import { settleAll } from "../shared/settle.ts";
import { type QueuedEvent, sendFields } from "../shared/store/queue.ts";
import { BATCH_SIZE } from "../shared/store/settings.ts";
import { queueUrl, type Store } from "../shared/store/store.ts";

const LANES = 8;
/** A batch shares the 1 MiB that one message may have. */
const MAX_BATCH_BYTES = 1_000_000;

export interface Requeued extends QueuedEvent {
  /** Must be new, or SQS drops the event silently. */
  deduplicationId: string;
}

/** `onSent` sees only events that SQS has accepted. After a failure no further batch of that lane is sent. */
export async function requeue<T extends Requeued>(
  store: Store,
  endpoint: string,
  events: T[],
  onSent: (sent: T[]) => Promise<void> | void,
): Promise<void> {
  const QueueUrl = queueUrl(store, "events", endpoint);
  const groups = [...Map.groupBy(events, (event) => event.group).values()];
  const lanes = Map.groupBy(groups, (_, index) => index % LANES).values();
  const sendLane = async (lane: T[][]): Promise<void> => {
    for (const batch of batchesOf(lane.flat())) {
      const Entries = batch.map((event, index) => ({ Id: String(index), ...sendFields(event, event.deduplicationId) }));
      const { Successful = [], Failed = [] } = await store.sqs.send(new SendMessageBatchCommand({ QueueUrl, Entries }));
      await onSent(batch.filter((_, index) => Successful.some(({ Id }) => Id === String(index))));
      if (Failed[0])
        throw new BridgeError(
          "storage",
          `The queue of ${endpoint} refused an event (${Failed[0].Code}: ${Failed[0].Message}).`,
        );
    }
  };
  await settleAll(Array.from(lanes, sendLane));
}

function* batchesOf<T extends Requeued>(events: T[]): Generator<T[]> {
  let batch: T[] = [];
  let bytes = 0;
  for (const event of events) {
    const size = Buffer.byteLength(event.body);
    if (batch.length === BATCH_SIZE || (batch.length > 0 && bytes + size > MAX_BATCH_BYTES)) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(event);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}

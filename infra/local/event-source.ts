// What Lambda's event source mapping does: receive a batch, invoke the function, delete what it did not hand back.
import type { SQSBatchResponse } from "aws-lambda";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { describeError } from "../../shared/errors.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { flowOf } from "../../shared/lambda/settings.ts";
import { toRecord } from "../../shared/store/aws/messages.ts";
import { pausedUntil } from "../../shared/store/pause.ts";
import type { Received } from "../../shared/store/queues.ts";
import { pause } from "../../shared/system/async.ts";
import type { Functions } from "./functions.ts";

/**
 * Runs until `stopping` aborts and the batches in hand are done. With `untilEmpty` it also ends once nothing is due,
 * the receiver has asked for a pause, or the queue fails.
 */
export async function runEventSource(
  { config, store, log }: Pick<Runtime, "config" | "store" | "log">,
  functions: Pick<Functions, "delivery">,
  endpoint: string,
  stopping: AbortSignal,
  untilEmpty = false,
): Promise<void> {
  const { batches, batchSize } = flowOf(endpointNamed(config, endpoint));
  const report = (error: unknown): void => log.error("queue trouble", { endpoint, error: describeError(error) });

  async function deliver(events: Received[]): Promise<void> {
    const Records = events.map((event) => toRecord(event, config.name, endpoint));
    const response = (await functions.delivery({ Records })) as SQSBatchResponse;
    const handedBack = new Set(response.batchItemFailures.map((failure) => failure.itemIdentifier));
    const done = events.filter((event) => !handedBack.has(event.messageId));
    if (done.length > 0) await store.queues.remove(endpoint, done);
  }

  const inHand = new Set<Promise<void>>();
  let lastBusyAt = Date.now();
  while (!stopping.aborted) {
    try {
      if (untilEmpty && (await pausedUntil(store, endpoint)) > Date.now()) break;
      const wasIdle = inHand.size === 0;
      const events = await store.queues.receive(endpoint, batchSize);
      if (events.length === 0) {
        if (untilEmpty && wasIdle) break;
        // Being woken by each event would start its delivery just as the poller, in this same process, wants to send
        // its ack. A finished batch frees its groups.
        await Promise.race([pause(Date.now() - lastBusyAt < 5000 ? 100 : 500, stopping), ...inHand]);
        continue;
      }
      lastBusyAt = Date.now();
      const batch: Promise<void> = deliver(events)
        .catch(report)
        .finally(() => inHand.delete(batch));
      inHand.add(batch);
      if (inHand.size >= batches) await Promise.race(inHand);
    } catch (error) {
      report(error);
      if (untilEmpty) break;
      await pause(1000, stopping);
    }
  }
  await Promise.all(inHand);
}

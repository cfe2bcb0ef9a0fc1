import { endpointsWanting } from "../../shared/config/filter.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { BridgeError, describeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { archiveFrame } from "../../shared/store/archive.ts";
import { addPrevious, keepBefore } from "../../shared/store/before.ts";
import { enqueue, packEvent } from "../../shared/store/queue.ts";

/** Resolves once the frame is in the archive and the event is in the queue of every endpoint that wants it. */
export async function storeMessage(
  { config, store }: Runtime,
  event: EppEvent,
  frame: Uint8Array,
  position: string,
): Promise<void> {
  const { account } = event.data;
  const queueEverywhere = async (endpoints: string[]): Promise<void> => {
    if (endpoints.length === 0) return;
    const paired = await addPrevious(store, event, accountNamed(config, account).revealAuthInfo);
    const message = await packEvent(store, paired, position);
    // Under the event's id, SQS drops the copy that a lost ack or a second poller brings.
    await allOrFail(
      endpoints.map((endpoint) => [`the queue of ${endpoint}`, enqueue(store, endpoint, message, event.id)]),
    );
  };
  await allOrFail([
    ["the archive", archiveFrame(store, { account, position, eventId: event.id }, frame)],
    ["the bucket", keepBefore(store, event)],
    ["the bucket", queueEverywhere(endpointsWanting(config, account, event.type))],
  ]);
}

/** Waits for every write, so that none is still under way when the run ends. */
async function allOrFail(writes: [place: string, write: Promise<void>][]): Promise<void> {
  const results = await Promise.allSettled(writes.map(([, write]) => write));
  for (const [index, result] of results.entries()) {
    if (result.status === "fulfilled") continue;
    if (result.reason instanceof BridgeError) throw result.reason;
    const failure = `Could not store a message in ${writes[index]?.[0]} (${describeError(result.reason)}).`;
    throw new BridgeError("storage", `${failure} It was not acked and stays at the registry.`);
  }
}

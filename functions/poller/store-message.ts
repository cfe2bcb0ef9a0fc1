import { endpointsWanting } from "../../shared/config/filter.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { BridgeError, describeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { addEntry } from "../../shared/history/entry.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { addPrevious, keepBefore } from "../../shared/store/before.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import { settleAll } from "../../shared/system/async.ts";

export interface Polled {
  event: EppEvent;
  frame: Uint8Array;
  position: string;
  clientId: string | undefined;
}

/** Resolves once the frame is in the archive, and the event in history and in the queue of each endpoint that wants it. */
export async function storeMessage(runtime: Runtime, polled: Polled): Promise<void> {
  const { archive } = runtime.store;
  const { event, frame, position } = polled;
  await settleAll([
    writeTo("the archive", archive.addFrame({ account: event.data.account, position, eventId: event.id }, frame)),
    writeTo("the bucket", keepBefore(archive, event)),
    writeTo("the bucket", storeEvent(runtime, polled)),
  ]);
}

async function storeEvent({ config, store }: Runtime, polled: Polled): Promise<void> {
  const { position, clientId } = polled;
  const account = accountNamed(config, polled.event.data.account);
  const event = await addPrevious(store.archive, polled.event, account.revealAuthInfo);
  const endpoints = endpointsWanting(config, event);
  const queued = await packEvent(store.archive, event, position);
  // Under the event's id, the queue drops the copy that a lost ack or a second poller brings.
  const outgoing = { ...queued, deduplicationId: event.id };
  await settleAll([
    writeTo("history", addEntry(store, { event, queued, account, clientId, endpoints })),
    ...endpoints.map((endpoint) => writeTo(`the queue of ${endpoint}`, store.queues.send(endpoint, outgoing))),
  ]);
}

class NotStored extends BridgeError {}

function writeTo(place: string, write: Promise<void>): Promise<void> {
  return write.catch((error: unknown) => {
    if (error instanceof NotStored) throw error;
    const failure = `Could not store a message in ${place} (${describeError(error)}).`;
    throw new NotStored("storage", `${failure} It was not acked and stays at the registry.`);
  });
}

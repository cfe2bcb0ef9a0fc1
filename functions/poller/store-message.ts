import { endpointsWanting } from "../../shared/config/filter.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { BridgeError, describeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { newStep } from "../../shared/history/history.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { type Answer, withAnswer } from "../../shared/store/answer.ts";
import { addPrevious, keepBefore } from "../../shared/store/before.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import type { Outgoing } from "../../shared/store/queues.ts";
import { isRefusedContent, type Store } from "../../shared/store/store.ts";
import { settleAll } from "../../shared/system/async.ts";

interface Polled {
  event: EppEvent;
  frame: Uint8Array;
  position: string;
  clientId: string | undefined;
  answer?: Answer | undefined;
  /** The event takes the place of one that was stored in part. */
  replace?: boolean;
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
  const { position, clientId, answer, replace } = polled;
  const account = accountNamed(config, polled.event.data.account);
  const paired = await addPrevious(store.archive, polled.event, account.revealAuthInfo);
  const event = withAnswer(paired, answer, account.revealAuthInfo);
  const endpoints = endpointsWanting(config, event);
  const queued = await packEvent(store.archive, event, position);
  // Under the event's id, the queue drops the copy that a lost ack or a second poller brings.
  const outgoing = { ...queued, deduplicationId: event.id };
  await settleAll([
    writeTo("history", addEntry(store, { event, queued, clientId, endpoints, replace })),
    ...endpoints.map((endpoint) => writeTo(`the queue of ${endpoint}`, send(store, endpoint, outgoing))),
  ]);
}

/** The endpoint may not want the plainer event that follows a refusal, and history must not have it wait for ever. */
async function send({ queues, history }: Store, endpoint: string, outgoing: Outgoing): Promise<void> {
  try {
    await queues.send(endpoint, outgoing);
  } catch (error) {
    const { deduplicationId: id, position } = outgoing;
    const step = { kind: "not_queued", endpoint, outcome: "The queue refused it for what is in it." } as const;
    if (isRefusedContent(error)) await history.record([newStep({ id, position }, "unknown", step)]);
    throw error;
  }
}

class NotStored extends BridgeError {}

/** Words a failure of the write for the operator. */
export function writeTo<T>(place: string, write: Promise<T>): Promise<T> {
  return write.catch((cause: unknown) => {
    if (cause instanceof NotStored) throw cause;
    const failure = `Could not store a message in ${place} (${describeError(cause)}).`;
    throw new NotStored("storage", `${failure} It was not acked and stays at the registry.`).causedBy(cause);
  });
}

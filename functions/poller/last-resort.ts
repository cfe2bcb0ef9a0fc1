// No frame may block the registry's queue. One that fails again and again for what is in it becomes a plainer event.
// An outage of the store is never taken for that: it throws, and the message waits at the registry.
import { hash } from "node:crypto";
import type { Message } from "../../shared/epp/poll.ts";
import { excerpt } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { readState, writeState } from "../../shared/store/state.ts";
import { isRefusedContent, type Store } from "../../shared/store/store.ts";
import { textOf } from "../../shared/xml/element.ts";

const MAX_TRIES = 3;
/** A smaller frame can use up neither a run's memory nor its time, so it is spared the two writes. */
const LARGE_BYTES = 64 * 1024;

export class Hopeless extends Error {
  /** The id of the event that could not be stored, if it came to that. */
  readonly eventId: string | undefined;

  constructor(cause: string, eventId?: string) {
    super(cause);
    this.eventId = eventId;
  }
}

/** Repeats a write that the store refuses for its content, and then throws `Hopeless`. */
export async function despiteRefusals(eventId: string, write: () => Promise<void>): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await write();
    } catch (error) {
      if (!isRefusedContent(error)) throw error;
      if (tries === MAX_TRIES) throw new Hopeless("the store refuses its event for what is in it", eventId);
    }
  }
}

/** A run that dies can't say so, so the try is counted before the work. Any end of the work, an outage too, clears the count. */
export async function despiteCrashes<T>(
  store: Store,
  account: string,
  message: Message,
  work: () => Promise<T>,
): Promise<T> {
  if (message.frame.bytes.length < LARGE_BYTES) return work();
  const id = idWithoutContent(account, message);
  const suspect = await readState(store, account, "suspect");
  const tries = (suspect.id === id && suspect.tries) || 0;
  if (tries >= MAX_TRIES) throw new Hopeless(`${tries} runs in a row crashed or timed out on it`);
  await writeState(store, account, "suspect", { id, tries: tries + 1 });
  try {
    return await work();
  } finally {
    const clear = (): Promise<void> => writeState(store, account, "suspect", {});
    await clear().catch(clear);
  }
}

/** Of the frame it has only the message's id. The archive has the rest. */
export function plainEvent(account: string, message: Message, receivedAt: Date, hopeless: Hopeless): EppEvent {
  return {
    id: hopeless.eventId ?? idWithoutContent(account, message),
    version: 1,
    type: "registry.unreadable",
    timestamp: receivedAt.toISOString(),
    data: {
      account,
      message: { id: excerpt(message.messageId) },
      objects: [],
      warnings: [`The frame could not be read: ${hopeless.message}, so only the archive has its text.`],
      xml: "",
    },
  };
}

function idWithoutContent(account: string, { messageId, frame }: Message): string {
  const queuedAt = textOf(frame.root, "response", "msgQ", "qDate");
  return `evt_${hash("sha256", JSON.stringify([account, messageId, queuedAt])).slice(0, 32)}`;
}

// All that happens to a message between its poll and its ack: it is decoded, looked up and stored.
import { hash } from "node:crypto";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import { transferCodesIn } from "../../shared/decode/redaction/codes.ts";
import type { Message } from "../../shared/epp/poll.ts";
import type { Session } from "../../shared/epp/session.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { keepAnswer, keptAnswer, soleObject } from "../../shared/store/answer.ts";
import type { Archive } from "../../shared/store/archive.ts";
import { nextPosition, timeOfPosition } from "../../shared/store/position.ts";
import { despiteCrashes, despiteRefusals, Hopeless, plainEvent } from "./last-resort.ts";
import type { Asked } from "./look-up.ts";
import type { Run } from "./run.ts";

import { storeMessage, writeTo } from "./store-message.ts";

/** Resolves only once all is stored. `loss` is how the session ended, if a look-up ended it. */
export async function keepMessage(
  run: Run,
  session: Session,
  message: Message,
): Promise<{ event: EppEvent; loss: Asked["loss"] }> {
  const { store } = run.runtime;
  const { name, account } = run.registry;
  const { clientId } = run.facts;
  const position = nextPosition();
  const receivedAt = timeOfPosition(position);
  const polled = { frame: message.frame.bytes, position, clientId };
  let asked: Asked | undefined;
  try {
    return await despiteCrashes(store, name, message, async () => {
      const decoded = decodeForAccount(message.frame, { name, account, clientId, receivedAt });
      const event = account.revealAuthInfo ? await writeTo("the bucket", toldApart(store.archive, decoded)) : decoded;
      asked = await writeTo("the bucket", lookUp(run, session, event));
      await despiteRefusals(event.id, () => storeMessage(run.runtime, { ...polled, event, answer: asked?.answer }));
      return { event, loss: asked?.loss };
    });
  } catch (error) {
    if (!(error instanceof Hopeless)) throw error;
    const event = plainEvent(name, message, receivedAt, error);
    await storeMessage(run.runtime, { ...polled, event, replace: true });
    return { event, loss: asked?.loss };
  }
}

/** For a message that is stored already, and is about to be acked again. It may as well be its twin. */
export function archiveAgain({ runtime, registry }: Run, message: Message, eventId: string): Promise<void> {
  const frame = { account: registry.name, position: nextPosition(), eventId };
  return writeTo("the archive", runtime.store.archive.addFrame(frame, message.frame.bytes));
}

/**
 * An id is hashed without transfer codes, and receivers drop an id that they have seen. So a message that differs from
 * an earlier one only in its code gets an id by its number among them.
 */
async function toldApart(archive: Archive, event: EppEvent): Promise<EppEvent> {
  const codes = transferCodesIn(event);
  if (codes.length === 0) return event;
  const { account } = event.data;
  const own = hash("sha256", JSON.stringify([event.id, codes]));
  const seen = JSON.parse((await archive.note("codes", account, event.id))?.toString() ?? "[]") as string[];
  if (!seen.includes(own)) {
    seen.push(own);
    await archive.keepNote("codes", account, event.id, JSON.stringify(seen));
  }
  const number = seen.indexOf(own);
  return number === 0 ? event : { ...event, id: `evt_${hash("sha256", `${event.id} ${number}`).slice(0, 32)}` };
}

/** A message is asked about once, however often it is polled, so all copies of its event are the same. */
async function lookUp({ runtime, lookUps }: Run, session: Session, event: EppEvent): Promise<Asked | undefined> {
  const object = soleObject(event);
  if (!object || !lookUps.wants(event.type)) return undefined;
  const { archive } = runtime.store;
  const answer = await keptAnswer(archive, event);
  if (answer) return { answer };
  const asked = await lookUps.ask(session, object);
  await keepAnswer(archive, event, asked.answer);
  return asked;
}

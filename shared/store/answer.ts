// What a look-up brought, as the archive keeps it. The poller and `replay` make `current` from it the same way.
import { withCurrent } from "../decode/current.ts";
import { hasPart } from "../decode/reading.ts";
import type { EppEvent, ObjectReference } from "../event/schema.ts";
import { readFrame } from "../xml/frame.ts";
import type { Archive } from "./archive.ts";

/** The registry's reply, not redacted, or why there is none. */
export type Answer = { at: string } & ({ xml: string } | { failure: string });

/** What a look-up for this event would ask about. */
export function soleObject({ data: { objects } }: EppEvent): ObjectReference | undefined {
  const [object] = objects;
  return objects.length === 1 && hasPart(object?.type) ? object : undefined;
}

export async function keptAnswer(archive: Archive, event: EppEvent): Promise<Answer | undefined> {
  const json = soleObject(event) && (await archive.note("answers", event.data.account, event.id));
  return json && (JSON.parse(json.toString()) as Answer);
}

export function keepAnswer(archive: Archive, event: EppEvent, answer: Answer): Promise<void> {
  return archive.keepNote("answers", event.data.account, event.id, JSON.stringify(answer));
}

export function withAnswer(event: EppEvent, answer: Answer | undefined, revealAuthInfo: boolean): EppEvent {
  if (!answer) return event;
  if ("xml" in answer)
    return withCurrent(event, readFrame(Buffer.from(answer.xml)), { at: new Date(answer.at), revealAuthInfo });
  const { warnings = [], xml, ...data } = event.data;
  return { ...event, data: { ...data, warnings: [...warnings, `Look-up: ${answer.failure}`], xml } } as EppEvent;
}

// An event as a queue and history keep it: its JSON, or for a large one a reference into the archive.
import { hash } from "node:crypto";
import type { EppEvent } from "../event/schema.ts";
import type { Archive } from "./archive.ts";
import type { QueuedEvent } from "./queues.ts";

/** SQS takes 1 MiB with attributes; the rest is left for a dead letter's. */
const MAX_QUEUED_BYTES = 1_000_000;

/** What every body holds. With `storedAt`, the whole event is in the archive under that key. */
export interface EventHead extends Pick<EppEvent, "id" | "version" | "type" | "timestamp"> {
  data: Pick<EppEvent["data"], "account" | "objects">;
  storedAt?: string;
}

/** SQS refuses U+FFFE and U+FFFF, and the emulator refuses surrogate pairs too. */
function escapeForQueue(json: string): string {
  return json.replace(/[\uD800-\uDFFF\uFFFE\uFFFF]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16)}`);
}

/** Hashed, since a group id holds only 128 ASCII characters. A sample that is refused must not hold back real events. */
export function groupOf({ data }: EppEvent): string {
  const object = data.objects.length === 1 ? data.objects[0] : undefined;
  const group = hash("sha256", JSON.stringify([data.account, object?.type, object?.id])).slice(0, 32);
  return data.test ? `sample-${group}` : group;
}

export async function packEvent(archive: Archive, event: EppEvent, position: string): Promise<QueuedEvent> {
  const json = JSON.stringify(event);
  // What goes to the archive needs no escapes, and millions of them would not fit the poller's memory.
  const whole = json.length > MAX_QUEUED_BYTES ? json : escapeForQueue(json);
  const body = Buffer.byteLength(whole) > MAX_QUEUED_BYTES ? await archived(archive, event, whole) : whole;
  return { body, group: groupOf(event), position, eventId: event.id };
}

/** For a queued body. One that is a reference stays as it is, or it would replace the event that it refers to. */
export async function withinSize(archive: Archive, event: EventHead, body: string, maxBytes: number): Promise<string> {
  return Buffer.byteLength(body) <= maxBytes || headOf(body)?.storedAt ? body : archived(archive, event, body);
}

/** Gives the reference that takes the body's place. */
async function archived(archive: Archive, event: EventHead, body: string): Promise<string> {
  const { id, version, type, timestamp, data } = event;
  const storedAt = `events/${id}.json`;
  await archive.keepLargeEvent(storedAt, Buffer.from(body));
  const objects = firstObjects(data.objects);
  const head: EventHead = { id, version, type, timestamp, data: { account: data.account, objects }, storedAt };
  return escapeForQueue(JSON.stringify(head));
}

/** As many as fit a DynamoDB item, even if each character needs an escape. */
export function firstObjects(objects: EventHead["data"]["objects"]): EventHead["data"]["objects"] {
  return objects.slice(0, 100).map(({ type, id }) => ({ type, id: id.slice(0, 255) }));
}

/** Undefined for a body that is no event, and for a large event that has expired. */
export async function unpackEvent(archive: Archive, body: string): Promise<EppEvent | undefined> {
  const head = headOf(body);
  if (!head?.storedAt) return head as EppEvent | undefined;
  const stored = await archive.largeEvent(head.storedAt);
  return stored && (JSON.parse(stored.toString()) as EppEvent);
}

/** Undefined for a body that the bridge did not write. */
export function headOf(body: string): EventHead | undefined {
  try {
    const head = JSON.parse(body) as EventHead;
    return /^evt_[\w-]+$/.test(head.id) && Array.isArray(head.data.objects) ? head : undefined;
  } catch {
    return undefined;
  }
}

// An event as an SQS message: its JSON as the body, its object as the group, its position as an attribute.
import { hash } from "node:crypto";
import { type MessageAttributeValue, SendMessageCommand } from "@aws-sdk/client-sqs";
import type { EppEvent } from "../event/schema.ts";
import { putObject, queueUrl, type Store } from "./store.ts";

/** SQS takes 1 MiB with attributes; the rest is left for a dead letter's. */
const MAX_BODY_BYTES = 1_000_000;

export interface QueuedEvent {
  body: string;
  group: string;
  position: string;
}

/** What every body holds. With `storedAt`, the whole event is in the bucket under that key. */
export interface EventHead extends Pick<EppEvent, "id" | "version" | "type" | "timestamp"> {
  data: Pick<EppEvent["data"], "account" | "objects">;
  storedAt?: string;
}

/** SQS refuses U+FFFE and U+FFFF, and the emulator refuses surrogate pairs too. */
function toBody(value: EppEvent | EventHead): string {
  return JSON.stringify(value).replace(
    /[\uD800-\uDFFF\uFFFE\uFFFF]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16)}`,
  );
}

/** Hashed, since a group id holds only 128 ASCII characters. */
export function groupOf({ data }: EventHead): string {
  const object = data.objects.length === 1 ? data.objects[0] : undefined;
  return hash("sha256", JSON.stringify([data.account, object?.type, object?.id])).slice(0, 32);
}

/** Makes the message. An event that is too large is written to the bucket first, and the message refers to it. */
export async function packEvent(store: Store, event: EppEvent, position: string): Promise<QueuedEvent> {
  const packed = { body: toBody(event), group: groupOf(event), position };
  if (Buffer.byteLength(packed.body) <= MAX_BODY_BYTES) return packed;
  const { id, version, type, timestamp, data } = event;
  const storedAt = `events/${id}.json`;
  await putObject(store, storedAt, Buffer.from(packed.body));
  const objects = data.objects.slice(0, 100).map((object) => ({ ...object, id: object.id.slice(0, 255) }));
  return {
    ...packed,
    body: toBody({ id, version, type, timestamp, data: { account: data.account, objects }, storedAt }),
  };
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

export function toAttributes(values: Record<string, string>): Record<string, MessageAttributeValue> {
  const given = Object.entries(values).filter(([, value]) => value !== "");
  return Object.fromEntries(given.map(([name, StringValue]) => [name, { DataType: "String", StringValue }]));
}

export interface SendFields {
  MessageBody: string;
  MessageGroupId: string;
  MessageDeduplicationId: string;
  MessageAttributes: Record<string, MessageAttributeValue>;
}

/** SQS silently drops a `deduplicationId` that it has seen in the last five minutes. */
export function sendFields(event: QueuedEvent, deduplicationId: string): SendFields {
  return {
    MessageBody: event.body,
    MessageGroupId: event.group,
    MessageDeduplicationId: deduplicationId,
    MessageAttributes: toAttributes({ position: event.position }),
  };
}

export async function enqueue(
  store: Store,
  endpoint: string,
  event: QueuedEvent,
  deduplicationId: string,
): Promise<void> {
  const QueueUrl = queueUrl(store, "events", endpoint);
  await store.sqs.send(new SendMessageCommand({ QueueUrl, ...sendFields(event, deduplicationId) }));
}

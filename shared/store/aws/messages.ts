// Events and dead letters as SQS messages, and as the records that Lambda makes of them.
import type { Message, MessageAttributeValue } from "@aws-sdk/client-sqs";
import type { SQSRecord } from "aws-lambda";
import { headOf } from "../event-body.ts";
import { queueName } from "../names.ts";
import { positionAt } from "../position.ts";
import {
  BACKSTOP_REASON,
  type DeadLetter,
  type Outgoing,
  RETENTION_SECONDS,
  type Received,
  type StoredLetter,
} from "../queues.ts";

export interface SendFields {
  MessageBody: string;
  MessageGroupId: string;
  MessageDeduplicationId: string;
  MessageAttributes: Record<string, MessageAttributeValue>;
}

function toAttributes(values: Record<string, string>): Record<string, MessageAttributeValue> {
  const given = Object.entries(values).filter(([, value]) => value !== "");
  return Object.fromEntries(given.map(([name, StringValue]) => [name, { DataType: "String", StringValue }]));
}

export function eventFields({ body, group, position, deduplicationId }: Outgoing): SendFields {
  return {
    MessageBody: body,
    MessageGroupId: group,
    MessageDeduplicationId: deduplicationId,
    MessageAttributes: toAttributes({ position }),
  };
}

/** Each letter gets a group of its own, since a reader can't see past the first batch of a group. */
export function letterFields(letter: DeadLetter, sourceMessageId: string): SendFields {
  const { body, reason, attempts, failedAt, group, position } = letter;
  const head = headOf(body);
  const about = { eventId: head?.id ?? "", eventType: head?.type ?? "" };
  return {
    MessageBody: body,
    MessageGroupId: sourceMessageId,
    MessageDeduplicationId: sourceMessageId,
    MessageAttributes: toAttributes({ ...about, reason, attempts: String(attempts), failedAt, group, position }),
  };
}

/** A letter that SQS moved still has its event's group, and none of the attributes above but `position`. */
export function wasMovedByBackstop(message: Message): boolean {
  return message.MessageAttributes?.group === undefined;
}

export function readEvent({ Attributes, MessageAttributes, ...message }: Message): Received {
  const queuedAt = Number(Attributes?.SentTimestamp);
  return {
    messageId: message.MessageId ?? "",
    receipt: message.ReceiptHandle ?? "",
    body: message.Body ?? "",
    group: Attributes?.MessageGroupId ?? "",
    originalGroup: MessageAttributes?.group?.StringValue,
    position: MessageAttributes?.position?.StringValue ?? positionAt(new Date(queuedAt)),
    receiveCount: Number(Attributes?.ApproximateReceiveCount),
    queuedAt,
    firstReceivedAt: Number(Attributes?.ApproximateFirstReceiveTimestamp),
  };
}

export function readLetter(message: Message): StoredLetter {
  const attribute = (name: string): string | undefined => message.MessageAttributes?.[name]?.StringValue;
  const { messageId, body, group, originalGroup, position, receiveCount, queuedAt } = readEvent(message);
  return {
    messageId,
    body,
    group: originalGroup ?? group,
    position,
    reason: attribute("reason") ?? BACKSTOP_REASON,
    attempts: Number(attribute("attempts") ?? receiveCount),
    failedAt: attribute("failedAt") ?? new Date(queuedAt).toISOString(),
    expiresAt: new Date(queuedAt + RETENTION_SECONDS * 1000).toISOString(),
  };
}

export function fromRecord({ attributes, messageAttributes, ...record }: SQSRecord): Received {
  const queuedAt = Number(attributes.SentTimestamp);
  return {
    messageId: record.messageId,
    receipt: record.receiptHandle,
    body: record.body,
    group: attributes.MessageGroupId ?? "",
    originalGroup: messageAttributes.group?.stringValue,
    position: messageAttributes.position?.stringValue ?? positionAt(new Date(queuedAt)),
    receiveCount: Number(attributes.ApproximateReceiveCount),
    queuedAt,
    firstReceivedAt: Number(attributes.ApproximateFirstReceiveTimestamp),
  };
}

/** For what stands in for Lambda's event source mapping. */
export function toRecord(event: Received, bridge: string, endpoint: string): SQSRecord {
  const text = (stringValue: string): SQSRecord["messageAttributes"][string] => ({ dataType: "String", stringValue });
  return {
    messageId: event.messageId,
    receiptHandle: event.receipt,
    body: event.body,
    attributes: {
      MessageGroupId: event.group,
      SentTimestamp: String(event.queuedAt),
      ApproximateReceiveCount: String(event.receiveCount),
      ApproximateFirstReceiveTimestamp: String(event.firstReceivedAt),
      SenderId: "",
    },
    messageAttributes: {
      position: text(event.position),
      ...(event.originalGroup && { group: text(event.originalGroup) }),
    },
    md5OfBody: "",
    eventSource: "aws:sqs",
    eventSourceARN: `arn:aws:sqs:::${queueName(bridge, "events", endpoint)}`,
    awsRegion: "",
  };
}

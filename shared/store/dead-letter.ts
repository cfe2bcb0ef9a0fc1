// A dead letter as an SQS message: the event's body, with the failure and the event's old place as attributes.
import { type Message, SendMessageCommand } from "@aws-sdk/client-sqs";
import { positionAt } from "./position.ts";
import { headOf, type QueuedEvent, toAttributes } from "./queue.ts";
import { queueUrl, type Store } from "./store.ts";

const BACKSTOP_REASON =
  "Moved by the queue's redrive policy: delivery never got to record a result. See the delivery log.";

export interface DeadLetter extends QueuedEvent {
  reason: string;
  attempts: number;
  failedAt: string;
}

/**
 * Each letter gets a group of its own, since a reader can't see past the first batch of a group.
 * `sourceMessageId` is new with every redrive, yet the same when this step is repeated after a crash.
 */
export async function sendDeadLetter(
  store: Store,
  endpoint: string,
  letter: DeadLetter,
  sourceMessageId: string,
): Promise<void> {
  const { body, reason, attempts, failedAt, group, position } = letter;
  const head = headOf(body);
  const about = { eventId: head?.id ?? "", eventType: head?.type ?? "" };
  await store.sqs.send(
    new SendMessageCommand({
      QueueUrl: queueUrl(store, "dead", endpoint),
      MessageBody: body,
      MessageGroupId: sourceMessageId,
      MessageDeduplicationId: sourceMessageId,
      MessageAttributes: toAttributes({ ...about, reason, attempts: String(attempts), failedAt, group, position }),
    }),
  );
}

/** A letter that SQS moved still has its event's group, and none of the attributes above but `position`. */
export function wasMovedByBackstop(message: Message): boolean {
  return message.MessageAttributes?.group === undefined;
}

export function readDeadLetter(message: Message): DeadLetter {
  const attribute = (name: string): string | undefined => message.MessageAttributes?.[name]?.StringValue;
  const sentAt = new Date(Number(message.Attributes?.SentTimestamp));
  return {
    body: message.Body ?? "",
    group: attribute("group") ?? message.Attributes?.MessageGroupId ?? "",
    position: attribute("position") ?? positionAt(sentAt),
    reason: attribute("reason") ?? BACKSTOP_REASON,
    attempts: Number(attribute("attempts") ?? message.Attributes?.ApproximateReceiveCount),
    failedAt: attribute("failedAt") ?? sentAt.toISOString(),
  };
}

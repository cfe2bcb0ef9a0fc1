import { GetQueueAttributesCommand } from "@aws-sdk/client-sqs";
import type { QueueKind } from "./names.ts";
import { queueUrl, type Store } from "./store.ts";

/** The messages in a queue, in flight or not. On AWS the figure is approximate and can lag by a minute. */
export async function queueDepth(store: Store, kind: QueueKind, endpoint: string): Promise<number> {
  const { Attributes = {} } = await store.sqs.send(
    new GetQueueAttributesCommand({
      QueueUrl: queueUrl(store, kind, endpoint),
      AttributeNames: ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"],
    }),
  );
  return Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesNotVisible);
}

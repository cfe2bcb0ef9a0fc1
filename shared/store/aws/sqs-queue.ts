import {
  type BatchResultErrorEntry,
  ChangeMessageVisibilityBatchCommand,
  DeleteMessageBatchCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  type ReceiveMessageCommandInput,
  SendMessageBatchCommand,
  SendMessageCommand,
  type SQSClient,
} from "@aws-sdk/client-sqs";
import pMap from "p-map";
import { chunksOf } from "../../system/async.ts";
import { BATCH_SIZE } from "../queues.ts";
import type { SendFields } from "./messages.ts";

export const CONCURRENCY = 8;

type Entry = { Id: string; ReceiptHandle: string };

/** The calls to one SQS queue. Those on batches give the entries that SQS refused. */
export class SqsQueue {
  readonly #client: SQSClient;
  readonly #url: string;

  constructor(client: SQSClient, url: string) {
    this.#client = client;
    this.#url = url;
  }

  async send(fields: SendFields): Promise<void> {
    await this.#client.send(new SendMessageCommand({ QueueUrl: this.#url, ...fields }));
  }

  /** An entry's `Id` is its index. */
  async sendBatch(batch: SendFields[]): Promise<BatchResultErrorEntry[]> {
    const Entries = batch.map((fields, index) => ({ Id: String(index), ...fields }));
    const { Failed = [] } = await this.#client.send(new SendMessageBatchCommand({ QueueUrl: this.#url, Entries }));
    return Failed;
  }

  async receive(options: Partial<ReceiveMessageCommandInput>): Promise<Message[]> {
    const { Messages = [] } = await this.#client.send(
      new ReceiveMessageCommand({
        QueueUrl: this.#url,
        MessageSystemAttributeNames: ["All"],
        MessageAttributeNames: ["All"],
        ...options,
      }),
    );
    return Messages;
  }

  delete(receipts: string[]): Promise<BatchResultErrorEntry[]> {
    return inBatches(receipts, (Entries) =>
      this.#client.send(new DeleteMessageBatchCommand({ QueueUrl: this.#url, Entries })),
    );
  }

  hide(receipts: string[], VisibilityTimeout: number): Promise<BatchResultErrorEntry[]> {
    return inBatches(receipts, (entries) => {
      const Entries = entries.map((entry) => ({ ...entry, VisibilityTimeout }));
      return this.#client.send(new ChangeMessageVisibilityBatchCommand({ QueueUrl: this.#url, Entries }));
    });
  }

  async depth(): Promise<number> {
    const { Attributes = {} } = await this.#client.send(
      new GetQueueAttributesCommand({
        QueueUrl: this.#url,
        AttributeNames: ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"],
      }),
    );
    return Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesNotVisible);
  }
}

async function inBatches(
  receipts: string[],
  send: (entries: Entry[]) => Promise<{ Failed?: BatchResultErrorEntry[] | undefined }>,
): Promise<BatchResultErrorEntry[]> {
  const batches = chunksOf(receipts, BATCH_SIZE).map((batch) =>
    batch.map((ReceiptHandle, index) => ({ Id: String(index), ReceiptHandle })),
  );
  const results = await pMap(batches, send, { concurrency: CONCURRENCY });
  return results.flatMap(({ Failed }) => Failed ?? []);
}

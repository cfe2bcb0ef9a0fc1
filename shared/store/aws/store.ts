import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { SQSClient } from "@aws-sdk/client-sqs";
import { archiveIn } from "../archive.ts";
import type { Store } from "../store.ts";
import { s3Bucket } from "./bucket.ts";
import { dynamoHistory } from "./history.ts";
import { sqsQueues } from "./queues.ts";
import { Table } from "./table.ts";

/** The SDK waits for ever unless told otherwise. */
export const SDK_TIMEOUTS = { requestHandler: { connectionTimeout: 5000, socketTimeout: 10_000 } };

export interface StoreAddress {
  /** The start of each queue's name. */
  name: string;
  bucket: string;
  /** A queue's URL without the queue's name. */
  queueUrlPrefix: string;
  /** Undefined for a stack of the first release. */
  table: string | undefined;
  archiveDays: number;
}

export type ClientOptions = Pick<
  S3ClientConfig,
  "region" | "credentials" | "useFipsEndpoint" | "useDualstackEndpoint" | "defaultsMode"
> & { endpoint?: string };

export interface Clients {
  sqs: SQSClient;
  s3: S3Client;
  dynamo: DynamoDBClient;
}

export function awsClients(options: ClientOptions = {}): Clients {
  return {
    sqs: new SQSClient({ ...SDK_TIMEOUTS, ...options, useQueueUrlAsEndpoint: false }),
    s3: new S3Client({ ...SDK_TIMEOUTS, ...options }),
    dynamo: new DynamoDBClient({ ...SDK_TIMEOUTS, ...options }),
  };
}

export function awsStore(address: StoreAddress, { sqs, s3, dynamo }: Clients = awsClients()): Store {
  return {
    queues: sqsQueues(sqs, address.queueUrlPrefix, address.name),
    archive: archiveIn(s3Bucket(s3, address.bucket)),
    history: dynamoHistory(new Table(dynamo, address.table), address.archiveDays),
    async close() {
      for (const client of [sqs, s3, dynamo]) client.destroy();
    },
  };
}

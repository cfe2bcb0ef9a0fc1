import { GetObjectCommand, PutObjectCommand, S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { SQSClient } from "@aws-sdk/client-sqs";
import { type QueueKind, queueName } from "./names.ts";

/** One bridge's queues and bucket, on AWS or in the emulator. */
export interface Store {
  /** The start of each queue's name. */
  name: string;
  sqs: SQSClient;
  s3: S3Client;
  bucket: string;
  /** A queue's URL without the queue's name. */
  queueUrlPrefix: string;
}

export type StoreAddress = Pick<Store, "name" | "bucket" | "queueUrlPrefix">;
export type ClientOptions = Pick<
  S3ClientConfig,
  "region" | "useFipsEndpoint" | "useDualstackEndpoint" | "defaultsMode"
> & {
  endpoint?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string };
};

/** The SDK waits for ever unless told otherwise. */
export const SDK_TIMEOUTS = { requestHandler: { connectionTimeout: 5000, socketTimeout: 10_000 } };

export function openStore(address: StoreAddress, options: ClientOptions = {}): Store {
  return {
    ...address,
    sqs: new SQSClient({ ...SDK_TIMEOUTS, ...options, useQueueUrlAsEndpoint: false }),
    s3: new S3Client({ ...SDK_TIMEOUTS, ...options }),
  };
}

export function queueUrl(store: Store, kind: QueueKind, endpoint: string): string {
  return store.queueUrlPrefix + queueName(store.name, kind, endpoint);
}

export type WriteCondition = { IfMatch: string } | { IfNoneMatch: "*" };

export async function putObject(
  store: Store,
  key: string,
  body: Uint8Array | string,
  condition?: WriteCondition,
): Promise<void> {
  const ContentType = key.endsWith(".xml") ? "application/epp+xml" : "application/json";
  await store.s3.send(new PutObjectCommand({ Bucket: store.bucket, Key: key, Body: body, ContentType, ...condition }));
}

export async function getObject(store: Store, key: string): Promise<Buffer | undefined> {
  return (await getVersionedObject(store, key))?.bytes;
}

/** Undefined for a missing key. S3 reports that as such only to callers who may list the bucket. */
export async function getVersionedObject(
  store: Store,
  key: string,
): Promise<{ bytes: Buffer; etag?: string } | undefined> {
  try {
    const { Body, ETag } = await store.s3.send(new GetObjectCommand({ Bucket: store.bucket, Key: key }));
    const bytes = (await Body?.transformToByteArray()) ?? new Uint8Array();
    return { bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), etag: ETag };
  } catch (error) {
    if (error instanceof Error && error.name === "NoSuchKey") return undefined;
    throw error;
  }
}

export function closeStore(store: Store): void {
  store.sqs.destroy();
  store.s3.destroy();
}

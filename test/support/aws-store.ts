// The AWS store on the emulators, with the real SDK clients.
import { CreateTableCommand } from "@aws-sdk/client-dynamodb";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { CreateQueueCommand } from "@aws-sdk/client-sqs";
import { visibilitySeconds } from "../../shared/lambda/settings.ts";
import { awsClients, awsStore } from "../../shared/store/aws/store.ts";
import {
  BY_ENDPOINT,
  BY_STATE,
  historyTableName,
  PARTITION_KEY,
  queueName,
  SORT_KEY,
} from "../../shared/store/names.ts";
import { MAX_RECEIVE_COUNT } from "../../shared/store/queues.ts";
import { clientOptions, startEmulator } from "./emulator.ts";
import { holdToRealLimits } from "./real-limits.ts";

const ACCOUNT_ID = "000000000000";

export function emulatedStore(emulator, address) {
  const clients = {
    ...awsClients(clientOptions(emulator.port)),
    dynamo: awsClients(clientOptions(emulator.dynamoPort)).dynamo,
  };
  holdToRealLimits(clients);
  return { ...awsStore(address, clients), clients, address, emulator };
}

/** Makes what the stack would, without synthesizing it. Gives a function that opens the store. */
export async function provision(stack, config, start = startEmulator) {
  const emulator = stack.adopt(await start(), (started) => started.stop());
  const { name, archiveDays } = config;
  const queueUrlPrefix = `http://127.0.0.1:${emulator.port}/${ACCOUNT_ID}/`;
  const open = () =>
    emulatedStore(emulator, { name, bucket: "archive", queueUrlPrefix, table: historyTableName(name), archiveDays });
  const { clients, close } = open();
  await clients.s3.send(new CreateBucketCommand({ Bucket: "archive" }));
  await clients.dynamo.send(new CreateTableCommand(tableFor(name)));
  for (const endpoint of Object.keys(config.endpoints)) {
    const deadLetterTargetArn = `arn:aws:sqs:us-east-1:${ACCOUNT_ID}:${queueName(name, "dead", endpoint)}`;
    for (const kind of ["dead", "events"]) {
      const Attributes = {
        FifoQueue: "true",
        VisibilityTimeout: String(visibilitySeconds(config)),
        ...(kind === "events" && {
          RedrivePolicy: JSON.stringify({ deadLetterTargetArn, maxReceiveCount: MAX_RECEIVE_COUNT }),
        }),
      };
      await clients.sqs.send(new CreateQueueCommand({ QueueName: queueName(name, kind, endpoint), Attributes }));
    }
  }
  await close();
  return open;
}

function tableFor(bridge) {
  const keySchema = (partition, sort) => [
    { AttributeName: partition, KeyType: "HASH" },
    { AttributeName: sort, KeyType: "RANGE" },
  ];
  const indexes = [BY_STATE, BY_ENDPOINT];
  const keys = new Set([PARTITION_KEY, SORT_KEY, ...indexes.flatMap((index) => [index.partitionKey, index.sortKey])]);
  return {
    TableName: historyTableName(bridge),
    BillingMode: "PAY_PER_REQUEST",
    KeySchema: keySchema(PARTITION_KEY, SORT_KEY),
    AttributeDefinitions: Array.from(keys, (AttributeName) => ({ AttributeName, AttributeType: "S" })),
    GlobalSecondaryIndexes: indexes.map(({ name, partitionKey, sortKey }) => ({
      IndexName: name,
      KeySchema: keySchema(partitionKey, sortKey),
      Projection: { ProjectionType: "KEYS_ONLY" },
    })),
  };
}

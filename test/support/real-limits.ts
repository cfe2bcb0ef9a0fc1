// The limits of DynamoDB, SQS and S3, of which the emulators check only some. A request past one fails as on AWS.
import { BY_ENDPOINT, BY_STATE, PARTITION_KEY, SORT_KEY } from "../../shared/store/names.ts";

const KEY_BYTES = {
  [PARTITION_KEY]: 2048,
  [BY_STATE.partitionKey]: 2048,
  [BY_ENDPOINT.partitionKey]: 2048,
  [SORT_KEY]: 1024,
  [BY_STATE.sortKey]: 1024,
};
const SQS_CHARACTERS = /^[\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]+$/u;

const bytesOf = (texts) => texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0);

function demand(holds, name, message) {
  if (!holds) throw Object.assign(new Error(message), { name });
}

function checkItem(item) {
  const attributes = Object.entries(item).map(([name, { S, N }]) => [name.replace(":", ""), S ?? N]);
  for (const [name, value] of attributes) {
    demand(value.isWellFormed(), "SerializationException", `${name} is not UTF-8`);
    if (!KEY_BYTES[name]) continue;
    demand(value !== "", "ValidationException", `The key ${name} is empty`);
    demand(bytesOf([value]) <= KEY_BYTES[name], "ValidationException", `Size of ${name} has exceeded the size limit`);
  }
  demand(
    bytesOf(attributes.flat()) <= 409_600,
    "ValidationException",
    "Item size has exceeded the maximum allowed size",
  );
}

/** A batch may be no larger than one message. */
function checkMessages(messages) {
  const texts = messages.flatMap(({ MessageBody, MessageAttributes = {} }) => [
    MessageBody,
    ...Object.entries(MessageAttributes).flatMap(([name, { DataType, StringValue }]) => [name, DataType, StringValue]),
  ]);
  demand(
    texts.every((text) => SQS_CHARACTERS.test(text)),
    "InvalidMessageContents",
    "Invalid binary character",
  );
  demand(bytesOf(texts) <= 1_048_576, "InvalidParameterValue", "Message must be shorter than 1048576 bytes.");
  for (const { MessageGroupId, MessageDeduplicationId, MessageAttributes = {} } of messages) {
    const idsFit = [MessageGroupId, MessageDeduplicationId].every((id) => /^[!-~]{1,128}$/.test(id));
    demand(idsFit && Object.keys(MessageAttributes).length <= 10, "InvalidParameterValue", "Bad ids or attributes");
  }
}

const CHECKS = {
  UpdateItemCommand: ({ Key, ExpressionAttributeValues }) => checkItem({ ...Key, ...ExpressionAttributeValues }),
  BatchWriteItemCommand({ RequestItems }) {
    for (const { PutRequest } of Object.values(RequestItems).flat()) checkItem(PutRequest.Item);
  },
  QueryCommand: ({ ExpressionAttributeValues }) =>
    checkItem({ [PARTITION_KEY]: ExpressionAttributeValues[":partition"] }),
  SendMessageCommand: (message) => checkMessages([message]),
  SendMessageBatchCommand: ({ Entries }) => checkMessages(Entries),
  PutObjectCommand: ({ Key }) => demand(bytesOf([Key]) <= 1024, "KeyTooLongError", "Your key is too long"),
};

export function holdToRealLimits(clients) {
  const middleware =
    (next, { commandName }) =>
    async (args) => {
      CHECKS[commandName]?.(args.input);
      return next(args);
    };
  for (const client of Object.values(clients))
    client.middlewareStack.add(middleware, { step: "serialize", name: "realLimits" });
}

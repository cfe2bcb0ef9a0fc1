// The calls to one DynamoDB table, with their paging and repeats. Items hold only strings and numbers.
import {
  type AttributeValue,
  BatchGetItemCommand,
  BatchWriteItemCommand,
  type DynamoDBClient,
  QueryCommand,
  UpdateItemCommand,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import pMap from "p-map";
import { BridgeError } from "../../errors.ts";
import { chunksOf, pause } from "../../system/async.ts";
import { PARTITION_KEY, SORT_KEY } from "../names.ts";

const MAX_BATCH_GET = 100;
const MAX_BATCH_WRITE = 25;
const CONCURRENCY = 8;
/** With the pauses between them, up to about 13 seconds. */
const MAX_ROUNDS = 9;
const THROTTLED = ["ThrottlingException", "ProvisionedThroughputExceededException", "RequestLimitExceeded"];

export type Item = Record<string, string | number | undefined>;
export type Key = Record<typeof PARTITION_KEY | typeof SORT_KEY, string>;
type RawItem = Record<string, AttributeValue>;

interface Update {
  set?: Item;
  setIfAbsent?: Item;
  add?: Record<string, number>;
  /** Leave the item as it is unless the attribute is absent, or compares so. */
  onlyIf?: [attribute: string, comparison: "<" | "<>", value: string] | undefined;
}

interface Query {
  index?: { name: string; partitionKey: string; sortKey: string };
  partition: string;
  /** Sort keys, with both ends. */
  between: [string, string];
  limit?: number;
  backwards?: boolean;
}

export class Table {
  readonly #client: DynamoDBClient;
  readonly #givenName: string | undefined;

  constructor(client: DynamoDBClient, name: string | undefined) {
    this.#client = client;
    this.#givenName = name;
  }

  get #name(): string {
    if (this.#givenName) return this.#givenName;
    throw new BridgeError("no-history", 'The deployed stack has no history yet. Run "cdk deploy" with this release.');
  }

  /** Makes the item if need be. Gives what it held before. */
  async update(key: Key, { set = {}, setIfAbsent = {}, add = {}, onlyIf }: Update): Promise<Item | undefined> {
    const sets = [
      ...definedNames(set).map((name) => `#${name} = :${name}`),
      ...definedNames(setIfAbsent).map((name) => `#${name} = if_not_exists(#${name}, :${name})`),
    ];
    const adds = definedNames(add).map((name) => `#${name} :${name}`);
    const values: Item = { ...set, ...setIfAbsent, ...add };
    const command = new UpdateItemCommand({
      TableName: this.#name,
      Key: toRaw(key),
      UpdateExpression: `SET ${sets.join(", ")}${adds.length > 0 ? ` ADD ${adds.join(", ")}` : ""}`,
      ConditionExpression: onlyIf && `attribute_not_exists(#compared) OR #compared ${onlyIf[1]} :compared`,
      // Every name goes through a placeholder, since hundreds of words are reserved.
      ExpressionAttributeNames: Object.fromEntries([
        ...definedNames(values).map((name) => [`#${name}`, name]),
        ...(onlyIf ? [["#compared", onlyIf[0]]] : []),
      ]),
      ExpressionAttributeValues: toRaw({ ...values, compared: onlyIf?.[2] }, ":"),
      ReturnValues: "ALL_OLD",
    });
    try {
      const { Attributes } = await this.#client.send(command);
      return Attributes && fromRaw(Attributes);
    } catch (error) {
      if (error instanceof Error && error.name === "ConditionalCheckFailedException") return undefined;
      throw error;
    }
  }

  /** No two may have the same key. */
  async putAll(items: (Key & Item)[]): Promise<void> {
    const requests = items.map((item): WriteRequest => ({ PutRequest: { Item: toRaw(item) } }));
    await untilProcessed(requests, MAX_BATCH_WRITE, async (batch) => {
      const command = new BatchWriteItemCommand({ RequestItems: { [this.#name]: batch } });
      return (await this.#client.send(command)).UnprocessedItems?.[this.#name];
    });
  }

  /** No two may be the same. */
  async getAll(keys: Key[]): Promise<Item[]> {
    const items: Item[] = [];
    const rawKeys = keys.map((key) => toRaw(key));
    await untilProcessed(rawKeys, MAX_BATCH_GET, async (Keys) => {
      const command = new BatchGetItemCommand({ RequestItems: { [this.#name]: { Keys, ConsistentRead: true } } });
      const { Responses, UnprocessedKeys } = await this.#client.send(command);
      items.push(...(Responses?.[this.#name] ?? []).map(fromRaw));
      return UnprocessedKeys?.[this.#name]?.Keys;
    });
    return items;
  }

  /** A page ends at 1 MB, so this reads on to the limit or the end. */
  async query({ index, partition, between: [from, to], limit, backwards }: Query): Promise<Item[]> {
    const items: Item[] = [];
    let ExclusiveStartKey: RawItem | undefined;
    do {
      const page = await this.#client.send(
        new QueryCommand({
          TableName: this.#name,
          IndexName: index?.name,
          KeyConditionExpression: "#partition = :partition AND #sort BETWEEN :from AND :to",
          ExpressionAttributeNames: {
            "#partition": index?.partitionKey ?? PARTITION_KEY,
            "#sort": index?.sortKey ?? SORT_KEY,
          },
          ExpressionAttributeValues: toRaw({ partition, from, to }, ":"),
          // A global index can't be read consistently.
          ConsistentRead: index ? undefined : true,
          ScanIndexForward: !backwards,
          Limit: limit && limit - items.length,
          ExclusiveStartKey,
        }),
      );
      items.push(...(page.Items ?? []).map(fromRaw));
      ExclusiveStartKey = page.LastEvaluatedKey;
    } while (ExclusiveStartKey && items.length !== limit);
    return items;
  }
}

/** A batch succeeds even if it leaves some of its work undone, so the SDK does not repeat that part. If none is done, it fails. */
async function untilProcessed<T>(
  all: T[],
  size: number,
  send: (batch: T[]) => Promise<T[] | undefined>,
): Promise<void> {
  const finish = async (batch: T[]): Promise<void> => {
    let left = batch;
    for (let round = 0; left.length > 0; round++) {
      if (round === MAX_ROUNDS) throw new BridgeError("storage", "DynamoDB is throttling the history table.");
      if (round > 0) await pause(25 * 2 ** round * (0.5 + Math.random() / 2));
      try {
        left = (await send(left)) ?? [];
      } catch (error) {
        if (!(error instanceof Error && THROTTLED.includes(error.name))) throw error;
      }
    }
  };
  await pMap(chunksOf(all, size), finish, { concurrency: CONCURRENCY });
}

function definedNames(item: Item): string[] {
  return Object.keys(item).filter((name) => item[name] !== undefined);
}

function toRaw(item: Item, prefix = ""): RawItem {
  const raw: RawItem = {};
  for (const [name, value] of Object.entries(item)) {
    if (value !== undefined) raw[prefix + name] = typeof value === "number" ? { N: String(value) } : { S: value };
  }
  return raw;
}

function fromRaw(raw: RawItem): Item {
  return Object.fromEntries(Object.entries(raw).map(([name, { S, N }]) => [name, S ?? Number(N)]));
}

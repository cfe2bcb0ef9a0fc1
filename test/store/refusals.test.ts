// A write that is refused for what is in it, told from one that met an outage.
import { CreateQueueCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parseConfig } from "../../shared/config/schema.ts";
import { newStep } from "../../shared/history/history.ts";
import { Table } from "../../shared/store/aws/table.ts";
import { nextPosition } from "../../shared/store/position.ts";
import { Database } from "../../shared/store/sqlite/database.ts";
import { isMissingQueue, isRefusedContent } from "../../shared/store/store.ts";
import { emulatedStore } from "../support/aws-store.ts";
import { interceptSdk, startStore } from "../support/stores.ts";

const config = parseConfig({ name: "epp", accounts: {}, endpoints: { app: { url: "http://127.0.0.1:1/" } } });
const entry = (more) => ({
  id: "evt_1",
  position: nextPosition(),
  description: {},
  lists: [],
  states: [],
  body: "{}",
  ...more,
});
const outgoing = (body) => ({ body, group: "a", position: nextPosition(), deduplicationId: "a" });
const failureOf = (write) =>
  write.then(
    () => expect.unreachable(),
    (error) => error,
  );
const named = (name, message) => Object.assign(new Error(message), { name });

describe("on AWS", () => {
  let started = null;
  beforeAll(async () => {
    started = await startStore("aws", config);
    // The emulators' words for a refusal are not our own.
    for (const client of Object.values(started.store.clients)) client.middlewareStack.remove("realLimits");
  });
  afterAll(() => started[Symbol.asyncDispose]());

  test.for([
    [
      "a long key",
      ({ clients, address }) => new Table(clients.dynamo, address.table).putAll([{ pk: "x".repeat(2100), sk: "a" }]),
    ],
    ["a long sort key", ({ history }) => history.add(entry({ id: "x".repeat(1100), lists: ["all"] }))],
    [
      "a large item",
      ({ history }) =>
        history.record([newStep(entry(), "dead", { kind: "attempt", endpoint: "app", response: "x".repeat(410_000) })]),
    ],
    ["a long message", ({ queues }) => queues.send("app", outgoing("x".repeat(1_100_000)))],
    ["a forbidden character", ({ queues }) => queues.send("app", outgoing("\uFFFF"))],
  ])("%s is refused content", async ([, write]) => {
    expect(await failureOf(write(started.store))).toSatisfy(isRefusedContent);
  });

  test("a missing table, queue or bucket is not", async () => {
    const { emulator, address } = started.store;
    const store = emulatedStore(emulator, { ...address, table: "missing", bucket: "missing" });
    const writes = [
      store.history.add(entry()),
      store.queues.send("gone", outgoing("x")),
      store.archive.writeState("a", "b", "{}"),
    ];
    const failures = await Promise.all(writes.map(failureOf));
    expect(failures.map(isRefusedContent)).toEqual([false, false, false]);
    expect(failures.map(isMissingQueue)).toEqual([false, true, false]);
    await store.close();
  });

  test("the endpoints are found on every page, and no other bridge's among them", async () => {
    const ours = ["epp-dead-alone", "epp-events-a-dead-end", "epp-dead-a-dead-end"];
    const others = ["epp-events-dead-app", "epp-events-events-app", "epp-dead-2-events-app", "epp-2-events-other"];
    for (const name of [...ours, ...others]) {
      const queue = { QueueName: `${name}.fifo`, Attributes: { FifoQueue: "true" } };
      await started.store.clients.sqs.send(new CreateQueueCommand(queue));
    }
    const restore = interceptSdk(started.store, ({ input }, send) => {
      input.MaxResults &&= 1;
      return send();
    });
    expect(await started.store.queues.endpoints()).toEqual(["a-dead-end", "alone", "app"]);
    restore();
  });
});

test.for([
  [true, named("KeyTooLongError", "Your key is too long")],
  [true, named("EntityTooLarge", "Your proposed upload exceeds the maximum allowed size")],
  [true, new Error("Not stored", { cause: new RangeError("Invalid string length") })],
  [false, named("ValidationException", "One or more parameter values were invalid: Missing the key pk in the item")],
  [false, named("ValidationException", "The provided key element does not match the schema")],
  [false, named("ValidationException", "KMS key disabled error: com.amazonaws.services.kms.model.DisabledException")],
  [false, named("InvalidParameterValue", "The queue should either have ContentBasedDeduplication enabled")],
  [false, named("ThrottlingException", "Throughput exceeds the current capacity for one or more keys")],
  [false, named("AccessDeniedException", "not authorized to perform: dynamodb:UpdateItem")],
  [false, named("KmsDisabled", "The key is disabled")],
  [false, named("TimeoutError", "socket timed out")],
  [false, new RangeError("Array buffer allocation failed")],
  [false, "Invalid string length"],
])("refused content is %s of %s", ([expected, error]) => {
  expect(isRefusedContent(error)).toBe(expected);
});

test("a value too big for SQLite fails its own write alone, where a full disk breaks the database", async () => {
  const database = new Database(":memory:");
  const put = (key, bytes) =>
    database.write(() => database.run("INSERT INTO objects VALUES (?, '', 0, zeroblob(?))", key, bytes));
  const [before, refusal, after] = await Promise.all([put("a", 1), failureOf(put("b", 2e9)), put("c", 1)]);
  expect([before, isRefusedContent(refusal), after, database.broken.aborted]).toEqual([1, true, 1, false]);
  database.get("PRAGMA max_page_count = 100");
  expect([isRefusedContent(await failureOf(put("d", 1e6))), database.broken.aborted]).toEqual([false, true]);
  database.close();
});

// What only a data directory does.
import { DatabaseSync } from "node:sqlite";
import { expect, test, vi } from "vitest";
import { listEvents } from "../../cli/operations/events.ts";
import { replay } from "../../cli/operations/replay.ts";
import { databaseFile } from "../../infra/local/data-dir/open.ts";
import { BACKSTOP_REASON } from "../../shared/store/queues.ts";
import { bulk, transfer } from "../support/payloads.ts";
import { startWorld } from "../support/world.ts";

const inDays = (days) => Date.now() + days * 86_400_000;

/** `sync` is how SQLite itself says that the last commit was written. Begin this before the database is opened. */
function watchCommits() {
  const { prepare } = DatabaseSync.prototype;
  const spy = vi.spyOn(DatabaseSync.prototype, "prepare").mockImplementation(function (sql) {
    const statement = prepare.call(this, sql);
    const run = () => {
      const { synchronous } = prepare.call(this, "PRAGMA synchronous").get();
      const { fullfsync } = prepare.call(this, "PRAGMA fullfsync").get();
      spy.sync = fullfsync && ["OFF", "NORMAL", "FULL"][synchronous];
      return statement.run();
    };
    return sql === "COMMIT" ? { run } : statement;
  });
  return spy;
}

test("each ack follows a commit that was synced, and delivery's bookkeeping is not", async () => {
  using commits = watchCommits();
  await using world = await startWorld();
  const order = [];
  using reader = new DatabaseSync(databaseFile(world.store.path), { readOnly: true });
  const rows = (table) => reader.prepare(`SELECT count(*) AS n FROM ${table}`).get().n;
  world.server.onCommand = ({ verb }) =>
    void (verb === "ack" && order.push([commits.sync, rows("entries"), rows("waiting")]));
  for (const text of ["one", "two"]) {
    world.registry.add(text);
    await world.poll();
    await world.take();
    order.push(commits.sync);
  }
  expect(order).toEqual([["FULL", 1, 1], "NORMAL", ["FULL", 2, 1], "NORMAL"]);
});

test("a dead letter, and an event that a command queues, are synced before their source may be removed", async () => {
  using commits = watchCommits();
  await using world = await startWorld();
  const event = { body: "{}", group: "a", position: "", deduplicationId: "a", reason: "", attempts: 1, failedAt: "" };
  await world.store.queues.addDeadLetter("app", event, "source");
  const syncs = [commits.sync];
  await world.store.queues.sendAll("app", [event], () => void syncs.push(commits.sync));
  expect(syncs).toEqual(["FULL", "FULL"]);
});

test("the archive and history expire after archiveDays, but not a large event that is still queued", async () => {
  await using world = await startWorld({ endpoints: { app: {}, paused: { paused: true } } });
  world.registry.add("one", transfer("a.example"));
  world.registry.add("large", bulk(1_100_000));
  await world.runUntilIdle();
  using reader = new DatabaseSync(databaseFile(world.store.path), { readOnly: true });
  const left = () =>
    ["objects", "entries", "lists", "deliveries", "steps", "activity"].filter((table) =>
      reader.prepare(`SELECT 1 FROM ${table} ${table === "objects" ? "WHERE key NOT LIKE 'state/%'" : ""}`).get(),
    );
  await world.store.dataDir.expire(undefined, inDays(89));
  expect([(await world.archived()).length, left().length]).toEqual([2, 6]);
  await world.store.dataDir.expire(undefined, inDays(91));
  expect([await world.archived(), left()]).toEqual([[], ["objects"]]);
  expect(await world.take("paused")).toHaveLength(2);
  await world.store.dataDir.expire(undefined, inDays(91));
  expect(left()).toEqual([]);
});

test("the backstop makes a dead letter of an event that was handed out 1,000 times, and its group goes on", async () => {
  await using world = await startWorld();
  for (const text of ["one", "two"]) world.registry.add(text);
  await world.poll();
  const { queues } = world.store;
  for (let receives = 0; receives < 1000; receives++) await queues.handBack("app", await queues.receive("app", 10), 0);
  await world.runUntilIdle();
  expect(world.receiver.texts()).toEqual(["two"]);
  expect(await world.takeLetters()).toMatchObject([{ reason: BACKSTOP_REASON, attempts: 1000 }]);
  expect((await listEvents(world, {}, { limit: 5 })).rows).toHaveLength(2);
});

test("a long read leaves room for a Ctrl-C", async () => {
  await using world = await startWorld();
  world.registry.add("one");
  await world.poll();
  setImmediate(() => world.stop.abort());
  const dryRun = replay(world, { since: new Date(0), until: new Date(inDays(1)), dryRun: true }, world.work);
  expect(await Array.fromAsync(dryRun)).toEqual([]);
});

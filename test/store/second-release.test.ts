// What the second release stored. In fixtures/stored-2, its handlers and commands wrote a data directory, and the items,
// objects and messages of a stack; expected-*.json is what it then read back itself. Never make them anew.
import { hash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { PutItemCommand } from "@aws-sdk/client-dynamodb";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { withLetters } from "../../cli/operations/dead-letters.ts";
import { listEvents, showEvent } from "../../cli/operations/events.ts";
import { indexAccount } from "../../cli/operations/index-archive.ts";
import { replay } from "../../cli/operations/replay.ts";
import { readStatus } from "../../cli/operations/status.ts";
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import { readState } from "../../shared/store/state.ts";
import { packagePath } from "../../shared/system/files.ts";
import { makeFolder } from "../support/cli.ts";
import { change } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const pinned = (name) => gunzipSync(readFileSync(packagePath("test/fixtures/stored-2", `${name}.gz`)));

const LAY = {
  async sqlite(world, stack) {
    const folder = stack.use(makeFolder());
    mkdirSync(join(folder.path, "store"));
    for (const name of ["bridge.db", "fauxqs.db"]) folder.write(`store/${name}`, pinned(name));
    const { store } = stack.adopt(await openDataDir(folder.path, world.config, { run: true }), ({ close }) => close());
    world.store = world.runtime.store = store;
  },
  async aws({ store: { clients, address } }) {
    const { items, objects, messages } = JSON.parse(pinned("aws.json"));
    for (const Item of items) await clients.dynamo.send(new PutItemCommand({ TableName: address.table, Item }));
    for (const [Key, Body] of Object.entries(objects))
      await clients.s3.send(new PutObjectCommand({ Bucket: address.bucket, Key, Body }));
    for (const { queue, ...message } of messages)
      await clients.sqs.send(new SendMessageCommand({ QueueUrl: address.queueUrlPrefix + queue, ...message }));
  },
};

describe.for(STORES)("%s", (kind) => {
  const expected = JSON.parse(pinned(`expected-${kind}.json`));
  const stack = new AsyncDisposableStack();
  let world = null;
  beforeAll(async () => {
    world = stack.use(await startWorld({ store: kind, endpoints: { app: {}, paused: { events: ["domain.*"] } } }));
    world.config.archiveDays = 36_500;
    await LAY[kind](world, stack);
  });
  afterAll(() => stack.disposeAsync());

  /** What each endpoint gets in one run. */
  async function delivered() {
    world.receiver.requests.length = 0;
    await world.runUntilIdle();
    const at = (endpoint) => world.receiver.requests.filter(({ url }) => url.endsWith(endpoint));
    const fingerprint = ({ event, body }) => ({ id: event.id, sha256: hash("sha256", body) });
    return { app: at("app").map(fingerprint), paused: at("paused").map(fingerprint) };
  }

  test("each event is listed, found by its object, and shown as it was", async () => {
    const { rows } = await listEvents(world, {}, { limit: 50 });
    expect(rows.map(({ id }) => id)).toEqual(expected.events.map(({ id }) => id));
    for (const { text: _, sha256, ...shown } of expected.events) {
      const { event, ...rest } = await showEvent(world, shown.id);
      expect([rest, hash("sha256", JSON.stringify(event))]).toMatchObject([shown, sha256]);
      for (const { id: object } of shown.objects) {
        expect((await listEvents(world, { object }, { limit: 5 })).rows.map(({ id }) => id)).toContain(shown.id);
      }
    }
    const inState = async (state) => (await listEvents(world, { state, endpoint: "app" }, { limit: 50 })).rows.length;
    const states = ["waiting", "failing", "delivered", "dead", "discarded"];
    expect(await Promise.all(states.map(inState))).toEqual([1, 1, 5, 2, 1]);
  });

  test("the account's state and the endpoint's health are read", async () => {
    for (const [name, state] of Object.entries(expected.states)) {
      expect(await readState(world.store, "main", name)).toMatchObject(state);
    }
    expect(await world.store.history.health("app")).toMatchObject(expected.health);
    const { accounts, endpoints } = await readStatus(world, world.work.onNotice);
    expect(accounts).toMatchObject([{ lastGoodPollAt: expected.states.poll.lastGoodPollAt }]);
    expect(endpoints).toMatchObject([{ waiting: 2, deadLetters: 2 }, { waiting: 9 }]);
  });

  test("waiting and failing events arrive byte for byte, each object's in order", async () => {
    const { app, paused } = await delivered();
    expect([app, new Set(paused)]).toEqual([expected.waiting.app, new Set(expected.waiting.paused)]);
    expect((await showEvent(world, app[0].id)).deliveries[0]).toMatchObject({ state: "delivered", attempts: 2 });
  });

  test("dead letters are listed and redriven, a large one too", async () => {
    await withLetters(world, { ids: [] }, world.work, ({ letters, redrive }) => {
      expect(letters).toMatchObject(expected.letters.map(({ sha256: _, ...letter }) => letter));
      return redrive(() => undefined);
    });
    expect(new Set((await delivered()).app)).toEqual(
      new Set(expected.letters.map(({ id, sha256 }) => ({ id, sha256 }))),
    );
  });

  test("a change finds the half that was stored before the upgrade", async () => {
    world.registry.add("after", change("held.example", "after", "serverHold"));
    await delivered();
    expect(world.receiver.accepted.at(-1).data.diff.statuses).toEqual({ added: ["serverHold"], removed: ["ok"] });
  });

  test("the archive needs no new entry, and is replayed under the same ids", async () => {
    expect(await indexAccount(world, "main", world.work)).toMatchObject({ frames: 11, added: 0 });
    const until = new Date(Date.parse(expected.events[0].receivedAt) + 1);
    await Array.fromAsync(replay(world, { since: new Date(0), until, endpoint: "app" }, world.work));
    expect((await delivered()).app.map(({ id }) => id).sort()).toEqual(expected.events.map(({ id }) => id).sort());
  });
});

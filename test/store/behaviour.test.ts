// One suite for both stores: SQLite, and the real SDK clients against the emulators.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parseConfig } from "../../shared/config/schema.ts";
import { newStep, placeOf } from "../../shared/history/history.ts";
import { hourOf } from "../../shared/history/tally.ts";
import { END_OF_TIME, nextPosition, positionAt } from "../../shared/store/position.ts";
import { STORES, startStore, takeEvents, takeLetters } from "../support/stores.ts";

const ENDPOINTS = ["order", "copies", "back", "many", "letters", "other"];
const config = parseConfig({
  accounts: {},
  endpoints: Object.fromEntries(ENDPOINTS.map((name) => [name, { url: "http://127.0.0.1:1/" }])),
});
const ALL = { from: "", to: END_OF_TIME, limit: 1000 };
const LOOK = { stopping: new AbortController().signal, onRead() {} };

const outgoing = (body, group = body[0]) => ({ body, group, position: nextPosition(), deduplicationId: body });
const bodies = (events) => events.map(({ body }) => body);
const numbers = (amount) => Array.from({ length: amount }, (_, index) => index);

describe.for(STORES)("%s", (kind) => {
  let started = null;
  let store = null;
  beforeAll(async () => {
    started = await startStore(kind, config);
    store = started.store;
  });
  afterAll(() => started[Symbol.asyncDispose]());

  describe("queues", () => {
    test("hand out each group in order, and hold it while an event is in hand", async () => {
      const sent = ["a1", "a2", "b1"].map((body) => outgoing(body));
      for (const event of sent) await store.queues.send("order", event);
      const first = await store.queues.receive("order", 1);
      expect(first).toMatchObject([
        {
          body: "a1",
          group: "a",
          position: sent[0].position,
          receiveCount: 1,
          queuedAt: expect.closeTo(Date.now(), -6),
        },
      ]);
      expect(bodies(await takeEvents(store, "order"))).toEqual(["b1"]);
      expect([await store.queues.depth("events", "order"), await store.queues.depth("events", "other")]).toEqual([
        2, 0,
      ]);
      await store.queues.remove("order", first);
      expect(bodies(await takeEvents(store, "order"))).toEqual(["a2"]);
    });

    test("drop a copy under the same deduplication id, also of an event that is gone", async () => {
      await store.queues.send("copies", outgoing("a1"));
      await store.queues.send("copies", outgoing("a1"));
      expect(await takeEvents(store, "copies")).toHaveLength(1);
      await store.queues.send("copies", outgoing("a1"));
      await store.queues.send("copies", { ...outgoing("a1"), deduplicationId: "fresh" });
      expect(await takeEvents(store, "copies")).toHaveLength(1);
    });

    test("keep an event that is handed back at the head of its group, for as long as asked", async () => {
      for (const body of ["a1", "a2", "b1"]) await store.queues.send("back", outgoing(body));
      const [a, b] = (await store.queues.receive("back", 10)).sort((x, y) => x.body.localeCompare(y.body));
      await store.queues.handBack("back", [a], 0);
      await store.queues.handBack("back", [b], 3600);
      expect(await takeEvents(store, "back")).toMatchObject([
        {
          body: "a1",
          messageId: a.messageId,
          receiveCount: 2,
          queuedAt: a.queuedAt,
          firstReceivedAt: a.firstReceivedAt,
        },
        { body: "a2", receiveCount: 1 },
      ]);
    });

    test("take many events at once, each group in its order", async () => {
      const events = numbers(130).map((index) => outgoing(`${index}`, `${index % 12}`));
      const sent = [];
      await store.queues.sendAll("many", events, (some) => void sent.push(...some));
      expect(new Set(sent)).toEqual(new Set(events));
      const byGroup = (all) => Object.groupBy(bodies(all), (body) => body % 12);
      expect(byGroup(await takeEvents(store, "many"))).toEqual(byGroup(events));
    });

    test("keep dead letters whole, once for each source message, until they are removed", async () => {
      const letters = numbers(12).map((index) => ({
        body: JSON.stringify({ id: `evt_${index}`, type: "domain.updated", data: { objects: [] } }),
        group: "one",
        position: nextPosition(),
        reason: "HTTP 500: ü",
        attempts: index,
        failedAt: new Date().toISOString(),
      }));
      for (const letter of [...letters, letters[0]])
        await store.queues.addDeadLetter("letters", letter, letter.position);
      const hold = await store.queues.listDeadLetters("letters", LOOK);
      const read = hold.letters.toSorted((a, b) => a.attempts - b.attempts);
      expect([read, hold.unseen]).toMatchObject([letters, 0]);
      await hold.remove(read.slice(1));
      await hold.release();
      const chosen = await store.queues.listDeadLetters("letters", { ...LOOK, ids: ["evt_0"] });
      await chosen.release();
      expect(chosen.letters).toEqual([read[0]]);
      expect([await store.queues.depth("dead", "letters"), await takeLetters(store, "other")]).toEqual([1, []]);
    });

    test("name the endpoints that have events or dead letters", async () => {
      await store.queues.send("order", outgoing("z1"));
      const letter = { ...outgoing("z2"), reason: "HTTP 410", attempts: 1, failedAt: new Date().toISOString() };
      await store.queues.addDeadLetter("copies", letter, "source");
      expect(await store.queues.endpoints()).toEqual(expect.arrayContaining(["copies", "order"]));
    });
  });

  describe("the archive", () => {
    test("gives frames back byte for byte, by account and in the order of arrival", async () => {
      const frames = numbers(5).map((index) => ({
        account: "a.b",
        position: nextPosition(),
        eventId: `evt_${9 - index}`,
      }));
      const bytes = Buffer.from([0x3c, 0xff, 0x00, 0xe9]);
      for (const frame of frames.toReversed()) await store.archive.addFrame(frame, bytes);
      for (const account of ["a", "a-b", "b"]) await store.archive.addFrame({ ...frames[0], account }, bytes);
      const listed = await Array.fromAsync(store.archive.frames("a.b", frames[1].position, frames[4].position));
      expect(listed).toEqual(frames.slice(1, 4));
      expect(await store.archive.frame(frames[0])).toEqual(bytes);
      expect(await store.archive.frame({ ...frames[0], eventId: "evt_none" })).toBeUndefined();
      expect((await store.archive.accounts()).sort()).toEqual(["a", "a-b", "a.b", "b"]);
    });

    test("keeps before states and large events", async () => {
      await store.archive.keepBefore("main", "key", "<ü/>");
      await store.archive.keepLargeEvent("events/evt_1.json", Buffer.alloc(2_000_000, "x"));
      expect(String(await store.archive.before("main", "key"))).toBe("<ü/>");
      expect(await store.archive.before("other", "key")).toBeUndefined();
      expect((await store.archive.largeEvent("events/evt_1.json")).length).toBe(2_000_000);
    });

    test("replaces a state only in the version that was read, so one of two writers wins", async () => {
      await using other = Object.assign(await started.open(), { [Symbol.asyncDispose]: () => other.close() });
      const race = (version) =>
        Promise.all(
          [store, other].map(({ archive }, index) =>
            archive.replaceState("main", "poll", `["${version?.length}", ${index}]`, version),
          ),
        );
      expect((await race(undefined)).sort()).toEqual([false, true]);
      const { version } = await store.archive.state("main", "poll");
      expect((await race(version)).sort()).toEqual([false, true]);
      await store.archive.writeState("main", "poll", "{}");
      expect(String((await other.archive.state("main", "poll")).bytes)).toBe("{}");
    });
  });

  describe("history", () => {
    const entry = (id, more) => ({
      id,
      position: nextPosition(),
      description: { type: "domain.updated", account: "main", objects: [], objectCount: 0, summary: id },
      body: `body of ${id}`,
      lists: [`only ${id}`],
      states: [{ endpoint: "app", state: "waiting" }],
      ...more,
    });
    const attempt = (event, state, more) =>
      newStep(event, state, { kind: "attempt", endpoint: "app", outcome: state, ms: 1, ...more });

    test("makes one entry of a message that is polled twice, and keeps what has happened since", async () => {
      const first = entry("evt_twice");
      await store.history.add(first);
      await store.history.record([attempt(first, "delivered")]);
      const second = entry("evt_twice", { body: "later" });
      await store.history.add(second);
      expect(await store.history.entries(["evt_twice", "evt_none", "evt_twice"])).toEqual([
        { id: "evt_twice", position: first.position, lastPosition: second.position, ...first.description },
      ]);
      expect(await store.history.body("evt_twice")).toBe(first.body);
      expect(await store.history.places({ name: "only evt_twice" }, ALL)).toEqual([placeOf(first)]);
      expect(await store.history.deliveries("evt_twice")).toMatchObject([{ state: "delivered", attempts: 1 }]);
    });

    test("takes a new form of an event in its old place", async () => {
      const first = entry("evt_replaced");
      await store.history.add(first);
      const description = { ...first.description, type: "domain.purged" };
      await store.history.add(
        entry("evt_replaced", { description, body: "new", lists: ["new"], states: [], replace: true }),
      );
      expect(await store.history.entries(["evt_replaced"])).toMatchObject([
        { type: "domain.purged", lastPosition: first.position },
      ]);
      expect(await store.history.body("evt_replaced")).toBe("new");
      expect(await store.history.places({ name: "new" }, ALL)).toEqual([placeOf(first)]);
    });

    test("keeps an attempt that outran its entry", async () => {
      const event = entry("evt_early");
      await store.history.record([attempt(event, "delivered")]);
      await store.history.add(event);
      expect(await store.history.deliveries(event.id)).toMatchObject([{ state: "delivered", attempts: 1 }]);
    });

    test("counts an attempt once however often it is written, and lets no late one undo a later", async () => {
      const event = entry("evt_late");
      const steps = [attempt(event, "failing", { status: 500, response: "ü" }), attempt(event, "delivered")];
      await store.history.record(steps);
      await store.history.record(steps.toReversed());
      expect(await store.history.steps(event.id)).toEqual(steps.map(({ step }) => step));
      expect(await store.history.deliveries(event.id)).toMatchObject([
        { endpoint: "app", state: "delivered", attempts: 2, outcome: "delivered", lastAttemptAt: steps[1].step.at },
      ]);
    });

    test("moves a delivery from list to list, and lets no discard undo a delivery", async () => {
      const event = entry("evt_moving", { states: [{ endpoint: "mover", state: "waiting", outcome: "given" }] });
      await store.history.add(event);
      expect(await store.history.deliveries(event.id)).toMatchObject([{ attempts: 0, outcome: "given" }]);
      const statesAfter = async (state, kind) => {
        await store.history.record([newStep(event, state, { kind, endpoint: "mover" })]);
        const states = ["waiting", "dead", "discarded", "delivered"];
        const lists = await Promise.all(
          states.map((each) => store.history.places({ state: each, endpoint: "mover" }, ALL)),
        );
        return states.filter((_, index) => lists[index].includes(placeOf(event)));
      };
      expect(await statesAfter("dead", "attempt")).toEqual(["dead"]);
      expect(await store.history.places({ state: "dead" }, ALL)).toEqual([placeOf(event)]);
      expect(await statesAfter("discarded", "discarded")).toEqual(["discarded"]);
      expect(await statesAfter("waiting", "resent")).toEqual(["waiting"]);
      expect(await statesAfter("delivered", "attempt")).toEqual(["delivered"]);
      expect(await statesAfter("discarded", "discarded")).toEqual(["delivered"]);
      expect(await store.history.steps(event.id)).toHaveLength(5);
    });

    test("lists an unwanted event, which has no deliveries", async () => {
      const event = entry("evt_unwanted", { states: [{ endpoint: "", state: "unwanted" }] });
      await store.history.add(event);
      expect(await store.history.places({ state: "unwanted" }, ALL)).toEqual([placeOf(event)]);
      expect(await store.history.deliveries(event.id)).toEqual([]);
    });

    test("reads a list in either direction, between two places or positions", async () => {
      const events = numbers(130).map((index) => entry(`evt_${index}`, { lists: ["long"], states: [] }));
      await Promise.all(events.map((event) => store.history.add(event)));
      const places = events.map(placeOf);
      const read = (range) => store.history.places({ name: "long" }, { ...ALL, ...range });
      expect(await read({ limit: 2 })).toEqual([places[129], places[128]]);
      expect(await read({ limit: 2, oldestFirst: true })).toEqual(places.slice(0, 2));
      expect(await read({ from: places[9], to: places[12] })).toEqual([places[11], places[10]]);
      expect(await read({ from: events[9].position, to: events[11].position })).toEqual([places[10], places[9]]);
      expect(await read({ from: places[12], to: places[9] })).toEqual([]);
      expect(await read({ to: positionAt(new Date(0)) })).toEqual([]);
      expect(await store.history.entries(events.map(({ id }) => id))).toHaveLength(130);
    });

    test("lets a failure keep nothing of the one before", async () => {
      const event = entry("evt_causes");
      await store.history.record([attempt(event, "failing", { endpoint: "causes", cause: "secret" })]);
      expect((await store.history.health("causes")).lastFailure.cause).toBe("secret");
      await store.history.record([attempt(event, "failing", { endpoint: "causes" })]);
      expect((await store.history.health("causes")).lastFailure).not.toHaveProperty("cause");
    });

    test("keeps apart lists whose names are too long for a key of DynamoDB", async () => {
      const names = ["ü".repeat(1021), "ü".repeat(1022), `${"ü".repeat(1022)}2`];
      const events = names.map((name, index) => entry(`evt_long${index}`, { lists: [name] }));
      for (const event of events) await store.history.add(event);
      const found = await Promise.all(names.map((name) => store.history.places({ name }, ALL)));
      expect(found).toEqual(events.map((event) => [placeOf(event)]));
      expect(await store.history.entries([names[2]])).toEqual([]);
    });

    test("knows each endpoint's last success and failure, and counts by the hour", async () => {
      const event = entry("evt_counted", { position: positionAt(new Date("2099-01-01T08:30Z")), states: [] });
      await store.history.add(event);
      await store.history.add(event);
      const [early, late] = ["2099-01-01T08:31:00.000Z", "2099-01-01T09:00:00.000Z"];
      await store.history.record([
        attempt(event, "failing", { endpoint: "counted", at: early, outcome: "HTTP 500", response: "no" }),
      ]);
      await store.history.record([attempt(event, "delivered", { endpoint: "counted", at: late })]);
      expect(await store.history.health("counted")).toEqual({
        lastSuccessAt: late,
        lastFailure: { at: early, eventId: event.id, reason: "HTTP 500: no" },
      });
      expect(await store.history.health("idle")).toEqual({});
      expect(await store.history.activity(hourOf(early))).toEqual([
        { hour: "2099-01-01T08", events: 1, delivered: 0, failed: 1 },
        { hour: "2099-01-01T09", events: 0, delivered: 1, failed: 0 },
      ]);
    });
  });
});

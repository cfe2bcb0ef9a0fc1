// Odd text in each place of a frame that reaches a key, an item, an attribute or a body, through the poller and a store.
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { listEvents } from "../../cli/operations/events.ts";
import { storedEvent } from "../../cli/operations/search.ts";
import { unpackEvent } from "../../shared/store/event-body.ts";
import { change, transfer } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const IETF = "urn:ietf:params:xml:ns:";
/** Each grows somewhere: in ASCII form, in lower case, in UTF-8, in JSON or in an escape for SQS. */
const UNITS = [
  "㍿.",
  "ﷺ.",
  "İ",
  "ß.",
  "😀",
  "𝐚.",
  "\\",
  '"',
  "\uFFFF",
  "\u0085",
  "&#1;",
  "&amp;",
  "#",
  "xn--",
  "a.",
  "7",
];
/** On either side of a cut, a key, an entry's body and a queued one. */
const REPEATS = [1, 124, 127, 128, 255, 700, 30_000, 180_000];

const created = (kind, field, id) => `<creData xmlns="${IETF}${kind}-1.0"><${field}>${id}</${field}></creData>`;
const many = (make) => `<resData>${Array.from({ length: 101 }, (_, index) => make(index)).join("")}</resData>`;

/** Each gives a message's text and payload. */
const PLACES = {
  text: (odd) => [odd],
  name: (odd) => ["Transfer", transfer(`${odd}example`)],
  handle: (odd) => ["Created", `<resData>${created("contact", "id", odd)}</resData>`],
  handles: (odd) => ["Created", many((index) => created("contact", "id", `${index}${odd.slice(0, 2600)}`))],
  status: (odd) => ["Transfer", transfer("a.example", odd)],
  transaction: (odd) => ["Before", change("a.example", "before", "ok", { svTRID: odd })],
  namespace: (odd) => [
    "Other",
    `<resData><x xmlns="urn:${odd.replaceAll('"', "")}"><name>b.example</name></x></resData>`,
  ],
  json: (odd) => [`{"contact": "\\u0000\\ud83d${odd.replace(/[\\"]/g, "\\$&")}"}`],
  broken: (odd) => ["Broken", `<resData><open>${odd}</resData>`],
};

const oddFrames = fc.tuple(
  fc.constantFrom(...Object.keys(PLACES)),
  fc.array(fc.constantFrom(...UNITS), { minLength: 1, maxLength: 2 }).map((units) => units.join("")),
  fc.constantFrom(...REPEATS),
);
/** A key past DynamoDB's limit, a reference past history's, and events that only their escapes take past an item and SQS. */
const examples = [[["name", "㍿.", 124]], [["handles", "😀", 700]], [["text", "😀", 30_000]], [["text", "😀", 50_000]]];

describe.for(STORES)("%s", (store) => {
  test("an odd frame is acked at once, and its event is whole in the queue, in history and as a dead letter", async () => {
    await using world = await startWorld({ store });
    const { archive, queues } = world.store;
    const property = fc.asyncProperty(oddFrames, async ([place, unit, repeats]) => {
      const { id: messageId } = world.registry.add(...PLACES[place](unit.repeat(repeats)));
      const { acked, error } = await world.poll();
      expect([acked, error]).toEqual([1, undefined]);
      const [queued] = await world.take();
      const event = await unpackEvent(archive, queued.body);
      expect([event.data.message.id, typeof event.data.xml]).toEqual([messageId, "string"]);
      expect(JSON.stringify(await storedEvent(world.store, event.id)) === JSON.stringify(event)).toBe(true);
      for (const { id } of event.data.objects.slice(-1)) {
        expect((await listEvents(world, { object: id }, { limit: 1 })).rows).toMatchObject([{ id: event.id }]);
      }
      const failure = { reason: "HTTP 410", attempts: 1, failedAt: new Date().toISOString() };
      await queues.addDeadLetter("app", { ...queued, ...failure }, queued.messageId);
    });
    await fc.assert(property, { seed: 15, numRuns: 30, examples, endOnFailure: true });
    expect(await queues.depth("dead", "app")).toBe(30);
  });

  test("an event with more than 20,000 objects is in no list of theirs, and is found by each", async () => {
    await using world = await startWorld({ store });
    const names = Array.from({ length: 20_001 }, (_, index) => `<domain>d${index}.example</domain>`);
    world.registry.add("Report", `<resData><report xmlns="urn:example">${names.join("")}</report></resData>`);
    await world.poll();
    const range = { from: "", to: "A", limit: 1 };
    expect(await world.store.history.places({ name: "object#d0.example" }, range)).toEqual([]);
    const rowsOf = async (object) => (await listEvents(world, { object }, { limit: 5 })).rows.length;
    expect(await Promise.all(["d0.example", "d20000.example", "d20001.example"].map(rowsOf))).toEqual([1, 1, 0]);
  });
});

test("the halves of a change that are too large to be in memory together arrive with a warning", async () => {
  await using world = await startWorld();
  const padding = `<!--${"x".repeat(4_000_000)}-->`;
  for (const state of ["before", "after"]) world.registry.add(state, change("a.example", state, "ok") + padding);
  await world.poll();
  const { data } = await unpackEvent(world.store.archive, (await world.take())[1].body);
  expect([data.previous, data.warnings]).toEqual([undefined, [expect.stringContaining("too large to be compared")]]);
});

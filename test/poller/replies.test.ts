import { expect, test } from "vitest";
import { serveFrames } from "../support/registry.ts";
import { startWorld } from "../support/world.ts";

const frame = (code, content = "") =>
  `<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="${code}"><msg>Result</msg></result>${content}</response></epp>`;
const message = (id, content = "<msg>Hello</msg>") => `<msgQ count="1" id="${id}">${content}</msgQ>`;

test.each([
  ["comes under code 1000", frame(1000, message("7")), "7"],
  ["has neither date nor text", frame(1301, '<msgQ count="1" id="7"/>'), "7"],
  ["has markup characters in its id", frame(1301, message("a&amp;&quot;&lt;b&gt;")), 'a&"<b>'],
  [
    "nests a response with an id of its own",
    frame(1301, `${message("7")}<resData><w xmlns="urn:example">${frame(2303, message("8"))}</w></resData>`),
    "7",
  ],
  ["is in Latin-1 under no declaration", Buffer.from(frame(1301, message("7", "<msg>São</msg>")), "latin1"), "7"],
  ["is cut off", frame(1301, message("7")).slice(0, -20), "7"],
  ["is 65 levels deep", frame(1301, `${message("7")}${"<a>".repeat(63)}${"</a>".repeat(63)}`), "7"],
])("a message that %s is stored, and acked under its own id", async (_, served, id) => {
  await using world = await startWorld();
  const acked = serveFrames(world.server, [served]);
  expect(await world.poll()).toMatchObject({ acked: 1, drained: true });
  expect(acked).toEqual([id]);
  expect((await world.queued()).map((event) => event.data.message.id)).toEqual([id]);
});

test.each([frame(1300, '<msgQ count="0"/>'), frame(1300, '<msgQ count="0" id="0"/>'), frame(1000)])(
  "%s is an empty queue",
  async (served) => {
    await using world = await startWorld();
    serveFrames(world.server, [frame(1301, message("7")), served]);
    expect(await world.poll()).toMatchObject({ acked: 1, drained: true });
    expect(world.server.connections).toBe(1);
  },
);

test.each([
  [frame(2201, message("7")), { errorKind: "protocol", resultCode: 2201, error: expect.stringContaining("portal") }],
  [frame(1301, '<msgQ count="1"><msg>No id</msg></msgQ>'), { errorKind: "stuck" }],
  ["<html>Maintenance</html>", { errorKind: "protocol" }],
])("%s fails the run and is not acked", async (served, failure) => {
  await using world = await startWorld();
  const acked = serveFrames(world.server, [served]);
  expect(await world.poll()).toMatchObject({ drained: false, ...failure });
  expect(acked).toEqual([]);
});

test.each([
  ["1300", frame(1300)],
  ["1000 with the next id", frame(1000, '<msgQ count="1" id="2"/>')],
  ["2303 with an undeclared prefix", frame(2303).replace("</result>", "<value><x:poll/></value></result>")],
])("an ack answered with %s is done", async (_, reply) => {
  await using world = await startWorld();
  world.registry.add("one");
  world.registry.add("two");
  world.server.onCommand = ({ verb }, wire) => verb === "ack" && wire.answer() && wire.send(reply);
  expect(await world.poll()).toMatchObject({ acked: 2, drained: true });
  expect((await world.queued()).map((event) => event.data.message.text)).toEqual(["one", "two"]);
});

test.each([
  ["with", (reply) => reply],
  ["without", (reply) => reply.replace(/<clTRID>.*<\/clTRID>/, "")],
])("a repeated ack reply %s clTRID that names the next id does not pass for that message", async (_, alter) => {
  await using world = await startWorld();
  for (const text of ["one", "two", "three"]) world.registry.add(text);
  const answer = (wire) => alter(wire.answer().replace(/id="(\d)"\/>/, (_match, id) => `id="${Number(id) + 1}"/>`));
  world.server.onCommand = ({ verb }, wire) =>
    Array(verb === "ack" && world.registry.queue.length > 1 ? 2 : 1)
      .fill(answer(wire))
      .map(wire.send);
  expect(await world.poll()).toMatchObject({ acked: 3, drained: true });
  expect((await world.queued()).map((event) => event.data.message.text)).toEqual(["one", "two", "three"]);
});

test("a message that a lagging server serves once more is not acked again, since its id may be the next one's", async () => {
  await using world = await startWorld();
  for (const text of ["one", "two", "three"]) world.registry.add(text).id = "1";
  let stale = null;
  world.server.onCommand = ({ verb }, wire) => {
    const { queue } = world.registry;
    if (verb === "ack") [stale] = queue;
    if (verb !== "req" || !stale) return false;
    queue.unshift(stale);
    stale = null;
    return wire.send(wire.answer()) && queue.shift();
  };
  expect(await world.poll()).toMatchObject({ acked: 3, drained: true });
  expect((await world.queued()).map((event) => event.data.message.text)).toEqual(["one", "two", "three"]);
});

test("events keep the registry's order when it serves the newest first and reuses an id", async () => {
  await using world = await startWorld();
  for (const day of [3, 2, 1])
    Object.assign(world.registry.add(`day ${day}`), { id: "1", queuedAt: `2026-01-0${day}T00:00:00Z` });
  await world.runUntilIdle();
  expect(world.receiver.texts()).toEqual(["day 3", "day 2", "day 1"]);
});

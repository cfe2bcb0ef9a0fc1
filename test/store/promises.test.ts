// Parts of the promises and limits in docs/architecture.md that no other test would miss. The figures are written out.
import { createServer } from "node:http";
import { describe, expect, test } from "vitest";
import { replay } from "../../cli/operations/replay.ts";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { splitFrames } from "../../shared/epp/framing.ts";
import { groupOf, packEvent } from "../../shared/store/event-body.ts";
import { positionAt } from "../../shared/store/position.ts";
import { Deadline } from "../../shared/webhook/deadline.ts";
import { exchange } from "../../shared/webhook/request.ts";
import { change, transfer } from "../support/payloads.ts";
import { intercept, startWorld } from "../support/world.ts";

test("a replay keeps the id under which a frame was archived, even if it would get another today", async () => {
  await using world = await startWorld();
  const frame = { account: "main", position: positionAt(new Date(Date.now() - 1000)), eventId: "evt_earlier" };
  await world.store.archive.addFrame(frame, Buffer.from("<epp/>"));
  await Array.fromAsync(replay(world, { since: new Date(0), until: new Date() }, world.work));
  expect(await world.queued()).toMatchObject([{ id: "evt_earlier" }]);
});

describe("in order per object", () => {
  const group = (account, ...ids) => groupOf({ data: { account, objects: ids.map((id) => ({ type: "domain", id })) } });

  test("two accounts' events about one name don't wait for each other", () => {
    expect(group("one", "a.example")).not.toBe(group("two", "a.example"));
  });

  test("events with no object or with several are ordered among themselves", () => {
    expect(group("one", "a.example", "b.example")).toBe(group("one"));
    expect(group("one")).not.toBe(group("one", "a.example"));
  });
});

describe("secrets stay in", () => {
  test("an echoed password, even one that looks like a word", async () => {
    await using world = await startWorld();
    world.secrets.account.password = "marmalade";
    world.server.onCommand = (command, wire) =>
      wire.send(world.registry.response(command, 2005).replace("Error", "Bad value marmalade"));
    expect((await world.poll()).error).toContain("Bad value [redacted]");
  });

  test("an echoed signing secret", async () => {
    await using world = await startWorld();
    world.receiver.onRequest = (_, response) => !response.writeHead(410).end(`not ${world.receiver.signingSecret}`);
    world.registry.add("one");
    await world.runUntilIdle();
    expect(await world.takeLetters()).toMatchObject([{ reason: "HTTP 410: not [redacted]" }]);
  });

  test("the code of a change's first half, which was stored while codes were revealed", async () => {
    await using world = await startWorld({ account: { revealAuthInfo: true } });
    world.registry.add("before", change("a.example", "before", "ok", { authInfo: "open-sesame" }));
    await world.poll();
    world.config.accounts.main.revealAuthInfo = false;
    world.registry.add("after", change("a.example", "after", "serverHold"));
    await world.poll();
    const [, after] = await world.queued();
    expect([after.data.previous.name, JSON.stringify(after).includes("open-sesame")]).toEqual(["a.example", false]);
  });
});

describe("the limit of", () => {
  test("a frame is 16 MiB", async () => {
    const read = (bytes) => {
      const frame = Buffer.alloc(4 + bytes);
      frame.writeUInt32BE(frame.length);
      return Array.fromAsync(splitFrames([frame]), ({ length }) => length);
    };
    expect(await read(16_777_216)).toEqual([16_777_216]);
    await expect(read(16_777_217)).rejects.toThrow("the limit is 16 MiB");
  });

  test("refusals is three", async () => {
    await using world = await startWorld();
    let tries = 0;
    intercept(world.store, ({ call, args }, proceed) => {
      if (call !== "queues.send" || args[1].body.includes("registry.unreadable")) return proceed();
      tries++;
      throw new RangeError("Invalid string length");
    });
    world.registry.add("odd", transfer("a.example"));
    expect([(await world.poll()).acked, tries]).toEqual([1, 3]);
  });

  test("a queued event is 1,000,000 bytes, which leaves room for a dead letter's attributes", async () => {
    const isQueuedWhole = async (bytes) => {
      const event = { id: "evt_1", data: { objects: [], xml: "ü" } };
      event.data.xml += "x".repeat(bytes - Buffer.byteLength(JSON.stringify(event)));
      return !(await packEvent({ keepLargeEvent() {} }, event, "")).body.includes("storedAt");
    };
    expect([await isQueuedWhole(1_000_000), await isQueuedWhole(1_000_001)]).toEqual([true, false]);
  });

  test.for([
    ["64 KiB", (response) => response.end("x".repeat(1_000_000))],
    ["a second after its status, whatever the timeout", (response) => response.write("x")],
  ])("a response is %s", async ([, respond]) => {
    const { port, close } = await listenOnLoopback(createServer((_, response) => respond(response)));
    const request = { url: new URL(`http://127.0.0.1:${port}/`), headers: {}, body: Buffer.from("{}") };
    const { status, body } = await exchange(request, new Deadline(3600)).finally(close);
    // Reading ends with the chunk that passes the limit.
    expect([status, body.length <= 2 * 65_536]).toEqual([200, true]);
  });
});

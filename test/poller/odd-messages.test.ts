import { describe, expect, test } from "vitest";
import { listEvents } from "../../cli/operations/events.ts";
import { breakLease } from "../../shared/store/state.ts";
import { described, transfer } from "../support/payloads.ts";
import { intercept, STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

describe.for(STORES)("two messages that differ only in their code, on %s", (store) => {
  function addTwin({ registry }, code) {
    const message = registry.add("Your transfer code.", described("a.example", code));
    Object.assign(message, { id: "7", queuedAt: "2026-02-01T10:00:00Z" });
  }
  const framesOf = async (world) =>
    Promise.all((await world.archived()).map(async (frame) => String(await world.store.archive.frame(frame))));

  test("are both archived, and are one event", async () => {
    await using world = await startWorld({ store });
    for (const code of ["first-code", "second-code"]) addTwin(world, code);
    expect(await world.poll()).toMatchObject({ acked: 2, drained: true });
    expect(await framesOf(world)).toEqual([
      expect.stringContaining("first-code"),
      expect.stringContaining("second-code"),
    ]);
    expect(await world.queued()).toHaveLength(1);
  });

  test("with revealAuthInfo are both sent, each under an id that it keeps, however short the runs are", async () => {
    await using world = await startWorld({ store, account: { revealAuthInfo: true } });
    await using hidden = await startWorld();
    world.stop.abort();
    for (const code of ["first-code", "second-code", "first-code", "second-code"]) {
      addTwin(world, code);
      expect(await world.poll()).not.toHaveProperty("error");
    }
    const events = await world.queued();
    expect(events.map(({ data }) => data.domain.authInfo)).toEqual(["first-code", "second-code"]);
    expect((await world.archived()).map(({ eventId }) => eventId)).toEqual([...events, ...events].map(({ id }) => id));
    addTwin(hidden, "first-code");
    await hidden.poll();
    expect(events.map(({ id }) => id).indexOf((await hidden.queued())[0].id)).toBe(0);
  });
});

test("a message that is acked twice is archived twice", async () => {
  await using world = await startWorld();
  world.registry.queue.push(world.registry.add("twin"));
  await world.poll();
  expect([world.server.count("ack"), (await world.archived()).length]).toEqual([2, 2]);
});

describe("a frame that fails again and again", () => {
  const refusal = Object.assign(new Error("Invalid characters found."), { name: "InvalidMessageContents" });
  const outage = Object.assign(new Error("Please try again."), { name: "ServiceUnavailable" });
  const failOn = (world, name, fail) =>
    intercept(world.store, ({ call, args }, go) =>
      call === name && JSON.stringify(args).includes("odd.example") ? fail() : go(),
    );
  const LARGE = "x".repeat(70_000);

  test.for(STORES)("for what is in it is stored as unreadable and acked, on %s", async (store) => {
    await using world = await startWorld({ store, endpoints: { app: {}, transfers: { events: ["domain.*"] } } });
    failOn(world, "queues.send", () => Promise.reject(refusal));
    world.registry.add("odd", transfer("odd.example"));
    world.registry.add("next");
    expect(await world.poll()).toMatchObject({ acked: 2, drained: true });
    const [event] = await world.queued();
    expect(event).toMatchObject({ type: "registry.unreadable", data: { message: { id: "1" }, xml: "" } });
    expect(String(await world.store.archive.frame((await world.archived())[0]))).toContain("odd.example");
    expect((await listEvents(world, { type: "registry.unreadable" }, { limit: 5 })).rows).toMatchObject([
      { id: event.id, deliveries: [{ endpoint: "app" }, { endpoint: "transfers", state: "unknown" }] },
    ]);
    expect(world.metric("UnreadableMessages")).toBe(1);
  });

  test.each(["queues.send", "history.add"])("because %s is down stays at the registry, large or not", async (call) => {
    await using world = await startWorld();
    for (const text of ["small", LARGE]) {
      const restore = failOn(world, call, () => Promise.reject(outage));
      world.registry.add(text, transfer("odd.example"));
      for (let run = 0; run < 5; run++) expect(await world.poll()).toMatchObject({ acked: 0, errorKind: "storage" });
      restore();
      await world.poll();
      expect(await world.queued()).toMatchObject([{ type: "domain.transfer.requested" }]);
    }
  });

  test("by killing three runs is stored as unreadable by the fourth", async () => {
    await using world = await startWorld({ endpoints: {} });
    let deaths = 0;
    const dying = Promise.withResolvers();
    failOn(world, "history.add", () => ++deaths && dying.promise);
    world.registry.add(LARGE, transfer("odd.example"));
    const dead = [];
    for (let run = 1; run <= 3; run++) {
      dead.push(world.poll());
      await expect.poll(() => deaths).toBe(run);
      await breakLease(world.store, "main");
    }
    expect(await world.poll()).toMatchObject({ acked: 1, drained: true });
    expect((await listEvents(world, {}, { limit: 5 })).rows).toMatchObject([{ type: "registry.unreadable" }]);
    dying.reject(outage);
    await Promise.all(dead);
  });
});

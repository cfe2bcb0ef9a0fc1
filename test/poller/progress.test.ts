import { expect, test } from "vitest";
import { isLeased, readState, writeState } from "../../shared/store/state.ts";
import { transfer } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { intercept, startWorld } from "../support/world.ts";

test.concurrent.for(STORES)(
  "on %s, the state tells how a run stands, and keeps its lease, clientId and history",
  async (store, { expect }) => {
    await using world = await startWorld({ store });
    const state = () => readState(world.store, "main", "poll");
    await world.poll();
    const { history } = await state();
    await writeState(world.store, "main", "poll", { history, error: "The run before failed." });
    for (const text of ["one", "two", "three"]) world.registry.add(text);
    world.server.onCommand = ({ verb }) => verb === "req" && world.registry.queue.length === 2;
    const run = world.poll();

    const kept = { history, clientId: "registrar", lastGoodPollAt: expect.any(String) };
    await expect.poll(state).toMatchObject({ ...kept, backlog: 2 });
    expect(await state()).not.toHaveProperty("error");
    expect(await world.poll()).toMatchObject({ overlapped: true });

    world.server.halt();
    await expect.poll(state).toMatchObject({ ...kept, error: expect.stringContaining("ECONNREFUSED") });
    expect(isLeased(await state())).toBe(true);

    world.stop.abort();
    await run;
    expect(await state()).toMatchObject(kept);
    expect(isLeased(await state())).toBe(false);
  },
);

test.concurrent("a write of progress that hangs and then fails holds no ack back", async ({ expect }) => {
  await using world = await startWorld();
  for (const text of ["one", "two", "three"]) world.registry.add(text);
  const [begun, outcome] = [Promise.withResolvers(), Promise.withResolvers()];
  intercept(world.store, ({ call }, proceed) => {
    if (call !== "archive.replaceState" || world.server.count("req") === 0) return proceed();
    begun.resolve();
    return outcome.promise;
  });
  world.server.onCommand = ({ verb }) => verb === "ack" && begun.promise;
  const run = world.poll();
  await expect.poll(() => world.server.count("logout")).toBe(1);
  outcome.reject(new Error("out of order"));
  expect(await run).toEqual({ account: "main", acked: 3, drained: true, backlog: 0 });
});

test("the log names the object of a stored message", async () => {
  await using world = await startWorld();
  const domains = ["a", "b", "c"].map((name) => `<domain:name>${name}.example</domain:name>`).join("");
  world.registry.add("one", transfer("shop.example"));
  world.registry.add(
    "three",
    `<resData><list xmlns="urn:example" xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">${domains}</list></resData>`,
  );
  world.registry.add("none");
  await world.poll();
  const objects = world.logs.filter(({ message }) => message === "stored").map(({ object }) => object);
  expect(objects).toEqual(["shop.example", "a.example +2", undefined]);
});

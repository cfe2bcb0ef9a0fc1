import { describe, expect, test } from "vitest";
import { withLetters } from "../../cli/operations/dead-letters.ts";
import { listEvents } from "../../cli/operations/events.ts";
import { resendEvents } from "../../cli/operations/resend.ts";
import { readStatus } from "../../cli/operations/status.ts";
import { runOnce } from "../../infra/local/bridge.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { WHOLE_BRIDGE, writeState } from "../../shared/store/state.ts";
import { later } from "../support/clock.ts";
import { transfer } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const statusOf = (world) => readStatus(world, world.work.onNotice);
const sections = async (world) => (await statusOf(world)).problems.map(({ section }) => section);
const fill = (world, amount) => Array.from({ length: amount }, (_, index) => world.registry.add(`m${index}`));

describe("another client", () => {
  /** It acks each message between our poll request and our ack. */
  const compete = ({ server, registry }) => {
    server.onCommand = ({ verb }) => void (verb === "ack" && registry.queue.shift());
  };

  test.each([false, true])("is noticed across runs, with pipelining %s, and is forgotten later", async (pipelining) => {
    await using world = await startWorld({ account: { pipelining }, endpoints: {} });
    compete(world);
    fill(world, 2);
    await world.poll();
    expect([await sections(world), world.metric("AccountNeedsAttention")]).toEqual([[], 0]);
    fill(world, 1);
    await world.poll();
    expect((await statusOf(world)).problems).toMatchObject([
      { account: "main", section: "another-client-takes-messages", text: expect.stringContaining("3 messages") },
    ]);
    expect([world.metric("AnotherClient"), world.metric("AccountNeedsAttention")]).toEqual([1, 1]);
    expect(await later(61, () => sections(world))).not.toContain("another-client-takes-messages");
  });

  test("is not blamed for a lagging server that answers a second ack with 2303", async () => {
    await using world = await startWorld({ endpoints: {} });
    const [stale] = fill(world, 3);
    let lag = 0;
    let gone = stale;
    world.server.onCommand = (command, wire) => {
      if (command.verb === "ack" && lag === 0 && world.registry.queue.length > 0) {
        [gone] = world.registry.queue;
        lag = 4;
      } else if (lag > 0 && lag-- > 1) {
        world.registry.queue.unshift(gone);
        wire.send(wire.answer());
        return world.registry.queue.shift();
      }
    };
    expect(await world.poll()).toMatchObject({ drained: true });
    expect([world.server.count("ack"), await sections(world)]).toEqual([6, []]);
  });

  test("is not blamed for a stuck message", async () => {
    await using world = await startWorld({ endpoints: {} });
    fill(world, 1);
    world.server.onCommand = (command, wire) =>
      command.verb === "ack" && wire.send(world.registry.response(command, 2303));
    for (let run = 0; run < 3; run++) await world.poll();
    expect(await sections(world)).toEqual(["queue-stuck"]);
  });
});

test("two accounts with one login are a problem and an alarm, until one is paused or has another", async () => {
  await using world = await startWorld({ endpoints: {} });
  const { accounts } = world.config;
  accounts.twin = { ...accounts.main };
  const pollBoth = async () => {
    for (const account of ["main", "twin"]) await localFunctions(world.runtime).poller({ account });
  };
  await pollBoth();
  expect((await statusOf(world)).problems).toMatchObject([
    { account: "main", section: "one-login-two-accounts", text: expect.stringContaining("twin") },
    { account: "twin", section: "one-login-two-accounts" },
  ]);
  expect([world.metric("SharedLogin"), world.metric("AccountNeedsAttention")]).toEqual([1, 1]);
  accounts.twin.paused = true;
  expect(await sections(world)).toEqual([]);
  accounts.twin.paused = false;
  world.registry.credentials.clientId = world.secrets.account.clientId = "another";
  await world.poll();
  expect(await sections(world)).toEqual([]);
});

describe.for(STORES)("a renamed endpoint on %s", (store) => {
  /** `old` has a dead letter and two waiting events about one domain. */
  async function renamed() {
    const world = await startWorld({ store, endpoints: { old: {}, app: { paused: true, events: ["bridge.test"] } } });
    world.receiver.onRequest = () => 410;
    world.registry.add("one", transfer("a.example"));
    await world.runUntilIdle();
    world.receiver.onRequest = undefined;
    for (const text of ["two", "three"]) world.registry.add(text, transfer("a.example"));
    await world.poll();
    world.config.endpoints = { app: { ...world.config.endpoints.app, paused: false, events: undefined } };
    return world;
  }
  const act = (world, choice, use) => withLetters(world, { ids: [], ...choice }, world.work, use);

  test("shows in status and the alarms, and its events can be moved in their order", async () => {
    await using world = await renamed();
    expect(await statusOf(world)).toMatchObject({
      endpoints: [{ endpoint: "app" }, { endpoint: "old", state: "removed", waiting: 2, deadLetters: 1 }],
      problems: [{ endpoint: "old", section: "events-left-behind" }],
    });
    await world.poll();
    expect(world.metric("EventsLeftBehind")).toBe(3);

    const [letter] = await act(world, {}, async ({ letters }) => letters);
    expect([letter.endpoint, world.notices]).toEqual(["old", [expect.stringContaining("2 waiting events")]]);
    await expect(resendEvents(world, [letter.id])).rejects.toThrow("was for old, no longer configured");
    const redrive = (held) => held.redrive(() => undefined);
    await expect(act(world, { ids: [letter.id] }, redrive)).rejects.toThrow("--to");

    await act(world, { endpoint: "old", to: "app", takesWaiting: true }, redrive);
    await world.runUntilIdle();
    expect([world.receiver.texts(), await sections(world)]).toEqual([["one", "two", "three"], []]);
    for (const { deliveries } of (await listEvents(world, {}, { limit: 3 })).rows)
      expect(deliveries).toMatchObject([{ state: "delivered" }, { state: "discarded", outcome: "Moved to app." }]);
  });

  test("can be discarded whole, but not while the bridge still has it", async () => {
    await using world = await renamed();
    const discard = (bridge) => act(bridge, { endpoint: "old", takesWaiting: true }, (held) => held.discard());
    const deployed = { ...world.config, endpoints: { old: world.config.endpoints.app } };
    await expect(discard({ ...world, deployedConfig: async () => deployed })).rejects.toThrow("Apply");
    await discard(world);
    expect(await sections(world)).toEqual([]);
  });
});

test("the rows show what is deployed, and a file that differs is a problem that names no value", async () => {
  await using world = await startWorld();
  await world.poll();
  const deployedConfig = async () => (await world.functions.poller({ action: "settings" })).config;
  expect(await sections({ ...world, deployedConfig })).toEqual([]);
  const config = structuredClone(world.config);
  config.accounts.main.paused = true;
  config.endpoints.crm = config.endpoints.app;
  expect(await statusOf({ ...world, config, deployedConfig })).toMatchObject({
    accounts: [{ state: "ok", paused: false }],
    endpoints: [{ endpoint: "app" }],
    problems: [
      {
        text: "The settings are not in force: The configuration differs in accounts.main.paused, endpoints.crm.",
        nextStep: expect.stringContaining("cdk deploy"),
      },
    ],
  });
});

test.each([
  ["service", /^Start it with "sudo systemctl start epp-bridge"\.$/],
  ["command", /^Start it with "epp-bridge run --data-dir data"/],
])("a stopped bridge that was a %s is started that way again", async (startedAs, advice) => {
  await using world = await startWorld();
  await writeState(world.store, WHOLE_BRIDGE, "settings", { startedAs });
  const [{ nextStep }] = (await statusOf({ ...world, dataDir: "data", isRunning: () => false })).problems;
  expect(nextStep).toMatch(advice);
});

test("a broken secret is not laid at the receiver's door", async () => {
  await using world = await startWorld();
  world.secrets.endpoint = { signingSecrets: ["nonsense"] };
  world.registry.add("one");
  const running = world.runUntilIdle();
  await expect
    .poll(async () => (await statusOf(world)).problems)
    .toMatchObject([{ endpoint: "app", nextStep: expect.stringMatching(/^Mend the secrets file/) }]);
  world.stop.abort();
  await running;
});

test("a pause that the receiver asked for is named, and is no stall", async () => {
  await using world = await startWorld({ endpoints: { app: { retry: {} } } });
  world.receiver.onRequest = (_, response) => response.setHeader("retry-after", "800") && 429;
  world.registry.add("one");
  expect(await runOnce(world.runtime)).toEqual([]);
  const { endpoints, problems } = await later(12, () => statusOf(world));
  expect([endpoints[0].state, problems.at(-1).nextStep]).toEqual([
    "failing",
    expect.stringContaining(`asked for a pause until ${endpoints[0].retryAfter}`),
  ]);
});

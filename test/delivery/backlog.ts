// Waiting events on a false clock. Each batch goes to a new handler, which knows only what is stored.
import { expect, onTestFinished, vi } from "vitest";
import { localFunctions } from "../../infra/local/functions.ts";
import { toRecord } from "../../shared/store/aws/messages.ts";
import { transfer } from "../support/payloads.ts";
import { intercept, startWorld } from "../support/world.ts";

export const retry = { windowSeconds: 200, minDelaySeconds: 10, maxDelaySeconds: 900 };

export async function startBacklog(domains, { store, endpoints = { app: { retry } } } = {}) {
  const world = await startWorld({ store, endpoints });
  for (let index = 0; index < domains; index++) world.registry.add("transfer", transfer(`d${index}.example`));
  await world.poll();
  const { handBack } = world.store.queues;
  const handedBack = [];
  intercept(world.store, ({ call, args: [, events, seconds] }, proceed) => {
    if (call === world.failingCall) throw new Error("The store is down");
    return call === "queues.handBack" ? handedBack.push(...events.map((event) => ({ event, seconds }))) : proceed();
  });
  const now = Date.now;
  let skippedMs = 0;
  const clock = vi.spyOn(Date, "now").mockImplementation(() => now() + skippedMs);
  vi.stubGlobal(
    "Date",
    class extends Date {
      constructor(...args) {
        super(...(args.length ? args : [Date.now()]));
      }
    },
  );
  onTestFinished(() => [vi.unstubAllGlobals(), clock.mockRestore()]);

  async function invoke(events, endpoint = "app") {
    const Records = events.map((event) => toRecord(event, world.config.name, endpoint));
    const { batchItemFailures } = await localFunctions(world.runtime).delivery({ Records });
    return events.filter(({ messageId }) => !batchItemFailures.some((each) => each.itemIdentifier === messageId));
  }
  /** After this many seconds, each event comes up once. Gives the delays of those that stay. */
  async function round(afterSeconds = 0) {
    skippedMs += afterSeconds * 1000;
    await handBack(
      "app",
      handedBack.splice(0).map(({ event }) => event),
      0,
    );
    for (;;) {
      const events = await world.store.queues.receive("app", 10);
      if (events.length === 0) break;
      await world.store.queues.remove("app", await invoke(events));
    }
    return handedBack.map(({ seconds }) => seconds);
  }
  const answer = (status, retryAfter) => {
    world.receiver.onRequest = (_, response) =>
      (retryAfter && response.setHeader("retry-after", retryAfter) && status) || status;
  };
  return Object.assign(world, { handedBack, invoke, round, answer });
}

export async function expectRetriesKept(domains, store) {
  await using world = await startBacklog(domains, { store });
  for (const [index, status] of [429, 503].entries()) {
    world.answer(status, "120");
    const delays = await world.round(index * 121);
    expect(world.receiver.requests).toHaveLength(10 * (index + 1));
    expect(delays.filter((seconds) => seconds > 60 && seconds <= 120)).toHaveLength(domains);
  }

  // They have been received twice, and their window of 200 s is over by the clock.
  const tried = new Set(world.receiver.requests.map(({ event }) => event.id));
  world.answer(500);
  await world.round(121);
  const waited = world.handedBack.filter(({ event }) => !tried.has(JSON.parse(event.body).id));
  expect(waited.map(({ seconds }) => seconds)).toEqual(Array(domains - tried.size).fill(retry.minDelaySeconds));
  expect(await world.store.history.deliveries(JSON.parse(waited[0].event.body).id)).toMatchObject([{ attempts: 1 }]);
}

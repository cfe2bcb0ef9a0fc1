// A receiver's Retry-After holds for its endpoint.
import { expect, test } from "vitest";
import { runEventSource } from "../../infra/local/event-source.ts";
import { extendPause, pausedUntil } from "../../shared/store/pause.ts";
import { MAX_RECEIVE_COUNT } from "../../shared/store/queues.ts";
import { expectRetriesKept, retry, startBacklog } from "./backlog.ts";

test("events wait out two pauses, and keep all their retries", () => expectRetriesKept(30, "sqlite"));

test("an event's own refusals still use up its window, and its dead letter counts only those", async () => {
  await using world = await startBacklog(1);
  await extendPause(world.store, "app", Date.now() + 500_000);
  await world.round();
  world.answer(429, "120");
  expect([await world.round(501), await world.round(121), await world.round(121)]).toEqual([[120], [120], []]);
  expect(await world.takeLetters()).toMatchObject([{ attempts: 3 }]);
});

test("a short pause is spent in the invocation, and costs no receive", async () => {
  await using world = await startBacklog(1);
  const until = Date.now() + 300;
  await extendPause(world.store, "app", until);
  expect(await world.round()).toEqual([]);
  expect(world.receiver.requests[0].at).toBeGreaterThanOrEqual(until);
});

test("pauses without end never bring an event to the backstop, nor let SQS drop it", async () => {
  await using world = await startBacklog(1);
  const [event] = await world.take();
  let [receiveCount, ageSeconds] = [0, 0];
  world.store.archive.state = async () => ({ bytes: JSON.stringify({ until: new Date(Date.now() + 40_000) }) });
  while (
    (await world.invoke([{ ...event, receiveCount: ++receiveCount, queuedAt: Date.now() - ageSeconds * 1000 }]))
      .length === 0
  ) {
    expect(receiveCount).toBeLessThan(MAX_RECEIVE_COUNT);
    ageSeconds += world.handedBack.pop().seconds;
  }
  expect(ageSeconds / 86_400).toBeCloseTo(13, 1);
  expect(await world.takeLetters()).toMatchObject([{ reason: expect.stringContaining("still asks for a pause") }]);
});

test.each([
  [429, undefined, 0],
  [500, "120", 0],
  [429, "-5", 0],
  [503, "99999999999999999999", retry.maxDelaySeconds],
])("%i with Retry-After: %s makes a pause of %i s", async (status, retryAfter, seconds) => {
  await using world = await startBacklog(1);
  world.answer(status, retryAfter);
  await world.round();
  expect(Math.max(0, (await pausedUntil(world.store, "app")) - Date.now()) / 1000).toBeCloseTo(seconds, -2);
});

test("of two pauses at once the longer holds, and only for its endpoint", async () => {
  await using world = await startBacklog(1, { endpoints: { app: {}, other: {} } });
  const until = Date.now() + 500_000;
  await Promise.all([until - 1000, until, until - 2000].map((each) => extendPause(world.store, "other", each)));
  expect([await pausedUntil(world.store, "other"), await world.round()]).toEqual([until, []]);
});

test("a store that can't tell of a pause holds back no delivery", async () => {
  await using world = await startBacklog(1);
  world.failingCall = "archive.state";
  expect([await world.round(), world.receiver.accepted.length]).toEqual([[], 1]);
  expect(world.logs).toContainEqual(expect.objectContaining({ level: "warn", message: "pause not read" }));
});

test("a run until the queue is empty ends at a pause", async () => {
  await using world = await startBacklog(70);
  world.answer(429, "120");
  await runEventSource(world.runtime, world.functions, "app", world.stop.signal, true);
  expect(world.handedBack.length).toBeLessThanOrEqual(50);
});

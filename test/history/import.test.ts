import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SavedFrames } from "../../cli/logs/saved-frames.ts";
import { lacksEarlierEvents } from "../../cli/operations/coverage.ts";
import { importMessages } from "../../cli/operations/import-messages.ts";
import { replay } from "../../cli/operations/replay.ts";
import { searchHistory, storedEvent } from "../../cli/operations/search.ts";
import { readStatus } from "../../cli/operations/status.ts";
import { timeOfPosition } from "../../shared/store/position.ts";
import { poll } from "../decode/frames.ts";
import { makeFolder } from "../support/cli.ts";
import { logOf, PASSWORD, session } from "../support/logs.ts";
import { change, transfer } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const daysAgo = (days) => new Date(Math.floor(Date.now() / 1000) * 1000 - days * 86_400_000);
const message = (id, time, payload = "") =>
  poll({ id, qDate: time.toISOString() }).replace("<resData></resData><extension></extension>", payload);

async function importLog(world, log) {
  using folder = makeFolder();
  folder.write("log", log);
  const messages = new SavedFrames(world.work).in([join(folder.path, "log")]);
  return await importMessages(world, { account: "main", clientId: "gaining", messages }, world.work);
}

async function entries(world, search = {}) {
  return (await Array.fromAsync(searchHistory(world, search))).flatMap(({ found }) => found.map(({ entry }) => entry));
}

describe.for(STORES)("on %s", (store) => {
  test("messages are imported once, under their dates, and only replay sends them", async () => {
    await using world = await startWorld({ store });
    world.registry.add("Polled", transfer("polled.example"));
    await world.runUntilIdle();
    const polled = (await world.store.archive.frame((await world.archived())[0])).toString();
    const [early, late] = [daysAgo(80), daysAgo(3)];
    const away = message("1", early, transfer("a.example"));
    const halves = [change("b.example", "before", "ok"), change("b.example", "after", "serverHold")];
    const log = logOf(session([away, away, ...halves.map((half, at) => message(`${9 - at}`, late, half)), polled]));

    expect(await importLog(world, log)).toEqual({ messages: 5, imported: 3, known: 2, tooOld: 0 });
    expect(await importLog(world, log)).toEqual({ messages: 5, imported: 0, known: 5, tooOld: 0 });
    const [, after, before, first] = await entries(world);
    expect([first, before, after].map(({ type, position }) => [type, timeOfPosition(position)])).toEqual([
      ["domain.transfer.requested", early],
      ["domain.before_change", late],
      ["domain.updated", late],
    ]);
    expect((await storedEvent(world.store, after.id)).data.diff.statuses.added).toEqual(["serverHold"]);
    const frames = await Promise.all((await world.archived()).map((each) => world.store.archive.frame(each)));
    expect(frames).toHaveLength(4);
    expect(frames.join()).not.toContain(PASSWORD);
    expect(await world.store.queues.depth("events", "app")).toBe(0);
    expect((await readStatus(world, () => {})).problems).toEqual([]);
    expect(await lacksEarlierEvents(world)).toBe(false);

    await Array.fromAsync(replay(world, { since: daysAgo(89), until: daysAgo(1), object: "b.example" }, world.work));
    await world.runUntilIdle();
    const sent = world.receiver.requests.slice(1).map(({ event }) => event);
    expect(sent.at(-1)).toEqual(await storedEvent(world.store, after.id));
    expect(await world.store.history.deliveries(after.id)).toMatchObject([{ state: "delivered", attempts: 1 }]);
    expect(await world.store.history.deliveries(first.id)).toMatchObject([{ state: "unknown", attempts: 0 }]);
  });

  test("a message that was imported but never acked is sent when it is polled", async () => {
    await using world = await startWorld({ store });
    world.registry.add("Waiting", transfer("a.example"));
    const frame = world.registry.answer({ loggedIn: true }, { verb: "req" });
    const dated = logOf([frame], (text) => `${daysAgo(1).toISOString()} ${text}`);
    world.config.archiveDays = 36_500;
    expect(await importLog(world, dated)).toMatchObject({ imported: 1 });
    await world.runUntilIdle();
    const [{ id }, ...others] = await entries(world);
    expect([others, world.receiver.requests.map(({ event }) => event.id)]).toEqual([[], [id]]);
  });
});

test("what history would not keep is left out, with the setting that keeps it", async () => {
  await using world = await startWorld();
  const log = logOf([365, 89.5, 88].map((days) => message(`${days}`, daysAgo(days))));
  expect(await importLog(world, log)).toMatchObject({ imported: 1, tooOld: 2, archiveDaysNeeded: 396 });
  world.config.archiveDays = 396;
  expect(await importLog(world, log)).toMatchObject({ imported: 2, known: 1, tooOld: 0 });
  expect(await entries(world)).toHaveLength(3);
});

test("a message without a date takes its line's, and none lies in the future", async () => {
  await using world = await startWorld();
  const time = daysAgo(5);
  const frames = [poll().replace(/<qDate>.*<\/qDate>/, ""), message("2", daysAgo(-5))];
  await importLog(
    world,
    logOf(frames, (frame) => `${time.toISOString()} ${frame}`),
  );
  const [ahead, dateless] = (await entries(world)).map(({ position }) => timeOfPosition(position));
  expect(dateless).toEqual(time);
  expect(ahead.getTime()).toBeLessThanOrEqual(Date.now());
});

test("an import that failed half-way is finished by the next", async () => {
  await using world = await startWorld();
  const log = logOf(["1", "2", "3"].map((id) => message(id, daysAgo(2))));
  const history = { ...world.store.history, add: () => Promise.reject(new Error("Disk full")) };
  await expect(importLog({ ...world, store: { ...world.store, history } }, log)).rejects.toThrow("Disk full");
  expect(await importLog(world, log)).toMatchObject({ imported: 3 });
  expect([(await world.archived()).length, (await entries(world)).length]).toEqual([3, 3]);
});

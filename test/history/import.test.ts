import { join } from "node:path";
import { ScanCommand } from "@aws-sdk/client-dynamodb";
import { describe, expect, test } from "vitest";
import { SavedFrames } from "../../cli/logs/saved-frames.ts";
import { lacksEarlierEvents } from "../../cli/operations/coverage.ts";
import { showEvent } from "../../cli/operations/events.ts";
import { importMessages } from "../../cli/operations/import-messages.ts";
import { replay } from "../../cli/operations/replay.ts";
import { searchHistory, storedEvent } from "../../cli/operations/search.ts";
import { readStatus } from "../../cli/operations/status.ts";
import { timeOfPosition } from "../../shared/store/position.ts";
import { readState, WHOLE_BRIDGE, writeState } from "../../shared/store/state.ts";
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

    expect(await importLog(world, log)).toEqual({ messages: 5, imported: 3, known: 2 });
    expect(await importLog(world, log)).toEqual({ messages: 5, imported: 0, known: 5 });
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

test("a year is shown under its dates, and kept for archiveDays from the import, while what was polled expires", async () => {
  await using world = await startWorld();
  world.registry.add("Polled");
  await world.poll();
  await importLog(world, logOf([365, 89.5, 2].map((days) => message(`${days}`, daysAgo(days)))));
  const countAfter = async (days) => {
    await world.store.dataDir.expire(undefined, Date.now() + days * 86_400_000);
    return (await entries(world)).length;
  };
  expect([await countAfter(0), await countAfter(89)]).toEqual([4, 4]);
  expect(await showEvent(world, (await entries(world)).at(-1).id)).toMatchObject({
    event: { data: { message: { id: "365" } } },
  });
  // As if it had been imported a month after the poll.
  const imports = await readState(world.store, WHOLE_BRIDGE, "imports");
  await writeState(world.store, WHOLE_BRIDGE, "imports", { ...imports, at: daysAgo(-30).toISOString() });
  expect([await countAfter(91), await countAfter(121)]).toEqual([3, 0]);
});

test("in DynamoDB, no item of an old message expires before its import does, also after a replay", async () => {
  await using world = await startWorld({ store: "aws" });
  await importLog(world, logOf([message("1", daysAgo(365), transfer("a.example"))]));
  await Array.fromAsync(replay(world, { since: daysAgo(400), until: daysAgo(1) }, world.work));
  await importLog(world, logOf([message("2", daysAgo(89))]));
  const { Items } = await world.store.clients.dynamo.send(new ScanCommand({ TableName: "epp-bridge-history" }));
  const days = Items.filter(({ pk }) => pk.S !== "activity").map(
    ({ expiresAt }) => (expiresAt.N * 1000 - Date.now()) / 86_400_000,
  );
  expect([(await entries(world)).length, new Set(days.map(Math.round))]).toEqual([2, new Set([90])]);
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

// What DynamoDB does and the emulator does not by itself, and what the look-ups cost there.
import pMap from "p-map";
import { expect, test } from "vitest";
import { withLetters } from "../../cli/operations/dead-letters.ts";
import { listEvents, showEvent } from "../../cli/operations/events.ts";
import { readStatus } from "../../cli/operations/status.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { newStep } from "../../shared/history/history.ts";
import { END_OF_TIME, nextPosition } from "../../shared/store/position.ts";
import { transfer } from "../support/payloads.ts";
import { interceptSdk } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const numbers = (amount) => Array.from({ length: amount }, (_, index) => index);
const description = { type: "domain.updated", account: "main", objects: [], objectCount: 0, summary: "" };
const entry = (id, lists) => ({ id, position: nextPosition(), description, body: "{}", lists, states: [] });

test("the look-ups take as many requests in a full table as in a small one, and none is a Scan", async () => {
  await using world = await startWorld({ store: "aws" });
  world.registry.add("one", transfer("a.example"));
  world.receiver.onRequest = () => 410;
  await world.runUntilIdle();
  const [{ event }] = world.receiver.requests;
  async function addWaiting(amount, prefix) {
    const add = (index) => {
      const other = {
        ...event,
        id: `evt_${prefix}${index}`,
        data: { ...event.data, objects: [{ type: "domain", id: `${index}.example` }] },
      };
      return addEntry(world.store, {
        event: other,
        queued: { body: JSON.stringify(other), position: nextPosition() },
        endpoints: ["app"],
      });
    };
    await pMap(numbers(amount), add, { concurrency: 8 });
  }
  const lookUps = {
    list: () => listEvents(world, { object: "a.example" }, { limit: 50 }),
    show: () => showEvent(world, event.id),
    letter: () => withLetters(world, { ids: [event.id] }, world.work, async () => undefined),
    status: () => readStatus(world, world.work.onNotice),
  };
  async function requests() {
    const made = {};
    for (const [name, lookUp] of Object.entries(lookUps)) {
      made[name] = { commands: [], items: 0 };
      const restore = interceptSdk(world.store, async ({ command, input }, send) => {
        const result = await send();
        if (input.TableName || input.RequestItems) made[name].commands.push(command);
        made[name].items += result.output.ScannedCount ?? 0;
        return result;
      });
      await lookUp();
      restore();
      made[name].commands.sort();
    }
    return made;
  }
  await addWaiting(3, "few");
  // Only the first status reads the event that failed last, to mask its codes.
  expect((await requests()).status.commands).toHaveLength(5);
  const small = await requests();
  await addWaiting(150, "many");
  expect(await requests()).toEqual(small);
  const counts = Object.entries(small).map(([name, { commands }]) => [name, commands.length]);
  expect(Object.fromEntries(counts)).toEqual({ list: 4, show: 4, letter: 0, status: 4 });
  expect(new Set(Object.values(small).flatMap(({ commands }) => commands))).toEqual(new Set(["Query", "BatchGetItem"]));
});

test("what a batch leaves unprocessed is sent again, and a short page is not the end", async () => {
  await using world = await startWorld({ store: "aws" });
  const { history, address } = world.store;
  interceptSdk(world.store, async ({ command, input }, send) => {
    const requests = input.RequestItems?.[address.table];
    const left = (requests?.Keys ?? requests)?.splice(2) ?? [];
    if (command === "Query") input.Limit = 2;
    const { output } = await send();
    if (left.length === 0) return { output };
    return {
      output: {
        ...output,
        UnprocessedItems: { [address.table]: left },
        UnprocessedKeys: { [address.table]: { Keys: left } },
      },
    };
  });
  const ids = numbers(5).map((index) => `evt_${index}`);
  for (const id of ids) await history.add(entry(id, ["a", "b", "c", "d", "e"]));
  expect(await history.places({ name: "e" }, { from: "", to: END_OF_TIME, limit: 50 })).toHaveLength(5);
  expect(await history.entries(ids)).toHaveLength(5);
});

test("a batch that is throttled whole is sent again, and a throttled hourly count fails no write", async () => {
  await using world = await startWorld({ store: "aws" });
  let throttled = 2;
  interceptSdk(world.store, ({ command, input }, send) => {
    const isHit = input.Key?.pk.S === "activity" || (command === "BatchWriteItem" && throttled-- > 0);
    return isHit ? Promise.reject(Object.assign(new Error("Slow down"), { name: "ThrottlingException" })) : send();
  });
  await world.store.history.add(entry("evt_1", ["all"]));
  expect(await world.store.history.places({ name: "all" }, { from: "", to: END_OF_TIME, limit: 5 })).toHaveLength(1);
});

test("every item of an event expires after archiveDays, and only an endpoint's health stays", async () => {
  await using world = await startWorld({ store: "aws" });
  const expiries = new Map();
  interceptSdk(world.store, ({ command, input }, send) => {
    if (command === "UpdateItem")
      expiries.set(`${input.Key.pk.S} ${input.Key.sk.S}`, input.ExpressionAttributeValues[":expiresAt"]?.N);
    for (const { PutRequest } of command === "BatchWriteItem" ? Object.values(input.RequestItems)[0] : []) {
      expiries.set(PutRequest.Item.pk.S + PutRequest.Item.sk.S, PutRequest.Item.expiresAt.N);
    }
    return send();
  });
  const event = entry("evt_1", ["all"]);
  await world.store.history.add(event);
  await world.store.history.record([newStep(event, "delivered", { kind: "attempt", endpoint: "app" })]);
  expect(expiries.get("endpoint#app health")).toBeUndefined();
  expiries.delete("endpoint#app health");
  const days = Array.from(expiries.values(), (seconds) => Math.round((seconds - Date.now() / 1000) / 86_400));
  expect(new Set(days)).toEqual(new Set([90]));
});

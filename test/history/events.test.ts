// What the `events` commands, `dlq` and `replay` do with history, on both stores.
import { describe, expect, test } from "vitest";
import { lacksEarlierEvents } from "../../cli/operations/coverage.ts";
import { withLetters } from "../../cli/operations/dead-letters.ts";
import { entryOf, frameOf, listEvents, showEvent } from "../../cli/operations/events.ts";
import { indexAccount } from "../../cli/operations/index-archive.ts";
import { replay } from "../../cli/operations/replay.ts";
import { resendEvents } from "../../cli/operations/resend.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { readState, writeState } from "../../shared/store/state.ts";
import { later } from "../support/clock.ts";
import { bulk, change, transfer } from "../support/payloads.ts";
import { intercept, STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const numbers = (amount) => Array.from({ length: amount }, (_, index) => index);
const list = async (world, search = {}) => (await listEvents(world, search, { limit: 1000 })).rows;
const namesIn = (rows) => rows.map(({ objects }) => objects[0]?.id);

async function replayed(world, request) {
  const range = { since: new Date(Date.now() - 3_600_000), until: new Date(Date.now() + 1000) };
  return (await Array.fromAsync(replay(world, { ...range, ...request }, world.work))).flat();
}

/** As the first release would: the frames are archived and queued, and history knows nothing. */
async function pollWithoutHistory(world) {
  const restore = intercept(world.store, ({ call }, proceed) => (call === "history.add" ? undefined : proceed()));
  await world.poll();
  restore();
  const { history: _, ...state } = await readState(world.store, "main", "poll");
  await writeState(world.store, "main", "poll", state);
}

/** The frames that `work` reads from the archive. */
async function framesRead(world, work) {
  let read = 0;
  const restore = intercept(world.store, ({ call }, proceed) => {
    if (call === "archive.frame") read++;
    return proceed();
  });
  const result = await work();
  restore();
  return [result, read];
}

const naming = (names) =>
  `<resData><suspData xmlns="http://www.nominet.org.uk/epp/xml/std-notifications-1.2"><domainListData noDomains="${names.length}">${names.map((name) => `<domainName>${name}</domainName>`).join("")}</domainListData></suspData></resData>`;

test.for([false, true])(
  "with revealAuthInfo %s, a summary quotes an unknown message, less its code",
  async (revealAuthInfo) => {
    await using world = await startWorld({ account: { revealAuthInfo } });
    for (const text of ["Good morning.", "Your auth code is Hush-4711"]) world.registry.add(text);
    await world.poll();
    const masked = 'The registry sent a message: "Your auth code is [redacted]"';
    expect(await list(world)).toMatchObject([
      { summary: masked },
      { summary: 'The registry sent a message: "Good morning."' },
    ]);

    const asOnceStored = (entry) => ({ ...entry, summary: masked.replace("[redacted]", "Hush-4711") });
    intercept(world.store, async ({ call }, proceed) =>
      call === "history.entries" ? (await proceed()).map(asOnceStored) : proceed(),
    );
    expect((await list(world))[0].summary).toBe(masked);
  },
);

describe.for(STORES)("on %s", (store) => {
  test("a pasted name is looked up in its object's list", async () => {
    await using world = await startWorld({ store });
    for (const name of ["shop.example", "xn--mnchen-3ya.example"]) world.registry.add("x", transfer(name));
    await world.poll();
    expect(namesIn(await list(world, { object: " https://shop.example/ " }))).toEqual(["shop.example"]);
    expect(namesIn(await list(world, { object: "*münchen*" }))).toEqual(["xn--mnchen-3ya.example"]);
  });

  test("each filter finds its events, newest first, and an event shows what each endpoint answered", async () => {
    const endpoints = { app: { events: ["domain.*"] }, billing: { events: ["*.approved"] } };
    await using world = await startWorld({ store, endpoints });
    world.registry.add("one", transfer("a.example"));
    world.registry.add("two", transfer("xn--bcher-kva.example", "clientApproved"));
    world.registry.add("Good morning.");
    const answers = [503];
    world.receiver.onRequest = ({ url, event }) => {
      if (url.endsWith("billing")) return 410;
      return event.data.message.text === "one" ? answers.shift() : 200;
    };
    await world.runUntilIdle();

    const [unwanted, two, one] = await list(world);
    expect(two).toMatchObject({
      type: "domain.transfer.approved",
      account: "main",
      summary: expect.stringContaining("xn--bcher-kva.example"),
      deliveries: [
        { endpoint: "app", state: "delivered", attempts: 1, outcome: "HTTP 200", lastAttemptAt: expect.any(String) },
        { endpoint: "billing", state: "dead", attempts: 1, outcome: "HTTP 410" },
      ],
    });
    for (const [search, rows] of [
      [{ object: "Bücher.example." }, [two]],
      [{ object: "A.*" }, [one]],
      [{ object: "a.example", state: "dead" }, []],
      [{ type: "domain.transfer.*" }, [two, one]],
      [{ type: "domain.*", account: "main" }, [two, one]],
      [{ endpoint: "billing" }, [two]],
      [{ state: "delivered" }, [two, one]],
      [{ state: "dead", endpoint: "app" }, []],
      [{ state: "dead" }, [two]],
      [{ state: "unwanted" }, [unwanted]],
      [{ since: new Date(two.receivedAt), until: new Date(unwanted.receivedAt) }, [two]],
    ]) {
      expect(await list(world, search), JSON.stringify(search)).toEqual(rows);
    }
    expect(await showEvent(world, one.id)).toEqual({
      ...one,
      event: world.receiver.accepted.find(({ id }) => id === one.id),
      attempts: [
        {
          endpoint: "app",
          at: expect.any(String),
          ms: expect.any(Number),
          outcome: "HTTP 503",
          status: 503,
          response: "refused with 503",
          cause: "receiver",
          retryInSeconds: 1,
        },
        {
          endpoint: "app",
          at: one.deliveries[0].lastAttemptAt,
          ms: expect.any(Number),
          outcome: "HTTP 204",
          status: 204,
        },
      ],
      actions: [],
    });

    world.config.archiveDays = 0;
    expect(await list(world)).toEqual([]);
    await expect(showEvent(world, one.id)).rejects.toThrow("History has no event");
  });

  test("pages join without a gap or a repeat, also when a page ends by what it has looked at", async () => {
    await using world = await startWorld({ store, endpoints: { app: {}, billing: {} } });
    for (const index of numbers(12)) world.registry.add("", transfer(`${index % 4 ? "d" : "rare"}${index}.example`));
    await world.poll();
    async function pages(search, request) {
      const all = [await listEvents(world, search, request)];
      while (all.at(-1).next) all.push(await listEvents(world, search, { ...request, before: all.at(-1).next }));
      return all.map(({ rows }) => namesIn(rows));
    }
    expect((await pages({ state: "waiting" }, { limit: 5 })).flat()).toEqual(namesIn(await list(world)));
    expect(await pages({ object: "rare*" }, { limit: 5, maxExamined: 5 })).toEqual([
      ["rare8.example"],
      ["rare4.example"],
      ["rare0.example"],
    ]);
  });

  test("a message that is polled twice is one entry, with the frame of the poll that stored one", async () => {
    await using world = await startWorld({ store });
    world.registry.add("one", transfer("a.example"));
    const restore = intercept(world.store, ({ call }, proceed) =>
      call === "archive.addFrame" ? Promise.reject(new Error("down")) : proceed(),
    );
    await world.poll();
    restore();
    await world.runUntilIdle();
    const rows = await list(world);
    expect(rows).toMatchObject([{ deliveries: [{ state: "delivered", attempts: 1 }] }]);
    expect((await showEvent(world, rows[0].id)).event).toEqual(world.receiver.accepted[0]);
    expect(String(await frameOf(world.store, await entryOf(world, rows[0].id)))).toContain("<name>a.example</name>");
    expect(await replayed(world, { object: "a.example", dryRun: true })).toHaveLength(1);
  });

  // The emulator is slow, and 600 are already many batches. Past 20,000 they are not listed one by one.
  test.for(store === "aws" ? [600, 20_001] : [10_000, 20_001])(
    "an event that names %i domains is found by each",
    async (amount) => {
      await using world = await startWorld({ store });
      const names = numbers(amount).map((index) => `d${index}.example`);
      world.registry.add("Many domains.", naming(names));
      await world.poll();
      for (const object of [names[0], names[100], names.at(-1), `d${amount - 1}.*`]) {
        expect((await list(world, { object })).map(({ objects }) => objects.length)).toEqual([amount]);
      }
      expect(await list(world, { object: "other.example" })).toEqual([]);
    },
  );

  test("redrive, discard, replay and resend show, and resend sends the same bytes whatever became of them", async () => {
    await using world = await startWorld({ store, endpoints: { app: {}, crm: { events: ["account.*"] } } });
    world.registry.add("large", bulk(200_000));
    world.receiver.onRequest = () => 410;
    await world.runUntilIdle();
    const [{ id }] = await list(world);
    const states = async () =>
      (await showEvent(world, id)).deliveries.map(({ endpoint, state }) => `${endpoint} ${state}`);
    await withLetters(world, { ids: [id] }, world.work, (held) => held.redrive(() => undefined));
    expect(await states()).toEqual(["app waiting"]);
    await world.runUntilIdle();
    await withLetters(world, { ids: [] }, world.work, (held) => held.discard());
    expect(await states()).toEqual(["app discarded"]);

    world.receiver.onRequest = undefined;
    await expect(resendEvents(world, [id, "evt_none"])).rejects.toThrow("evt_none");
    expect(await resendEvents(world, [id, id])).toEqual([{ id, endpoint: "app", wasDead: false }]);
    await resendEvents(world, [id], "crm");
    await world.runUntilIdle();
    await replayed(world, {});
    await world.runUntilIdle();
    const { actions, attempts } = await showEvent(world, id);
    expect(actions.map(({ action }) => action)).toEqual(["redriven", "discarded", "resent", "resent", "replayed"]);
    expect([await states(), attempts.length]).toEqual([["app delivered", "crm delivered"], 5]);
    expect(new Set(world.receiver.requests.map(({ body }) => body)).size).toBe(1);
  });

  test("index adds what history lacks, keeps what delivery has recorded, and can be cut short", async () => {
    await using world = await startWorld({ store });
    for (const name of ["a", "b"]) world.registry.add(name, transfer(`${name}.example`));
    await pollWithoutHistory(world);
    await world.store.queues.remove("app", await world.store.queues.receive("app", 1));
    world.registry.add("c", transfer("c.example"));
    await world.runUntilIdle();
    expect(namesIn(await list(world))).toEqual(["c.example"]);
    expect(await later(1, () => lacksEarlierEvents(world))).toBe(true);

    let adds = 0;
    const restore = intercept(world.store, ({ call }, proceed) =>
      call === "history.add" && adds++ ? Promise.reject(new Error("cut")) : proceed(),
    );
    await expect(indexAccount(world, "main", world.work)).rejects.toThrow("cut");
    restore();
    await expect.poll(() => list(world)).toHaveLength(2);
    expect(await indexAccount(world, "main", world.work)).toEqual({ account: "main", frames: 3, added: 1 });
    expect((await list(world)).map(({ deliveries }) => deliveries[0].state)).toEqual([
      "delivered",
      "delivered",
      "unknown",
    ]);
    expect(await framesRead(world, () => indexAccount(world, "main", world.work))).toMatchObject([{ added: 0 }, 0]);
    expect(await later(1, () => lacksEarlierEvents(world))).toBe(false);
  });

  test("a filtered replay reads only the frames that history finds, and all where it can't know", async () => {
    await using world = await startWorld({ store });
    const addFive = (age) => {
      for (const index of numbers(5)) world.registry.add(age, transfer(`d${index}.example`));
    };
    const search = async (filter) => {
      const [found, read] = await framesRead(world, () => replayed(world, { ...filter, dryRun: true }));
      return [found.map(({ event }) => event.data.message.text), read];
    };
    addFive("old");
    await pollWithoutHistory(world);
    addFive("new");
    world.registry.add("Frobnicated: x.example");
    await world.poll();
    expect(await search({ object: "d1.example" })).toEqual([["old", "new"], 6]);
    await indexAccount(world, "main", world.work);
    expect(await search({ object: "d1.example" })).toEqual([["old", "new"], 2]);

    // History has the old type, so it must not answer for the new one.
    const rules = [{ text: "Frobnicated: {domain}", type: "domain.purged" }];
    world.config.accounts = parseConfig({
      accounts: { main: { ...world.server.account, rules } },
      endpoints: {},
    }).accounts;
    expect(await search({ type: "domain.purged" })).toEqual([["Frobnicated: x.example"], 11]);
    await indexAccount(world, "main", world.work);
    await world.poll();
    expect((await search({ type: "domain.purged" }))[0]).toHaveLength(1);
    expect(await list(world, { type: "domain.purged" })).toEqual([]);
    await replayed(world, { type: "domain.purged" });
    expect(await list(world, { type: "domain.purged" })).toHaveLength(1);
    expect(await list(world, { type: "registry.message" })).toEqual([]);
  });

  test("what was indexed stays covered, across a time in which the first release polled again", async () => {
    await using world = await startWorld({ store });
    const steps = {
      indexed: () => pollWithoutHistory(world).then(() => indexAccount(world, "main", world.work)),
      gap: () => pollWithoutHistory(world),
      polled: world.poll,
    };
    for (const [text, step] of Object.entries(steps)) {
      for (const index of numbers(3)) world.registry.add(text, transfer(`d${index}.example`));
      await step();
    }
    const [found, read] = await framesRead(world, () => replayed(world, { object: "d1.example", dryRun: true }));
    expect([found.map(({ event }) => event.data.message.text), read]).toEqual([["indexed", "gap", "polled"], 5]);
  });

  test("replay holds an event to an endpoint's match, as the poller did", async () => {
    await using world = await startWorld({
      store,
      endpoints: { app: { match: [{ "diff.statuses.added": "serverHold" }] } },
    });
    for (const [name, status] of [
      ["a.example", "serverHold"],
      ["b.example", "inactive"],
    ]) {
      world.registry.add("before", change(name, "before", "ok"));
      world.registry.add("after", change(name, "after", status));
    }
    await world.poll();
    const polled = await world.queued();
    expect(polled).toMatchObject([{ data: { objects: [{ id: "a.example" }] } }]);
    expect((await replayed(world, { dryRun: true })).map(({ event }) => event)).toEqual(polled);
  });

  test("replay gives a transfer the direction that the poll gave it, under a login that has changed since", async () => {
    await using world = await startWorld({ store });
    for (const clientId of ["losing", "gaining"]) {
      world.registry.credentials.clientId = world.secrets.account.clientId = clientId;
      world.registry.add(clientId, transfer("a.example"));
      await world.poll();
    }
    const polled = await world.queued();
    expect(polled.map(({ data }) => data.transfer.direction)).toEqual(["out", "in"]);
    expect((await replayed(world, { dryRun: true })).map(({ event }) => event)).toEqual(polled);
  });
});

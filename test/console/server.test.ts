import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import { bulk, change, transfer } from "../support/payloads.ts";
import { intercept, startWorld } from "../support/world.ts";
import { addLetters, NO_RETRY, openConsole, refuseAll } from "./console.ts";

const READS = ["/overview", "/activity?hours=1", "/events", "/events/evt_1", "/runbook"];
const ACTIONS = ["/events/evt_1/resend", "/dead-letters/read", "/dead-letters/redrive", "/dead-letters/discard"];

test("without this start's token, no request reaches the store", async () => {
  await using world = await startWorld();
  await using site = await openConsole(world);
  await using other = await openConsole(world);
  const calls = [];
  intercept(world.store, ({ call }) => calls.push(call));
  for (const headers of [{}, { authorization: "Bearer " }, other.headers]) {
    for (const path of [...READS, ...ACTIONS]) {
      const method = READS.includes(path) ? "GET" : "POST";
      expect((await fetch(`${site.origin}/api${path}`, { headers, method })).status, path).toBe(401);
    }
  }
  expect(calls).toEqual([]);
});

test("a foreign Host or Origin is refused even with the token, and every answer has the strict policy", async () => {
  await using world = await startWorld();
  await using site = await openConsole(world);
  const { hostname, port } = new URL(site.url);
  expect(hostname).toBe("127.0.0.1");
  const cases = [
    [{}, 200],
    [{ host: `localhost:${port}`, origin: `http://localhost:${port}` }, 200],
    [{ host: `rebound.example:${port}` }, 403],
    [{ origin: "https://site.example" }, 403],
    [{ origin: "http://127.0.0.1:1" }, 403],
    [{ origin: "null" }, 403],
  ];
  for (const [headers, status] of cases) {
    for (const path of ["/", "/api/overview"]) {
      const [response] = await once(get(site.origin + path, { headers: { ...site.headers, ...headers } }), "response");
      expect(response.resume().statusCode, JSON.stringify(headers)).toBe(status);
      expect(response.headers["content-security-policy"]).toMatch(
        /^default-src 'none'(; [\w-]+ '(self|none|script)')+$/,
      );
      expect(response.headers["cache-control"]).toBe("no-store");
    }
  }
});

test.each([true, false])("no view shows a transfer code that receivers got (still revealed: %s)", async (stillOn) => {
  await using world = await startWorld({ account: { revealAuthInfo: true }, endpoints: { app: NO_RETRY } });
  const CODES = /Old4711|New4712|Text4713|Extra4714|Gone4715/;
  refuseAll(world, 422, ({ data }) => `Bad ${data.previous?.authInfo} ${data.domain?.authInfo} ${data.message.text}`);
  const { registry } = world;
  registry.add("The auth code for a.example is Text4713");
  registry.add("x", '<resData><note xmlns="urn:example:note"><transferCode>Extra4714</transferCode></note></resData>');
  registry.add("x", change("b.example", "before", "ok", { authInfo: "Gone4715" }));
  registry.add("x", change("b.example", "after", "serverHold"));
  await world.runUntilIdle();
  registry.add("x", change("a.example", "before", "ok", { authInfo: "Old4711" }));
  registry.add("x", change("a.example", "after", "serverHold", { authInfo: "New4712 &amp; more" }));
  await world.runUntilIdle();
  for (const { body } of world.receiver.requests) expect(body).toMatch(CODES);
  world.config.accounts.main.revealAuthInfo = stillOn;

  await using site = await openConsole(world);
  const { rows } = await site.api("/events");
  const events = await Promise.all(rows.map(({ id }) => site.api(`/events/${id}`)));
  const [overview, letters] = [await site.api("/overview"), await site.api("/dead-letters/read", {})];
  const tables = [(await site.api("/events.csv")).csv, (await site.api("/dead-letters.csv", {})).result];
  expect(tables.map((csv) => csv.match(/evt_/g).length)).toEqual([6, 6]);
  expect(JSON.stringify([rows, events, overview, letters, tables])).not.toMatch(CODES);
  expect(events.map(({ content }) => content.isMasked)).toEqual(Array(6).fill(true));
  expect(events[0].content.changes.map(({ field }) => field)).toEqual(["statuses", "authInfo"]);
  expect(overview.endpoints[0].lastFailureReason).toBe("HTTP 422: Bad [redacted] [redacted] x");
  expect(letters.result.groups.flatMap((group) => group.letters)).toHaveLength(6);
});

test("a large event with thousands of objects is sent in part", async () => {
  await using world = await startWorld();
  const names = Array.from({ length: 3000 }, (_, index) => `<domainName>d${index}.example</domainName>`).join("");
  const namespace = "http://www.nominet.org.uk/epp/xml/std-notifications-1.2";
  const list = `<suspData xmlns="${namespace}"><domainListData>${names}</domainListData></suspData>`;
  world.registry.add("x", `<resData>${list}</resData>`);
  world.registry.add("y".repeat(500_000), bulk(1_000_000));
  await world.poll();
  await using site = await openConsole(world);
  const page = await site.api("/events");
  expect(page.rows.map(({ objectCount }) => objectCount)).toContain(3000);
  expect(JSON.stringify(page).length).toBeLessThan(2000);
  for (const { id } of page.rows) {
    const view = await site.api(`/events/${id}`);
    expect(view.content.json.length).toBeGreaterThan(300_000);
    expect(JSON.stringify(view).length).toBeLessThan(300_000);
  }
});

test("a search that finds nothing pauses, and does not read all of history", async () => {
  await using world = await startWorld();
  let read = 0;
  // A history without end, none of whose entries fits.
  world.store.history.places = async (_, { limit }) =>
    Array.from({ length: limit }, () => `20260301T083015123Z-0000.evt_${1e9 - ++read}`);
  await using site = await openConsole(world);
  expect(await site.api("/events?object=*nothing*")).toMatchObject({
    rows: [],
    searchedTo: "2026-03-01T08:30:15.123Z",
  });
  expect(read).toBeLessThan(25_000);
});

test("letters with one cause are one group, whatever ids their answers hold", async () => {
  await using world = await startWorld();
  const reasons = [
    (n) => `HTTP 500: req-${n} timed out`,
    (n) => `HTTP 500: d${n}.example is unknown`,
    () => "ECONNREFUSED",
  ];
  await addLetters(world, 30, (index) => reasons[index % 3](index));
  await using site = await openConsole(world);
  const { groups } = (await site.api("/dead-letters/read", {})).result;
  expect(
    groups.map(({ outcome, responsesDiffer, letters }) => [outcome, responsesDiffer, letters.length]).sort(),
  ).toEqual([
    ["ECONNREFUSED", false, 10],
    ["HTTP 500", true, 10],
    ["HTTP 500", true, 10],
  ]);
});

test("a redrive goes on after the page has left", async () => {
  await using world = await startWorld();
  await addLetters(world, 500, () => "HTTP 410");
  await using site = await openConsole(world);
  const hasLeft = Promise.withResolvers();
  intercept(world.store, ({ call }, proceed) =>
    call === "history.record" ? hasLeft.promise.then(proceed) : proceed(),
  );
  const body = JSON.stringify([{ endpoint: "app", ids: Array.from({ length: 500 }, (_, index) => `evt_${index}`) }]);
  const response = await fetch(`${site.origin}/api/dead-letters/redrive`, {
    method: "POST",
    headers: site.headers,
    body,
  });
  await response.body.cancel();
  await site.api("/runbook");
  hasLeft.resolve();
  await expect.poll(() => world.store.queues.depth("events", "app")).toBe(500);
});

test("bad requests get a reason, and change nothing", async () => {
  await using world = await startWorld({ endpoints: { app: NO_RETRY } });
  refuseAll(world, 500, () => "");
  world.registry.add("x", transfer("a.example"));
  await world.runUntilIdle();
  await using site = await openConsole(world);
  const { id } = world.receiver.requests[0].event;
  const refusals = [
    ["/events?state=lost", undefined, "state"],
    ["/events?since=lately", undefined, "Give a time"],
    ["/events?since=02/03/2026", undefined, "could be 2026-03-02 or 2026-02-03"],
    ["/events?since=1h&until=2h", undefined, "“since” must be before “until”"],
    ["/events?account=mian", undefined, "No account"],
    ["/events?before=x", undefined, "before"],
    [`/events/${id}/resend`, { endpoint: "nope" }, "No endpoint"],
    ["/dead-letters/discard", [], "small"],
    ["/dead-letters/discard", [{ endpoint: "app", ids: [] }], "ids"],
    ["/dead-letters/discard", [{ endpoint: "app", ids: [id, "evt_gone"] }], "No dead letter has the id evt_gone"],
  ];
  for (const [path, body, text] of refusals) {
    const answer = await site.api(path, body);
    expect((answer.trouble ?? answer).text).toContain(text);
  }
  expect(await world.takeLetters()).toHaveLength(1);
  expect(await world.take()).toEqual([]);
});

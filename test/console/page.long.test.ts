// The console in a real browser.
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { runBridge } from "../../infra/local/bridge.ts";
import { makeFolder } from "../support/cli.ts";
import { change, transfer } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { intercept, startWorld } from "../support/world.ts";
import { browserTest, openPage, violationsOn } from "./browser.ts";
import { addLetters, NO_RETRY, openConsole, refuseAll } from "./console.ts";

const MARKUP = '<img src="x" onerror="document.title=1"><script>document.title=2</script>';

browserTest.for(STORES)("on %s, a red overview leads to an empty dead-letter queue", async (store) => {
  await using world = await startWorld({ store, endpoints: { app: NO_RETRY } });
  refuseAll(world, 500, ({ data }) => (data.message.text === "unwanted" ? "no such customer" : "database is down"));
  for (const text of ["first", "second"]) world.registry.add(text, transfer("shop.example"));
  world.registry.add("unwanted", transfer("old.example"));
  await world.runUntilIdle();
  let readings = 0;
  intercept(world.store, ({ call }, proceed) => {
    if (call === "queues.listDeadLetters") readings++;
    return proceed();
  });
  await using site = await openConsole(world);
  const page = await openPage(site.url);

  await page.sees("app has 3 dead letters");
  await page.button("Runbook").last().click();
  await expect.poll(() => page.locator(":focus").textContent()).toBe("Dead letters");
  const prose = await page.locator(".prose :is(p, li, td)").allTextContents();
  expect(
    prose.filter((text) => /`|\*\*|\]\(/.test(text)),
    "Markdown that the page can't draw",
  ).toEqual([]);
  await page.keyboard.press("Escape");
  await page.link(/^Dead letters/).click();
  await page.sees("3 dead letters to look at");
  expect(readings).toBe(0);
  await page.button("Read dead letters").click();
  await page.sees("no such customer");
  expect(await page.locator(".letters h2").allTextContents()).toEqual([
    "app HTTP 500 database is down",
    "app HTTP 500 no such customer",
  ]);
  expect(await page.getByText("SQS drops the first in 13 days").count()).toBe(store === "aws" ? 2 : 0);

  await page.getByLabel("Select old.example").check();
  await page.button("Discard").click();
  await page.confirm("Cancel");
  expect(readings).toBe(1);
  await page.button("Discard").click();
  await page.sees("Discard 1 dead letter?");
  await page.confirm("Discard");
  await page.sees("Discarded 1 dead letter.");

  world.receiver.onRequest = undefined;
  await page.getByLabel("Select all", { exact: true }).check();
  await page.button("Redrive").click();
  await page.confirm("Redrive");
  await page.sees("No dead letters");
  await page.link("Overview").click();
  await world.runUntilIdle();
  // Nothing reloads the page: it refreshes itself.
  await page.sees("Nothing needs attention");
  expect(world.receiver.texts()).toEqual(["first", "second"]);
  expect(await world.takeLetters()).toEqual([]);
  expect(readings).toBe(3);
});

browserTest("the keyboard finds a domain, reads a failed attempt and resends; markup stays text", async () => {
  await using world = await startWorld({ endpoints: { app: NO_RETRY } });
  refuseAll(world, 502, () => MARKUP);
  world.registry.add("before", change("shop.example", "before", "ok"));
  world.registry.add(`${MARKUP}\u202e`, change("shop.example", "after", "serverHold"));
  world.registry.add("other", transfer("other.example"));
  await world.runUntilIdle();
  const { event } = world.receiver.requests.find((request) => request.event.type === "domain.updated");
  await using site = await openConsole(world);
  const page = await openPage(site.url);
  await page.sees(MARKUP);

  await page.keyboard.press("/");
  await page.keyboard.type("SHOP.example\n");
  await page.sees("2 events, newest");
  await page.link("shop.example was put on hold.").press("Enter");
  await page.sees("What changed");
  expect(await page.locator("del, ins").allTextContents()).toEqual(["ok", "serverHold"]);
  expect(await page.locator(".steps .outcome").textContent()).toBe(`HTTP 502 ${MARKUP}`);
  expect(await page.locator("dd").allTextContents()).toContain(`${MARKUP}\\u202e`);
  expect(JSON.parse(await page.locator("pre").textContent())).toEqual(event);
  await page.button("XML").press("Enter");
  await page.sees('<status s="serverHold"/>');
  expect(await page.locator("main img, main script").count()).toBe(0);

  world.receiver.onRequest = undefined;
  const running = runBridge(world.runtime, false);
  await page.button("Resend").press("Enter");
  await page.confirm("Resend");
  await page.sees("HTTP 204");
  world.stop.abort();
  await running;
  expect(world.receiver.accepted).toEqual([event]);
});

browserTest("filters and pages are in the address, so Back and reload keep them", async () => {
  await using world = await startWorld();
  world.registry.add("A notice");
  for (let index = 0; index < 55; index++) world.registry.add("Transfer", transfer(`d${index}.example`));
  await world.poll();
  await using site = await openConsole(world);
  const page = await openPage(site.url.replace("#", "events#"));
  await page.getByLabel("Type").selectOption("domain.transfer.*");
  await page.getByLabel("State").selectOption("waiting");
  await page.sees("50 events");
  expect(page.url()).toBe(`${site.origin}/events?type=domain.transfer.*&state=waiting`);

  await page.button("Older").click();
  await page.sees("5 events");
  await page.reload();
  await page.sees("d0.example");
  expect(await page.getByLabel("State").inputValue()).toBe("waiting");
  await page.button("Newer").click();
  await page.sees("d54.example");
  await page.goBack();
  await page.sees("5 events");

  await page.getByLabel("Domain, host").fill("d5");
  await page.keyboard.press("Enter");
  await page.link("Search for names that contain it").click();
  await page.sees("6 events");
  await page.getByLabel("Time").selectOption("custom");
  await page.getByLabel("Until", { exact: true }).fill("2020-01-01T00:00");
  await page.button("Apply").click();
  await page.sees("No events match");
  await page.getByLabel("Domain, host").fill("evt_unknown");
  await page.keyboard.press("Enter");
  await page.sees("No such event");
});

browserTest.for([
  ["light", 1280],
  ["dark", 360],
])("in the %s theme at %i pixels, every view passes axe-core", async ([colorScheme, width]) => {
  await using world = await startWorld({ endpoints: { app: NO_RETRY, ["s".repeat(40)]: { paused: true } } });
  refuseAll(world, 500, () => "x".repeat(400));
  world.registry.add("before", change(`${"a".repeat(63)}.example`, "before", "ok"));
  world.registry.add("after", change(`${"a".repeat(63)}.example`, "after", "serverHold"));
  await world.runUntilIdle();
  await using site = await openConsole(world);
  const page = await openPage(site.url, { colorScheme, viewport: { width, height: 900 } });
  const views = [
    [() => page.locator(".bar").first().waitFor(), "need attention"],
    [() => page.link("Read letters").click(), "2 letters"],
    [() => page.getByLabel("Select all", { exact: true }).check(), "2 selected"],
    [() => page.button("Discard").click(), "will not be delivered"],
    [() => page.confirm("Cancel").then(() => page.link("Events").click()), "2 events"],
    [() => page.link("put on hold").click(), "What changed"],
    [() => page.locator(".object").click(), "2 events"],
    [() => page.getByLabel("State").selectOption("discarded"), "No events match"],
  ];
  for (const [go, text] of views) {
    await go();
    await page.sees(text);
    expect.soft(await violationsOn(page), text).toEqual([]);
  }
});

browserTest("thousands of letters are drawn a few at a time, and redriven with progress", async () => {
  await using world = await startWorld();
  await addLetters(world, 2000, (index) => `HTTP 500: request ${index} failed`);
  const halfway = Promise.withResolvers();
  let chunks = 0;
  intercept(world.store, async ({ call }, proceed) => {
    if (call === "history.record" && ++chunks === 6) await halfway.promise;
    return proceed();
  });
  await using site = await openConsole(world);
  const page = await openPage(site.url);
  await page.link("Read letters").click();
  await page.getByLabel("Filter by name").fill("D199");
  await page.getByLabel("Select all", { exact: true }).check();
  await page.sees("11 of 11 selected");
  await page.getByLabel("Filter by name").clear();
  await page.getByLabel("Select all of app with HTTP 500").check();
  expect(await page.locator("tbody tr").count()).toBe(5);
  await page.button("Redrive").click();
  await page.confirm("Redrive");
  await page.locator('progress[value="1000"][max="2000"]').waitFor().finally(halfway.resolve);
  await page.sees("Redrove 2,000 dead letters.");
  expect(await world.store.queues.depth("events", "app")).toBe(2000);
});

browserTest("pasted names and typed days find their events, and a download is whole or not saved", async () => {
  await using world = await startWorld();
  for (const name of ["xn--mnchen-3ya.example", "shop.example"]) world.registry.add("x", transfer(name));
  await world.poll();
  await addLetters(world, 3, () => "HTTP 500: =1+1");
  await using site = await openConsole(world);
  const page = await openPage(site.url.replace("#", "events#"), { locale: "de-DE" });
  async function download() {
    const [file] = await Promise.all([page.waitForEvent("download"), page.button("Download CSV").click()]);
    return readFileSync(await file.path(), "utf8").split("\r\n");
  }
  for (const [typed, found] of [
    ["https://www.shop.example/", "Timeline of shop.example"],
    ["*münchen*", "xn--mnchen-3ya.example"],
  ]) {
    await page.getByLabel("Domain, host").fill(typed);
    await page.keyboard.press("Enter");
    await page.sees(found);
    await page.sees("1 event,");
  }
  await page.getByLabel("Time").selectOption("yesterday");
  await page.sees("No events match");
  await page.getByLabel("Time").selectOption("custom");
  const today = new Date().toLocaleDateString("de-DE", { timeZone: "UTC" });
  for (const label of ["From", "Until"]) await page.getByLabel(label, { exact: true }).fill(today);
  await page.button("Apply").click();
  await page.sees("1 event,");
  expect(await download()).toEqual([
    expect.stringMatching(/^\uFEFFid;/),
    expect.stringContaining(";münchen.example;"),
    "",
  ]);

  await page.link(/^Dead letters/).click();
  await page.button("Read dead letters").click();
  expect(await download()).toHaveLength(5);

  // 2,500 events, of which the last part can't be read at first.
  const { history } = world.store;
  const [entry] = await history.entries([(await site.api("/events")).rows[0].id]);
  const places = Array.from({ length: 2500 }, (_, index) => `${entry.position}.evt_${9999 - index}`);
  let isBroken = true;
  history.entries = async (ids) => ids.map((id) => ({ ...entry, id }));
  history.places = async (_, { to, limit }) => {
    if (isBroken && to < places[2000]) throw new Error("The disk is gone.");
    return places.filter((place) => place < to).slice(0, limit);
  };
  await page.link("Events").click();
  await page.button("Download CSV").click();
  await page.sees("The disk is gone. No file was saved.");
  isBroken = false;
  const lines = await download();
  expect([lines.length, new Set(lines).size]).toEqual([2502, 2502]);
});

browserTest("what a renamed endpoint left behind is shown, and sent to its successor", async () => {
  await using world = await startWorld({ endpoints: { app: NO_RETRY } });
  refuseAll(world, 500, () => "");
  world.registry.add("x", transfer("dead.example"));
  await world.runUntilIdle();
  world.registry.add("x", transfer("waiting.example"));
  await world.poll();
  using folder = makeFolder();
  world.configFile = `${folder.path}/epp-bridge.json`;
  folder.write("epp-bridge.json", world.config);
  await using site = await openConsole(world);
  const page = await openPage(site.url);
  await page.sees("app has 1 dead letter");

  folder.write("epp-bridge.json", { ...world.config, endpoints: { crm: world.config.endpoints.app } });
  await page.sees("app is no longer configured, but has 1 waiting event and 1 dead letter");
  await page.link("Read letters").click();
  await page.link("dead.example").click();
  await page.button("Resend").click();
  expect(await page.getByRole("dialog").locator("option").allTextContents()).toEqual([
    "Choose an endpoint",
    "crm (has not had it)",
  ]);
  await page.goBack();
  await page.button("Make them dead letters").click();
  await page.sees("waiting.example");
  await page.getByLabel("Select all", { exact: true }).check();
  await page.button("Redrive").click();
  expect(await page.getByRole("dialog").getByRole("button", { name: "Redrive" }).isDisabled()).toBe(true);
  expect(await violationsOn(page)).toEqual([]);
  await page.getByLabel("Send its letters to").selectOption("crm");
  await page.confirm("Redrive");
  await page.sees("Redrove 2 dead letters.");
  expect((await world.queued("crm")).map(({ data }) => data.objects[0].id)).toEqual([
    "dead.example",
    "waiting.example",
  ]);
  expect((await site.api("/overview")).problems).toEqual([]);
});

browserTest("without the token the page shows nothing, and it says so when the console has ended", async () => {
  await using world = await startWorld();
  await using stack = new AsyncDisposableStack();
  const site = stack.use(await openConsole(world));
  const page = await openPage(site.origin);
  await page.sees("needs its access token");
  expect(await page.getByRole("link").count()).toBe(0);
  expect(await violationsOn(page)).toEqual([]);

  await page.goto(site.url);
  await page.sees("No events in this period");
  expect(page.url()).toBe(`${site.origin}/`);
  await stack.disposeAsync();
  await page.link("Events").click();
  await page.sees("The console does not answer");
});

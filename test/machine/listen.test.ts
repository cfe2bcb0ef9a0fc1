import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, test } from "vitest";
import { parseListenAddress } from "../../cli/commands/run.ts";
import { exposition } from "../../cli/service/exposition.ts";
import { startMonitor } from "../../cli/service/monitor.ts";
import { runBridge } from "../../infra/local/bridge.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { packagePath } from "../../shared/system/files.ts";
import { startProject } from "../support/cli.ts";
import { transfer, UNREADABLE } from "../support/payloads.ts";
import { intercept, startWorld } from "../support/world.ts";

async function get(url, options) {
  const response = await fetch(url, options);
  return { status: response.status, type: response.headers.get("content-type"), body: await response.text() };
}

/** Holds each line to the format, and gives the samples. */
async function scrape(url) {
  const { status, type, body } = await get(`${url}/metrics`);
  expect([status, type, body.at(-1)]).toEqual([200, "text/plain; version=0.0.4; charset=utf-8", "\n"]);
  const samples = body.split("\n").filter((line) => line && !line.startsWith("#"));
  for (const line of samples) {
    expect(line).toMatch(/^[a-z_]+(\{[a-z]+="[^"]+"\})? \d+(\.\d+)?$/);
    const [name] = line.split(/[{ ]/);
    expect(body).toContain(`# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n`);
  }
  return Object.fromEntries(samples.map((line) => line.split(" ")).map(([name, value]) => [name, Number(value)]));
}

async function watch(world) {
  const { config, store } = world;
  const monitor = await startMonitor({ config, store, isRunning: () => true }, parseListenAddress("0"));
  const runtime = { ...world.runtime, publishMetrics: monitor.publishMetrics };
  return {
    url: monitor.url,
    runUntilIdle: () => runBridge(runtime, true),
    poll: () => localFunctions(runtime).poller({ account: "main" }),
    [Symbol.asyncDispose]: monitor.close,
  };
}

async function urlOf(run) {
  await expect.poll(() => run.stdout).toContain("\n");
  return JSON.parse(run.stdout.split("\n")[0]).url;
}

test("/healthz follows status --check from well to ill and back, and SIGTERM ends it", async () => {
  await using project = await startProject({ account: { pollIntervalSeconds: 1 } });
  const run = project.start(["run", "--data-dir", "data", "--listen", "0", "--json"]);
  const url = await urlOf(run);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  await expect.poll(() => get(`${url}/healthz`)).toMatchObject({ status: 200, body: "ok\n" });

  project.receiver.onRequest = () => 410;
  project.registry.add("one");
  await expect
    .poll(() => scrape(url))
    .toMatchObject({
      'epp_bridge_endpoint_failed_attempts_total{endpoint="app"}': 1,
      'epp_bridge_endpoint_waiting_events{endpoint="app"}': 0,
    });
  const check = await project.local("status", "--check", "--json");
  const health = await get(`${url}/healthz`);
  expect([check.status, health.status]).toEqual([1, 503]);
  expect(check.stderr).toContain("app has 1 dead letter.");
  expect(health.body.replaceAll(/ \(docs\/runbook\.md#[\w-]+\)$/gm, "")).toBe(check.stderr);

  project.receiver.onRequest = undefined;
  await project.local("dlq", "redrive", "--all");
  await expect.poll(() => get(`${url}/healthz`)).toMatchObject({ status: 200 });
  run.child.kill("SIGTERM");
  expect((await run.done).status).toBe(0);
});

test("a bridge with everything paused goes on answering", async () => {
  await using project = await startProject({ account: { paused: true }, endpoint: { paused: true } });
  const run = project.start(["run", "--data-dir", "data", "--listen", "127.0.0.1:0", "--json"]);
  const url = await urlOf(run);
  expect((await project.local("status", "--check")).status).toBe(0);
  expect(await scrape(url)).toMatchObject({ epp_bridge_problems: 0, 'epp_bridge_account_paused{account="main"}': 1 });
  run.child.kill("SIGTERM");
  expect((await run.done).status).toBe(0);
});

test("a port that is taken ends the run before it logs in, with a status that systemd retries", async () => {
  await using project = await startProject();
  const { port, close } = await listenOnLoopback(createServer());
  const run = await project.local("run", "--listen", String(port));
  await close();
  expect(run).toMatchObject({
    status: 1,
    stderr: `epp-bridge: Can't listen on 127.0.0.1:${port} (another program listens there).\n`,
  });
  expect(project.server.connections).toBe(0);
});

test("/metrics counts by account and endpoint, and the manual lists each name", async () => {
  await using world = await startWorld({ endpoints: { app: {}, gone: {}, later: { paused: true } } });
  await using monitor = await watch(world);
  const atFirst = await scrape(monitor.url);
  expect(atFirst['epp_bridge_account_acked_messages_total{account="main"}']).toBe(0);
  expect(atFirst).not.toHaveProperty('epp_bridge_account_last_good_poll_timestamp_seconds{account="main"}');

  world.receiver.onRequest = ({ url }) => (url.endsWith("gone") ? 410 : 204);
  world.registry.add("one", transfer("a.example"));
  world.registry.add("two", UNREADABLE);
  await monitor.runUntilIdle();
  world.registry.add("three", transfer("b.example"));
  await monitor.runUntilIdle();
  const samples = await scrape(monitor.url);
  expect(samples).toMatchObject({
    epp_bridge_problems: 2,
    'epp_bridge_account_problems{account="main"}': 0,
    'epp_bridge_account_acked_messages_total{account="main"}': 3,
    'epp_bridge_account_unreadable_messages_total{account="main"}': 1,
    'epp_bridge_account_backlog_messages{account="main"}': 0,
    'epp_bridge_account_last_good_poll_timestamp_seconds{account="main"}': expect.closeTo(Date.now() / 1000, -3),
    'epp_bridge_endpoint_delivered_events_total{endpoint="app"}': 3,
    'epp_bridge_endpoint_failed_attempts_total{endpoint="app"}': 0,
    'epp_bridge_endpoint_oldest_waiting_seconds{endpoint="app"}': 0,
    'epp_bridge_endpoint_failed_attempts_total{endpoint="gone"}': 3,
    'epp_bridge_endpoint_dead_letters{endpoint="gone"}': 3,
    'epp_bridge_endpoint_problems{endpoint="gone"}': 2,
    'epp_bridge_endpoint_waiting_events{endpoint="later"}': 3,
  });
  expect(samples['epp_bridge_endpoint_oldest_waiting_seconds{endpoint="later"}']).toBeGreaterThan(0);

  const manual = readFileSync(packagePath("docs/one-machine.md"), "utf8");
  const names = new Set(Object.keys(samples).map((name) => name.split("{")[0]));
  expect(new Set(manual.match(/epp_bridge_\w+/g))).toEqual(names);
});

test("a flag of the last run goes down again with the next good one", async () => {
  await using world = await startWorld();
  await using monitor = await watch(world);
  const flag = async () => (await scrape(monitor.url))['epp_bridge_account_login_refused{account="main"}'];
  world.secrets.account.password = "wrong-one";
  await monitor.poll();
  expect(await flag()).toBe(1);
  world.secrets.account.password = world.server.secret.password;
  await monitor.poll();
  expect(await flag()).toBe(0);
});

test("a store that can't be read is a 503 of one line of text, and other requests are refused", async () => {
  await using world = await startWorld();
  await using monitor = await watch(world);
  const undo = intercept(world.store, () => Promise.reject(new Error("<b>\u001b[2J\u009b")));
  for (const path of ["/healthz", "/metrics?x=1"]) {
    expect(await get(monitor.url + path)).toEqual({
      status: 503,
      type: "text/plain; charset=utf-8",
      body: "Can't read the data directory (<b>\\u001b[2J\\u009b).\n",
    });
  }
  undo();
  expect(await get(`${monitor.url}/metrics`, { method: "HEAD" })).toMatchObject({ status: 200, body: "" });
  expect((await get(`${monitor.url}/`)).status).toBe(404);
  expect((await get(`${monitor.url}/healthz`, { method: "POST" })).status).toBe(405);
});

test("a label or a help text can't add a sample", () => {
  const samples = [{ labels: { account: 'a"} 1\nx\\' }, value: 2 }];
  expect(exposition([{ name: "n", help: "a\nb", samples }]).split("\n")).toEqual([
    String.raw`# HELP n a\nb`,
    "# TYPE n gauge",
    String.raw`n{account="a\"} 1\nx\\"} 2`,
    "",
  ]);
});

test.each([
  ["9700", { host: "127.0.0.1", port: 9700 }],
  ["localhost:65535", { host: "localhost", port: 65_535 }],
  ["[::1]:9700", { host: "::1", port: 9700 }],
])("--listen %s", (text, address) => {
  expect(parseListenAddress(text)).toEqual(address);
});

test.each(["", ":9700", "localhost", "localhost:", "65536", "-1", "::1:9700", "[x]:9700", "http://localhost:9700"])(
  "--listen %j is refused",
  (text) => {
    expect(() => parseListenAddress(text)).toThrow("Give a port, or a host and a port");
  },
);

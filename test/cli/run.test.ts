import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { makeFolder, startProject } from "../support/cli.ts";
import { transfer } from "../support/payloads.ts";

test("demo tells its story, with a retry, a diff and a dialect", async () => {
  using folder = makeFolder();
  const { status, stdout, stderr } = await folder.run("demo");
  expect([status, stderr]).toEqual([0, ""]);
  expect([...stdout.matchAll(/[✓✗] \S+/g)].flat()).toEqual([
    "✓ domain.before_change",
    "✓ domain.updated",
    "✗ domain.transfer.requested",
    "✓ domain.transfer.requested",
    "✓ domain.transfer.approved",
    "✓ domain.transfer.approved",
    "✓ domain.renewed",
  ]);
  expect(stdout).toContain(`current.domain.expiresAt: ${new Date(Date.now() + 365 * 86_400_000).getUTCFullYear()}`);
  expect(stdout).toContain('"removed":["ok"]');
  expect(stdout).toMatch(/events list --object moving\.example\n.*receiver: delivered \(HTTP 204; 2 attempts/s);
});

test("--until-idle delivers what it can, and fails for the account that it could not drain", async () => {
  await using project = await startProject();
  project.config.accounts.other = project.config.accounts.main;
  project.secrets.accounts.other = { ...project.server.secret, password: "wrong-one" };
  project.save();
  project.registry.add("one");
  const run = await project.local("run", "--until-idle", "--json");
  expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(/^epp-bridge: Could not drain other: .*2200/) });
  expect(run.rows().map((row) => row.message)).toContain("delivered");
  expect(project.receiver.texts()).toEqual(["one"]);
  expect((await project.local("status", "--json")).rows()).toMatchObject([
    { account: "main", backlog: 0, lastGoodPollAt: expect.any(String) },
    { account: "other", error: expect.stringContaining("2200") },
    { endpoint: "app", waiting: 0, deadLetters: 0 },
  ]);
});

test("a paused endpoint's events wait on disk until it is resumed", async () => {
  await using project = await startProject({ endpoint: { paused: true } });
  project.registry.add("one");
  expect((await project.local("run", "--until-idle")).status).toBe(0);
  expect((await project.local("status")).stdout).toMatch(/app +1 +0 +paused/);
  project.config.endpoints.app.paused = false;
  project.save();
  await project.local("run", "--until-idle");
  expect(project.receiver.texts()).toEqual(["one"]);
});

test("run warns of events for a removed endpoint, and of an account that no endpoint takes", async () => {
  await using project = await startProject({ endpoint: { paused: true } });
  project.registry.add("one");
  await project.local("run", "--until-idle");
  project.config.endpoints = {};
  project.save();
  const warnings = (await project.local("run", "--until-idle", "--json"))
    .rows()
    .filter(({ level }) => level === "WARN");
  expect(warnings).toMatchObject([{ account: "main" }, { endpoint: "app" }]);
});

test("--until-idle keeps its schedule while a receiver fails", async () => {
  await using project = await startProject({ account: { pollIntervalSeconds: 1 } });
  project.receiver.onRequest = () => 503;
  project.registry.add("one");
  const run = project.start(["run", "--until-idle", "--data-dir", "data"]);
  await expect.poll(() => run.stdout).toContain("delivery failed");
  project.registry.add("two");
  await expect.poll(() => project.server.count("ack")).toBe(2);
  project.receiver.onRequest = undefined;
  expect([(await run.done).status, project.receiver.texts()]).toEqual([0, ["one", "two"]]);
});

test("--once gives each due event one attempt, and says what needs attention", async () => {
  await using project = await startProject({ endpoint: { retry: { minDelaySeconds: 600 } } });
  const { registry, receiver } = project;
  registry.add("good", transfer("b.example"));
  expect(await project.local("run", "--once")).toMatchObject({ status: 0, stderr: "" });
  expect((await project.local("status", "--check")).status).toBe(0);

  receiver.onRequest = ({ body }) => (body.includes("a.example") ? 500 : 204);
  for (const name of ["a", "a", "c", "c"]) registry.add(name, transfer(`${name}.example`));
  for (let run = 0; run < 2; run++) {
    expect(await project.local("run", "--once")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Deliveries to app fail: HTTP 500"),
    });
    expect([receiver.requests.length, receiver.texts()]).toEqual([4, ["good", "c", "c"]]);
  }
});

test("a changed file is a problem until SIGHUP puts it in force, and a wrong one is left aside", async () => {
  await using project = await startProject({ account: { pollIntervalSeconds: 1 } });
  const run = project.start(["run", "--data-dir", "data", "--listen", "0", "--json"]);
  await expect.poll(() => project.server.count("req")).toBeGreaterThan(0);
  const get = (path) => fetch(run.rows()[0].url + path).then((response) => response.text());

  project.config.accounts.main.paused = true;
  project.config.endpoints.crm = project.config.endpoints.app;
  project.save();
  const check = await project.local("status", "--check", "--json");
  expect([check.status, check.rows()]).toMatchObject([1, [{ paused: false }, { endpoint: "app" }]]);
  expect(await get("/healthz")).toContain("differs in accounts.main.paused, endpoints.crm.");
  expect(await get("/livez")).toBe("ok\n");
  run.child.kill("SIGHUP");
  await expect.poll(() => run.stdout).toMatch(/configuration not reloaded.*endpoint crm/);

  project.secrets.endpoints.crm = project.secrets.endpoints.app;
  project.save();
  run.child.kill("SIGHUP");
  await expect.poll(() => get("/healthz")).toBe("ok\n");
  expect(project.server.verbs().at(-1)).toBe("logout");

  project.write("epp-bridge.json", "{");
  expect(await get("/healthz")).toMatch(/not in force: epp-bridge\.json, line 1/);
  project.registry.add("one");
  project.config.accounts.main.paused = false;
  project.save();
  run.child.kill("SIGHUP");
  await expect.poll(() => project.receiver.requests).toHaveLength(2);
  run.child.kill("SIGTERM");
  expect((await run.done).status).toBe(0);
});

test("Ctrl-C finishes the message in hand and logs out", async () => {
  await using project = await startProject();
  project.registry.add("one");
  project.registry.add("two");
  const run = project.start(["run", "--data-dir", "data"]);
  project.server.onCommand = async ({ verb }) => {
    if (verb !== "req") return;
    run.child.kill("SIGINT");
    while (!run.stderr.includes("Finishing")) await sleep(10);
  };
  expect((await run.done).status).toBe(0);
  expect(project.server.verbs()).toEqual(["login", "req", "ack", "logout"]);
});

test("a running bridge lets other commands work beside it, and refuses a second run", async () => {
  await using project = await startProject();
  const run = project.start(["run", "--data-dir", "data"]);
  await expect.poll(() => run.stdout).toContain("polled");
  expect((await project.local("status")).stdout).toMatch(/main +\d+s ago +0 +ok/);
  expect(await project.local("run")).toMatchObject({
    status: 2,
    stderr: "epp-bridge: A bridge is already running on data.\n",
  });
  expect(statSync(join(project.path, "data/store")).mode & 0o777).toBe(0o700);
});

test("kill -9, again and again, loses nothing and keeps the order", async () => {
  await using project = await startProject();
  const { registry, receiver, server } = project;
  const texts = Array.from({ length: 240 }, (_, index) => `${index}`);
  // Each moment comes twice: before and after an ack, while a message is being stored, and in the middle of a delivery.
  const moments = [
    (kill) => (server.onCommand = ({ verb }) => verb === "ack" && kill()),
    (kill) => (server.onCommand = ({ verb }, wire) => verb === "ack" && kill() && wire.answer()),
    (kill) => (server.onCommand = ({ verb }) => void (verb === "req" && setTimeout(kill, 2))),
    (kill) => (receiver.onRequest = () => !kill() && 204),
  ];
  for (const [round, arm] of [...moments, ...moments].entries()) {
    for (const text of texts.slice(round * 30, round * 30 + 30)) registry.add(text, transfer(`d${text % 4}.example`));
    const run = project.start(["run", "--data-dir", "data"]);
    let chances = 8;
    arm(() => --chances < 0 && (run.child.kill("SIGKILL") || true));
    await run.done;
    server.onCommand = receiver.onRequest = undefined;
  }
  // Had the events in flight stayed hidden for the queue's visibility timeout, this would take six minutes.
  expect((await project.local("run", "--until-idle")).status).toBe(0);
  const arrived = [...new Map(receiver.accepted.map((event) => [event.id, event.data.message.text])).values()];
  expect(Object.groupBy(arrived, (text) => text % 4)).toEqual(Object.groupBy(texts, (text) => text % 4));
  expect((await project.local("replay", "--since", "1h", "--dry-run", "--json")).rows()).toHaveLength(240);
});

test("a full disk stops the bridge before the ack, and nothing is lost", async () => {
  await using project = await startProject();
  const texts = Array.from({ length: 60 }, (_, index) => `${index}`);
  for (const text of texts) project.registry.add(text);
  const wrapper = ["sh", "-c", 'ulimit -f 2400; exec "$@"', "sh"];
  const full = await project.start(["run", "--data-dir", "data"], { wrapper }).done;
  expect(full).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^epp-bridge: Can't write to the data directory.*\n$/),
  });
  expect(project.server.count("ack")).toBeGreaterThan(0);
  await project.local("run", "--until-idle");
  expect([...new Set(project.receiver.texts())]).toEqual(texts);
});

// Data directories that the first release wrote. In data-dir-1/ it was killed while running, so its last writes are in
// the log, and expected.json is what that release itself then listed and delivered. Never update either fixture.
import { hash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { tryLock } from "../../infra/local/data-dir/lock.ts";
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { groupOf } from "../../shared/store/event-body.ts";
import { END_OF_TIME } from "../../shared/store/position.ts";
import { readState, writeState } from "../../shared/store/state.ts";
import { packagePath } from "../../shared/system/files.ts";
import { startProject } from "../support/cli.ts";
import { change } from "../support/payloads.ts";
import { takeEvents, takeLetters } from "../support/stores.ts";

const fixture = (name) => readFileSync(packagePath("test/fixtures/data-dir-1", name));
const EXPECTED = JSON.parse(fixture("expected.json"));

/** How the first release opens its store, before it does anything else. */
async function openAsFirstRelease(project) {
  const { PersistenceManager } = await import(packagePath("node_modules/fauxqs/dist/persistence.js"));
  new PersistenceManager(join(project.path, "data/store")).close();
}

function layOldFiles(project) {
  mkdirSync(join(project.path, "data/store"), { recursive: true });
  for (const name of ["fauxqs.db", "fauxqs.db-wal"]) {
    writeFileSync(join(project.path, "data/store", name), gunzipSync(fixture(`${name}.gz`)));
  }
}

async function startOldProject() {
  const project = await startProject();
  project.config.archiveDays = 36_500;
  project.config.endpoints.paused = { url: `${project.receiver.url}?paused` };
  project.secrets.endpoints.paused = project.receiver.secret;
  project.save();
  layOldFiles(project);
  return project;
}

async function inStore(project, use) {
  const { store, close } = await openDataDir(join(project.path, "data"), parseConfig(project.config));
  return use(store).finally(close);
}

/** Empties the queues. */
const contentsOf = (project) =>
  inStore(project, async (store) => ({
    waiting: [await takeEvents(store, "app"), await takeEvents(store, "paused")].map((events) =>
      events.map(({ body }) => body),
    ),
    letters: await takeLetters(store, "app"),
    frames: await Array.fromAsync(store.archive.frames("main", "", END_OF_TIME)),
    entries: await store.history.places({ name: "all" }, { from: "", to: END_OF_TIME, limit: 100 }),
    login: await readState(store, "refused", "login"),
  }));

test("a data directory of the first release opens whole", async () => {
  await using project = await startProject();
  mkdirSync(join(project.path, "data/store"), { recursive: true });
  const database = new DatabaseSync(join(project.path, "data/store/fauxqs.db"), { enableForeignKeyConstraints: false });
  database.exec(readFileSync(new URL("../fixtures/data-dir-1.sql", import.meta.url), "utf8"));
  // Or the archive would have expired by now.
  database.prepare("UPDATE s3_objects SET last_modified = ?").run(new Date().toISOString());
  const { group } = database
    .prepare("SELECT message_group_id AS 'group' FROM sqs_messages WHERE queue_name LIKE '%events%'")
    .get();
  database.close();
  const rows = async (...args) => (await project.local(...args, "--json")).rows();

  expect(await rows("status")).toMatchObject([
    { lastGoodPollAt: expect.stringMatching(/^2026-12/) },
    { waiting: 1, deadLetters: 1 },
  ]);
  expect(await rows("dlq", "list")).toMatchObject([
    { type: "domain.transfer.requested", reason: "HTTP 410: refused with 410", attempts: 1 },
  ]);
  const archived = await rows("replay", "--since", "2026-01-01", "--until", "2027-01-01", "--dry-run");
  await rows("dlq", "redrive", "--all");
  project.registry.add("after", change("a.example", "after", "serverHold"));
  await rows("run", "--until-idle");
  const [waiting, dead, after] = project.receiver.accepted;
  expect(archived.map(({ id }) => id)).toEqual([dead.id, waiting.id]);
  expect(after.data.diff.statuses.removed).toEqual(["ok"]);
  // A new event must join the group of those that are still waiting.
  expect(groupOf(after)).toBe(group);
});

test("the upgrade says so, and the same bytes arrive in each object's order as without it", async () => {
  await using project = await startOldProject();
  const listed = await project.local("dlq", "list", "--json");
  expect(listed.rows()).toEqual(EXPECTED.deadLetters);
  expect(listed.stderr).toMatch(/^Upgrading data from the first release.*\nUpgraded\..*events index.*\n$/s);
  const large = await project.local("dlq", "show", EXPECTED.deadLetters[1].id, "--json");
  expect([large.stderr, large.rows()[0].event.data.xml]).toEqual(["", expect.stringContaining("d".repeat(600_000))]);

  await project.local("run", "--until-idle");
  const requests = project.receiver.requests.map(({ url, body, event }) => ({
    url,
    text: event.data.message.text,
    object: event.data.objects[0]?.id ?? "",
    sha256: hash("sha256", body),
  }));
  const inOrder = (all) => Object.groupBy(all, ({ url, object }) => `${url} ${object}`);
  expect(inOrder(requests)).toEqual(inOrder(EXPECTED.requests));
  const dead = (await project.local("events", "list", "--state", "dead", "--json")).rows();
  expect(dead.map(({ id }) => id).reverse()).toEqual(EXPECTED.deadLetters.map(({ id }) => id));
  expect(dead[0].deliveries[0]).toMatchObject({ endpoint: "app", outcome: "HTTP 410: refused with 410" });
  // It had reached one endpoint before the upgrade, and the other after it.
  expect((await project.local("events", "list", "--object", "done.example")).stdout).toMatch(
    /app: unknown\n +paused: delivered/,
  );
});

test("logins that the first release held back stay held back", async () => {
  await using project = await startOldProject();
  project.config.accounts.refused = { host: "127.0.0.1", port: EXPECTED.refusedPort };
  project.secrets.accounts.refused = { clientId: "registrar", password: "wrong-one" };
  project.save();
  await inStore(project, async (store) => {
    const { refusals } = await readState(store, "refused", "login");
    expect(refusals).toHaveLength(3);
    // Or the hour would be over by now.
    await writeState(store, "refused", "login", {
      refusals: refusals.map((each) => ({ ...each, at: new Date().toISOString() })),
    });
  });
  expect((await project.local("check", "--account", "refused")).stdout).toContain("Not logging in");
});

test("kill -9 at each step of the upgrade loses nothing, and doubles nothing", async () => {
  await using project = await startOldProject();
  const whole = await contentsOf(project);
  expect(whole.waiting.map(({ length }) => length)).toEqual([4, 7]);
  let kills = 0;
  for (let step = 1; step === kills + 1; step++) {
    rmSync(join(project.path, "data"), { recursive: true });
    layOldFiles(project);
    project.env = { KILL_AT: `${step}`, NODE_OPTIONS: `--import=${packagePath("test/support/kill-at.mjs")}` };
    if ((await project.local("status")).status === null) kills++;
    // The first release may be started again at any of these points. It either fails or finds a store of its own.
    await openAsFirstRelease(project).catch((error) => expect(error.message).toContain("later release"));
    expect(await contentsOf(project), `step ${step}`).toEqual(whole);
  }
  expect(kills).toBeGreaterThan(10);
});

test("a running bridge of the first release is noticed, and its files are left alone", async () => {
  await using project = await startOldProject();
  const lock = tryLock(join(project.path, "data/store/lock.db"));
  project.write("data/store/address.json", { port: 1 });
  expect(await project.local("run")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("A bridge of the first release is already running on data. Stop it"),
  });
  lock.close();
  expect(project.server.connections).toBe(0);
  expect(
    readFileSync(join(project.path, "data/store/fauxqs.db-wal")).equals(gunzipSync(fixture("fauxqs.db-wal.gz"))),
  ).toBe(true);
});

test("the first release can't start on a directory of this one, and what it stores by force is taken over", async () => {
  await using project = await startOldProject();
  rmSync(join(project.path, "data"), { recursive: true });
  project.registry.add("new");
  await project.local("run", "--until-idle");
  await expect(openAsFirstRelease(project)).rejects.toThrow("belongs to a later release of epp-bridge");

  for (const name of readdirSync(join(project.path, "data/store"))) {
    if (name.startsWith("fauxqs.db")) rmSync(join(project.path, "data/store", name));
  }
  layOldFiles(project);
  const replayed = await project.local(
    "replay",
    "--since",
    "2026-01-01",
    "--until",
    "2126-01-01",
    "--object",
    "done.example",
    "--dry-run",
    "--json",
  );
  expect(replayed.rows()).toHaveLength(1);
  expect((await contentsOf(project)).frames).toHaveLength(8);
});

test("a directory of a later format is refused", async () => {
  await using project = await startProject();
  await project.local("run", "--until-idle");
  const database = new DatabaseSync(join(project.path, "data/store/bridge.db"));
  database.exec("PRAGMA user_version = 3");
  database.close();
  expect(await project.local("run")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("needs a later release"),
  });
});

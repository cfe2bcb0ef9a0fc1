// A Node whose SQLite can lose commits. Only its version is made up.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { backUp } from "../../infra/local/backup.ts";
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { hasWalFix } from "../../shared/store/sqlite/version.ts";
import { makeFolder, startProject } from "../support/cli.ts";

const PRETEND = 'Object.defineProperty(process.versions, "sqlite", { value: "3.50.4" });';

/** `script` runs first in each Node that the command starts. There is no npx on the PATH. */
function preload(folder, script) {
  folder.write("preload.mjs", script);
  folder.env = { NODE_OPTIONS: `--import=${join(folder.path, "preload.mjs")}`, PATH: folder.path };
}

test("the fix is in 3.51.3 and later, and in two earlier lines", () => {
  const fixed = ["3.44.6", "3.50.7", "3.50.10", "3.51.3", "3.52.0", "3.100.0", "4.0.0"];
  const unfixed = [undefined, "3.9.9", "3.44.5", "3.46.1", "3.49.9", "3.50.6", "3.51.2"];
  expect([...unfixed, ...fixed].filter((sqlite) => hasWalFix({ sqlite }))).toEqual(fixed);
});

test("neither a bridge nor a backup opens a data directory with it", async () => {
  using folder = makeFolder();
  const [data, copy] = [join(folder.path, "data"), join(folder.path, "copy")];
  const config = parseConfig({ accounts: {}, endpoints: {} });
  await (await openDataDir(data, config)).close();
  const real = Object.getOwnPropertyDescriptor(process.versions, "sqlite");
  onTestFinished(() => Object.defineProperty(process.versions, "sqlite", real));
  Object.defineProperty(process.versions, "sqlite", { value: "3.50.4" });
  await expect(openDataDir(data, config)).rejects.toThrow(/this Node has 3\.50\.4\. Install Node 24\.15/);
  await expect(backUp(data, copy)).rejects.toThrow("Install Node 24.15");
  expect(existsSync(copy)).toBe(false);
});

test("run starts again under a Node that has the fix, which gets its signals", async () => {
  await using project = await startProject();
  const onHangUp = 'process.on("SIGHUP", () => console.error("the bridge got SIGHUP"));';
  preload(project, `if (process.channel) ${onHangUp} else if (process.argv.includes("run")) ${PRETEND}`);
  project.registry.add("one");
  const run = project.start(["run", "--data-dir=data"]);
  await expect.poll(() => project.receiver.texts()).toEqual(["one"]);
  expect(run.stderr).toMatch(/^A data directory needs SQLite 3.51.3 .* so it runs under npm's node@24.\n/);
  run.child.kill("SIGHUP");
  await expect.poll(() => run.stderr).toContain("the bridge got SIGHUP");
  run.child.kill("SIGTERM");
  expect(await run.done).toMatchObject({ status: 0, stderr: expect.stringContaining("Finishing the work in hand") });
});

test.for([
  ["no Node has the fix", PRETEND],
  ["the Node that seemed to have it has not", `if (process.argv.includes("run")) ${PRETEND}`],
])("if %s, the command says what to install, and relaunches once at most", async ([, script]) => {
  await using project = await startProject();
  preload(project, script);
  const { status, stderr } = await project.local("run");
  expect([status > 0, stderr.match(/runs under/g).length]).toEqual([true, 1]);
  expect(stderr).toMatch(/Install Node 24.15 or later from nodejs.org.\n$/);
  expect(existsSync(join(project.path, "data/store/bridge.db"))).toBe(false);
});

test("a command without a data directory runs on it as it is", async () => {
  using folder = makeFolder();
  preload(folder, PRETEND);
  expect(await folder.run("--version")).toMatchObject({ status: 0, stderr: "" });
});

// The systemd unit is never started here. It is held against systemd's own checks and against what `run` does.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseConfig } from "../../shared/config/schema.ts";
import { deliveryTimeoutSeconds, pollerTimeoutSeconds } from "../../shared/lambda/settings.ts";
import { packagePath } from "../../shared/system/files.ts";
import { makeFolder, startProject } from "../support/cli.ts";

const UNIT_FILE = packagePath("docs/examples/epp-bridge.service");
const unit = Object.fromEntries(
  Array.from(readFileSync(UNIT_FILE, "utf8").matchAll(/^(\w+)=(.*)$/gm), ([, key, value]) => [key, value]),
);
const hasSystemd = spawnSync("systemd-analyze", ["--version"]).status === 0;

test("systemd-analyze verify accepts the unit without a warning", ({ skip }) => {
  skip(!hasSystemd, "systemd-analyze is not installed");
  const { status, stdout, stderr } = spawnSync("systemd-analyze", ["verify", UNIT_FILE], { encoding: "utf8" });
  // It also speaks of the machine's own units, and only warns of a key that it does not know.
  const aboutOurs = (stdout + stderr).split("\n").filter((line) => line.includes("epp-bridge"));
  expect([status, aboutOurs]).toEqual([0, []]);
});

test("the unit's command writes only to its state directory, stops at SIGTERM, and ends with 2 for a wrong file", async () => {
  await using project = await startProject();
  using state = makeFolder();
  const [, , ...args] = unit.ExecStart.replace(`/var/lib/${unit.StateDirectory}/`, `${state.path}/`)
    .replace(/--listen \d+/, "--listen 0")
    .split(" ");
  expect(args.join(" ")).toContain(`--data-dir ${state.path}/`);
  project.registry.add("one");
  const run = project.start(args);
  await expect.poll(() => project.receiver.texts()).toEqual(["one"]);
  run.child.kill("SIGTERM");
  expect((await run.done).status).toBe(0);
  expect(project.server.verbs().at(-1)).toBe("logout");
  expect(readdirSync(project.path)).toEqual(["epp-bridge.json", "epp-bridge.secrets.json"]);

  project.write("epp-bridge.json", "{");
  expect((await project.run(...args)).status).toBe(Number(unit.RestartPreventExitStatus));
});

test("the stop timeout outlasts the work in hand at the default settings", () => {
  const config = parseConfig({
    accounts: { a: { host: "a.example" } },
    endpoints: { b: { url: "https://b.example" } },
  });
  // Connecting, the greeting, login, poll, ack and logout.
  const session = 6 * config.accounts.a.timeoutSeconds;
  const longest = Math.max(session, pollerTimeoutSeconds(config), deliveryTimeoutSeconds(config));
  expect(Number(unit.TimeoutStopSec)).toBeGreaterThan(longest);
});

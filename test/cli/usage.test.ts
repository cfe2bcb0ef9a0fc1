import { mkdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { PracticeRegistry } from "../../infra/local/practice/registry.ts";
import { encodeFrame } from "../../shared/epp/framing.ts";
import { makeFolder } from "../support/cli.ts";
import { change } from "../support/payloads.ts";

function frameOf(text, payload) {
  const registry = new PracticeRegistry();
  registry.add(text, payload);
  return registry.answer({ loggedIn: true }, { verb: "req" });
}

test("decode reads files and stdin as one queue, with no configuration", async () => {
  using folder = makeFolder();
  folder.write("before.bin", encodeFrame(frameOf("before", change("a.example", "before", "ok"))));
  folder.write("junk.xml", "not XML");
  const input = frameOf("after", change("a.example", "after", "serverHold"));
  const run = await folder.start(["decode", "before.bin", "junk.xml", "-", "--json"], { input }).done;
  expect(run.rows()).toMatchObject([
    { type: "domain.before_change" },
    { type: "registry.unreadable" },
    { type: "domain.updated", data: { diff: { statuses: { added: ["serverHold"] } } } },
  ]);
});

test("a registry's text can't steer the terminal", async () => {
  using folder = makeFolder();
  const text = "a\u009b2Jb\u202ec";
  const { stdout } = await folder.start(["decode", "-"], { input: frameOf(text) }).done;
  expect(stdout).toMatch(/^[ -~\n]+$/);
  expect(JSON.parse(stdout).data.message.text).toBe(text);
});

const LIST_MODULES = `import { registerHooks } from "node:module";
registerHooks({ load: (url, context, next) => (console.error(url), next(url, context)) });`;

test.each([
  ["--help", 120_000],
  ["decode -", 650_000],
  ["status --data-dir data", 400_000],
])("%s loads no library from outside its bundle, and under %i bytes", async (command, limit) => {
  using folder = makeFolder();
  folder.write("epp-bridge.json", { accounts: {}, endpoints: {} });
  folder.write("list.mjs", LIST_MODULES);
  mkdirSync(`${folder.path}/data`);
  folder.env.NODE_OPTIONS = "--import ./list.mjs";
  const { status, stderr } = await folder.start(command.split(" "), { input: frameOf("Good morning.") }).done;
  const files = stderr.match(/^file:.*/gm);
  expect([status, files.filter((url) => !url.includes("/dist/cli/"))]).toEqual([0, []]);
  expect(files.reduce((sum, url) => sum + statSync(new URL(url)).size, 0)).toBeLessThan(limit);
});

const COMMANDS = [
  "demo",
  "init",
  "registries",
  "run",
  "check",
  "status",
  "decode",
  "replay",
  "reverse",
  "secrets push",
  "secrets rotate",
  "backup",
  "trigger",
  "console",
  "events list",
  "events show",
  "events resend",
  "events index",
  "events import",
  "dlq list",
  "dlq show",
  "dlq redrive",
  "dlq discard",
];

test("each command's help has examples and the common options", async () => {
  using folder = makeFolder();
  for (const command of COMMANDS) {
    const { status, stdout } = await folder.run(...command.split(" "), "--help");
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(new RegExp(`--data-dir.*Examples:\\n  epp-bridge ${command}`, "s")),
    ]);
  }
});

test.each([
  ["status --config none.json", {}, 2, 'none.json does not exist. "epp-bridge init"'],
  ["run", {}, 2, "run needs --data-dir"],
  ["run --data-dir data", {}, 2, "epp-bridge.secrets.json does not exist"],
  ["status --data-dir typo", {}, 2, "typo is not a bridge's data directory"],
  ["dlq list --data-dir .", {}, 2, "is not a bridge's data directory"],
  ["secrets push --data-dir=", {}, 2, "--data-dir is empty"],
  ["dlq list --data-dir empty --account typo", {}, 2, 'No account "typo"'],
  ["check --data-dir epp-bridge.json", {}, 2, "Can't use epp-bridge.json as the data directory"],
  ["dlq list --data-dir empty --endpoint typo", {}, 2, 'No endpoint "typo" in the configuration. It has: app.'],
  ["dlq list --data-dir empty --type domain", {}, 2, "matches no event type"],
  ["events list --data-dir empty --endpoint typo", {}, 2, 'No endpoint "typo"'],
  ["events list --data-dir empty --state lost", {}, 2, "Allowed choices are waiting, failing"],
  ["events list --data-dir empty --limit -1", {}, 2, "Give a whole number"],
  ["events show --data-dir empty evt_none", {}, 1, "History has no event evt_none"],
  ["decode none.xml", {}, 2, "none.xml does not exist"],
  ["replay --since soon", {}, 2, "Give a time"],
  ["status --colour", {}, 2, "unknown option"],
  ["status", {}, 1, "No AWS region is set"],
  ["status", { AWS_REGION: "us-east-1", AWS_ENDPOINT_URL: "http://127.0.0.1:1" }, 1, "No AWS credentials were found"],
])("%s with %j is one line and status %i", async (command, env, status, message) => {
  using folder = makeFolder();
  folder.env = env;
  mkdirSync(`${folder.path}/empty`);
  folder.write("epp-bridge.json", { accounts: {}, endpoints: { app: { url: "http://127.0.0.1:1/" } } });
  const run = await folder.run(...command.split(" "));
  expect(run).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(/^.+\n$/) });
  expect(run.stderr).toContain(message);
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PROBLEM_KINDS } from "../../cli/operations/problems.ts";
import { packagePath } from "../../shared/system/files.ts";
import { startProject } from "../support/cli.ts";
import { transfer } from "../support/payloads.ts";

const read = (path) => readFileSync(packagePath(path), "utf8");
const runbook = read("docs/runbook.md");

const anchorsOf = (page) =>
  Array.from(page.matchAll(/^#+ (.+)$/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the sections that status names, and the links of the two pages, exist", () => {
  expect(anchorsOf(runbook)).toEqual(expect.arrayContaining(PROBLEM_KINDS));
  for (const name of ["runbook.md", "one-machine.md"]) {
    for (const [, page, anchor] of read(`docs/${name}`).matchAll(/\]\(([\w./-]*)#([\w-]+)\)/g)) {
      expect(anchorsOf(read(`docs/${page || name}`)), `${name} links to ${page}#${anchor}`).toContain(anchor);
    }
  }
});

test("each command of the runbook works with --data-dir, beside a running bridge", async () => {
  await using project = await startProject({ account: { pollIntervalSeconds: 1 } });
  const { registry, receiver } = project;
  receiver.onRequest = () => 410;
  registry.add("one", transfer("example.com"));
  registry.add("two", transfer("other.example"));
  const run = project.start(["run", "--data-dir", "data"]);
  await expect.poll(() => run.stdout.match(/dead letter/g)).toHaveLength(2);
  receiver.onRequest = undefined;

  const { id } = receiver.requests.find(({ event }) => event.data.message.text === "one").event;
  const values = { ACCOUNT: "main", verisign: "main", ENDPOINT: "app", ID: id };
  const commands = new Set(Array.from(runbook.matchAll(/^ *(?:\$ )?epp-bridge (.+?)(?: +[#<].*)?$/gm), ([, it]) => it));
  const outputs = {};
  for (const command of commands) {
    const args = command.split(" ").map((word) => values[word] ?? word);
    const input = command.includes("--password-stdin") ? "Own-passw0rd!\n" : "y\n";
    const { status, stdout, stderr } = await project.start([...args, "--data-dir", "data"], { input }).done;
    expect(status, `${command}: ${stderr}`).toBe(command === "status --check" ? 1 : 0);
    outputs[command] = stdout;
    [receiver.signingSecret] = JSON.parse(project.read("epp-bridge.secrets.json")).endpoints.app.signingSecrets;
  }
  expect(outputs["events list --object example.com"]).toMatch(/Transfer of example\.com.*\n +app: dead \(HTTP 410/);
  expect(registry.credentials.password).toBe("Own-passw0rd!");
  await expect.poll(async () => (await project.local("status", "--check")).status).toBe(0);
});

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { verifyWebhook } from "../../shared/index.ts";
import { packagePath } from "../../shared/system/files.ts";
import { makeFolder, startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { startReceiver } from "../support/receiver.ts";

test("alone, it prints samples in the order asked for, without a configuration", async () => {
  using folder = makeFolder();
  const types = ["host.updated", "domain.transfer.re*", "!*.rejected"];
  const run = await folder.run("trigger", ...types, "--object", "a.test", "--set", "message.text=Hi", "--json");
  const data = { test: true, objects: [{ id: "a.test" }], message: { text: "Hi" } };
  expect(run.rows()).toMatchObject([
    { type: "host.updated", data },
    { type: "domain.transfer.requested", data },
  ]);
});

test.each([
  [["domain.update"], 'did you mean "domain.updated"?'],
  [["host.*", "--url", "http://127.0.0.1:1"], "--url and --signing-secret go together"],
  [["host.*", "--url", "http://127.0.0.1:1", "--signing-secret", "hunter2"], "--signing-secret must be whsec_"],
])("trigger %j is wrong usage", async (args, message) => {
  using folder = makeFolder();
  expect(await folder.run("trigger", ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("with --url, it shows each answer, and fails if one was a refusal", async () => {
  using folder = makeFolder();
  await using receiver = await startReceiver();
  receiver.onRequest = ({ event }) => (event.type === "host.created" ? 422 : 204);
  const target = ["--url", receiver.url, "--signing-secret", receiver.signingSecret];
  const run = await folder.run("trigger", "host.created", "host.deleted", ...target, "--json");
  expect(run).toMatchObject({ status: 1, stderr: "epp-bridge: 1 of 2 samples failed.\n" });
  expect(run.rows()).toMatchObject([
    { type: "host.created", ok: false, status: 422, response: "refused with 422" },
    { id: receiver.accepted[0].id, ok: true, status: 204 },
  ]);
});

test("the first two commands of receiving.md give a verified event", async () => {
  using folder = makeFolder();
  const page = readFileSync(packagePath("docs/receiving.md"), "utf8");
  const [, WEBHOOK_SECRET, script] = /^WEBHOOK_SECRET=(\S+) node (\S+)$/m.exec(page);
  const receiver = spawn(process.execPath, [packagePath(script)], { env: { WEBHOOK_SECRET, PORT: "0" } });
  onTestFinished(() => void receiver.kill());
  let output = "";
  receiver.stdout.on("data", (text) => (output += text));
  await expect.poll(() => output).toContain("Listening");
  const command = /^\$ npx epp-bridge (.*)$/m.exec(page)[1].replace(/http:\S+/, /http:\S+/.exec(output)[0]);
  const run = await folder.run(...command.split(" "));
  expect(run.stdout).toMatch(/^ok {7}evt_\w+ {2}domain.transfer.requested {2}HTTP 204\n$/);
  await expect.poll(() => output).toContain("other-registrar asks for harbour.example");
});

test("secrets rotate makes a key pair beside the shared secret, and the next rotation keeps its scheme", async () => {
  await using project = await startProject();
  const [{ publicKey }] = (await project.local("secrets", "rotate", "--scheme", "v1a", "--json")).rows();
  const [checked] = (await project.local("check", "--endpoint", "app", "--json")).rows();
  expect(checked).toMatchObject({ ok: true, publicKeys: [publicKey] });
  const [{ body, headers }] = project.receiver.requests;
  expect(verifyWebhook(body, headers, publicKey).type).toBe("bridge.test");

  const { stdout } = await project.local("secrets", "rotate");
  expect(stdout).toContain("the new public key, whpk_");
  expect(stdout).not.toContain("whsk_");
});

test("with --endpoint, it asks, applies the filters, and delivers through the queue of a stopped bridge", async () => {
  await using project = await startProject({
    endpoint: { events: ["!host.*"], match: [{ "change.case.type": "urs" }] },
  });
  const command = ["trigger", "host.updated", "domain.updated", "--endpoint", "app", "--data-dir", "data", "--json"];
  const urs = [...command, "--set", "change.case.type=urs"];
  const unwanted = await project.run(...command);
  expect([unwanted.status, unwanted.rows().map(({ skipped }) => skipped)]).toEqual([1, ["events", "match"]]);
  expect(await project.start(urs, { input: "n\n" }).done).toMatchObject({ status: 1 });

  const run = await project.start(urs, { input: "y\n" }).done;
  const [event, ...others] = project.receiver.accepted;
  expect([run.status, event.data.account, event.data.test, others]).toEqual([0, "main", true, []]);
  expect(run.rows()).toMatchObject([
    { skipped: "events" },
    { id: event.id, ok: true, state: "delivered", status: 204 },
  ]);
  expect((await project.local("events", "show", event.id, "--json")).rows()).toMatchObject([{ event }]);
});

test("with --endpoint on AWS, it reports a refusal, and what waits behind it, which no real event does", async () => {
  await using project = await startProject({ endpoint: { retry: { minDelaySeconds: 600 } } });
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  project.receiver.onRequest = ({ event }) => (event.type === "host.created" ? 503 : 204);
  const trigger = (...args) => project.run("trigger", ...args, "--endpoint", "app", "--yes", "--json");
  const run = await trigger("host.created", "host.deleted", "domain.created");
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("2 of 3 samples failed") });
  expect(run.rows()).toMatchObject([
    { ok: false, state: "failing", status: 503, response: "refused with 503" },
    { ok: false, state: "waiting", outcome: expect.stringContaining(`waits behind ${run.rows()[0].id}`) },
    { ok: true, state: "delivered" },
  ]);
  const late = await trigger("host.updated", "--wait", "1");
  expect([late.status, late.rows()[0].outcome]).toEqual([1, expect.stringContaining("not tried within 1 s")]);

  const [{ id: host }] = project.receiver.requests.find(({ event }) => event.type === "host.created").event.data
    .objects;
  project.registry.add(
    "real",
    `<resData><infData xmlns="urn:ietf:params:xml:ns:host-1.0"><name>${host}</name></infData></resData>`,
  );
  await stack.tick();
  await expect
    .poll(() => project.receiver.accepted.at(-1).data)
    .toMatchObject({ message: { text: "real" }, objects: [{ id: host }] });
});

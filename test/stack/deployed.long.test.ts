// The synthesized stack, its bundles and the command line together, with stand-ins for AWS.
import { readFileSync } from "node:fs";
import { CreateQueueCommand } from "@aws-sdk/client-sqs";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/system/files.ts";
import { allows } from "../support/aws-stand-in.ts";
import { startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { bulk, change, transfer } from "../support/payloads.ts";
import { COMPANY, keyPolicyInManual } from "../support/service-calls.ts";

test("from an empty secret to an empty dead-letter queue, every call is within its caller's policy", async () => {
  await using project = await startProject({ account: { lookUp: ["domain.*"] } });
  Object.assign(project.config, COMPANY);
  project.save();
  await using stack = await deploy(project);
  const { policies } = stack.aws;
  policies.operator = JSON.parse(readFileSync(packagePath("docs/operator-policy.json"), "utf8")).Statement;
  policies.operator.push(...keyPolicyInManual().filter(({ Principal }) => Principal.AWS));
  const { registry, receiver } = project;
  const ok = async (...args) => {
    const run = await project.run(...args, "--json");
    // A slow machine also prints progress.
    expect([run.status, run.stderr.replace(/.*…\n/g, "")], args.join(" ")).toEqual([0, ""]);
    return run.rows();
  };

  expect((await stack.tick())[0].error).toMatch(/has not been filled in/);
  expect(project.server.connections).toBe(0);
  expect((await ok("secrets", "push")).map((row) => row.result)).toEqual(["uploaded", "uploaded"]);
  expect((await ok("secrets", "push")).map((row) => row.result)).toEqual(["unchanged", "unchanged"]);
  expect(await ok("check")).toMatchObject([
    { account: "main", ok: true, backlog: 0 },
    { endpoint: "app", ok: true },
  ]);

  registry.add("before", change("a.example", "before", "ok"));
  registry.add("after", change("a.example", "after", "serverHold", { authInfo: "open-sesame" }));
  registry.add("large", bulk(1_100_000));
  registry.add("retried", transfer("b.example"));
  registry.add("gone", transfer("c.example"));
  const firstAnswers = { retried: [429, 503], gone: [410] };
  receiver.onRequest = ({ event }, response) => {
    const status = firstAnswers[event.data.message.text]?.shift();
    if (status === 429) response.setHeader("retry-after", "1");
    return status;
  };
  expect(await stack.tick()).toMatchObject([{ acked: 5, drained: true }]);
  await expect.poll(() => stack.store.queues.depth("events", "app")).toBe(0);
  expect(receiver.texts().slice(1).sort()).toEqual(["after", "before", "large", "retried"]);
  expect(receiver.accepted.find((event) => event.data.diff).data.diff.statuses.added).toEqual(["serverHold"]);

  expect(await ok("status")).toMatchObject([
    { account: "main", backlog: 0 },
    { waiting: 0, deadLetters: 1, lastSuccessAt: expect.any(String), lastFailureAt: expect.any(String) },
  ]);
  const [letter] = await ok("dlq", "list");
  await ok("dlq", "redrive", letter.id);
  await expect.poll(() => receiver.accepted.at(-1).id).toBe(letter.id);
  expect(await ok("dlq", "list")).toEqual([]);
  expect(await ok("replay", "--since", "1h")).toHaveLength(5);
  await expect.poll(() => receiver.accepted.length).toBe(11);
  registry.reversible.set("SRV-9", 1000);
  expect(await ok("reverse", "--account", "main", "--sv-trid", "SRV-9", "--yes")).toMatchObject([{ outcome: "done" }]);

  await expect.poll(() => stack.store.queues.depth("events", "app")).toBe(0);
  expect(await ok("events", "list", "--object", "c.example")).toMatchObject([{ id: letter.id }]);
  expect(await ok("events", "list", "--state", "delivered", "--endpoint", "app")).toHaveLength(5);
  expect(await ok("events", "list", "--state", "dead")).toEqual([]);
  const [{ attempts }] = await ok("events", "show", letter.id);
  expect(attempts.map(({ status }) => status)).toEqual([410, 204, 204]);
  const { stdout: frame } = await project.run("events", "show", letter.id, "--raw");
  expect(frame).toContain("c.example");
  const large = receiver.accepted.find((event) => event.data.message.text === "large");
  expect(await ok("events", "resend", large.id)).toHaveLength(1);
  await expect.poll(() => receiver.accepted.length).toBe(12);
  expect(await ok("events", "index")).toMatchObject([{ account: "main", added: 0 }]);
  project.write("old.xml", frame.replaceAll("c.example", "imported.example"));
  await ok("events", "import", "--account", "main", "old.xml");
  expect(await ok("events", "list", "--object", "imported.example")).toHaveLength(1);
  expect(stack.aws.calls).toContainEqual(
    expect.objectContaining({ action: "s3:PutObject", resource: expect.stringContaining("/answers/") }),
  );

  // A removed endpoint's queues stay.
  for (const QueueName of ["epp-bridge-events-old.fifo", "epp-bridge-dead-old.fifo"])
    await stack.store.clients.sqs.send(new CreateQueueCommand({ QueueName, Attributes: { FifoQueue: "true" } }));
  const [position, body] = ["20260301T083015123Z-0000", JSON.stringify(receiver.accepted[1])];
  await stack.store.queues.send("old", { body, group: "group", deduplicationId: "left", position });
  await stack.tick();
  await expect.poll(() => stack.poller.logs().some((line) => line.EventsLeftBehind === 1)).toBe(true);
  expect((await project.run("status", "--json")).rows()).toContainEqual(
    expect.objectContaining({ endpoint: "old", state: "removed", waiting: 1 }),
  );
  expect((await project.run("dlq", "discard", "--all", "--endpoint", "old", "--yes")).status).toBe(0);
  expect(await stack.store.queues.depth("events", "old")).toBe(0);

  expect(stack.aws.calls.filter((call) => !allows(policies[call.caller], call))).toEqual([]);
  // Nothing is granted that goes unused, but for the logs, and what Lambda asks for when it maps a queue or leaves a VPC.
  for (const role of ["poller", "delivery", "operator"]) {
    const used = new Set(stack.aws.calls.filter(({ caller }) => caller === role).map(({ action }) => action));
    const unused = policies[role]
      .flatMap(({ Action }) => Action)
      .filter((action) => !used.has(action) && !/^(logs|ec2):/.test(action));
    expect(unused).toEqual(role === "delivery" ? ["sqs:GetQueueAttributes"] : []);
  }
  const secretOf = (path) => ({
    action: "secretsmanager:GetSecretValue",
    resource: `arn:aws:secretsmanager:us-east-1:000000000000:secret:epp-bridge/${path}/secret-Ab12Cd`,
  });
  expect([
    allows(policies.delivery, secretOf("account/main")),
    allows(policies.poller, secretOf("endpoint/app")),
  ]).toEqual([false, false]);

  expect(
    stack.delivery
      .logs()
      .filter((line) => line.eventId === letter.id)
      .map((line) => line.message),
  ).toEqual(["dead letter", "delivered", "delivered"]);
  const metrics = stack.poller.logs().find((line) => line.MessagesAcked === 5);
  expect(metrics).toMatchObject({
    service: "epp-bridge",
    _aws: { CloudWatchMetrics: [{ Namespace: "EppBridge", Dimensions: [["service"]] }] },
  });
  expect(stack.poller.logs().find((line) => "AccountNeedsAttention" in line)).toMatchObject({
    account: "main",
    _aws: { CloudWatchMetrics: [{ Dimensions: [["service", "account"]] }] },
  });
  const everything = stack.templateText + stack.poller.output + stack.delivery.output;
  for (const secret of ["s3cret", "open-sesame", "PRIVATE KEY", receiver.signingSecret])
    expect(everything).not.toContain(secret);
});

test("a signing secret is rotated with no failed delivery, and an older secrets file can't undo it", async () => {
  await using project = await startProject();
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  const deliver = async (text) => {
    stack.delivery.restart();
    project.registry.add(text);
    await stack.tick();
    await expect.poll(() => project.receiver.texts()).toContain(text);
    await expect.poll(() => stack.store.queues.depth("events", "app")).toBe(0);
  };
  expect((await project.run("secrets", "rotate")).status).toBe(0);
  await deliver("both secrets");
  project.receiver.signingSecret = JSON.parse(project.read("epp-bridge.secrets.json")).endpoints.app.signingSecrets[0];
  expect((await project.run("secrets", "rotate", "--retire")).status).toBe(0);
  await deliver("the new secret");
  expect(project.receiver.unverified).toBe(0);
  expect(project.receiver.requests.map(({ headers }) => headers["webhook-signature"].split(" ").length)).toEqual([
    2, 1, 1,
  ]);

  project.save();
  expect(await project.run("secrets", "push")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("lacks the newest"),
  });
});

test("a bridge, or a part of it, that is not deployed is one line", async () => {
  await using project = await startProject();
  await using _stack = await deploy(project);
  project.config.endpoints.late = project.config.endpoints.app;
  project.secrets.endpoints.late = project.secrets.endpoints.app;
  project.save();
  expect(await project.run("status", "--check")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/not in force.*cdk deploy/s),
  });
  for (const command of [
    ["dlq", "list"],
    ["secrets", "push"],
  ]) {
    expect(await project.run(...command)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^epp-bridge: .*Run "cdk deploy".*\n$/),
    });
  }
  project.config.name = "other";
  project.save();
  expect((await project.run("status")).stderr).toMatch(
    /^epp-bridge: No bridge named other is deployed in us-east-1\..*\n$/,
  );
});

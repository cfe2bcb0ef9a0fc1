// From a stack of the first release. test/fixtures/stack-1 holds what that release synthesized, what its two functions
// wrote to SQS and S3, and its operator's policy. Never make them anew.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/system/files.ts";
import { makeFolder, startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { change, transfer } from "../support/payloads.ts";
import { quickSynth } from "../support/synth.ts";

const pinned = (name) => readFileSync(packagePath("test/fixtures/stack-1", name));

/** The properties that may differ. CloudFormation updates each of them in place. */
const IN_PLACE = {
  "AWS::Lambda::Function": ["Code", "Environment"],
  "AWS::IAM::Policy": ["PolicyDocument"],
  "AWS::CloudWatch::Alarm": ["OKActions", "WarmUpConfiguration"],
  "AWS::CloudWatch::Dashboard": ["DashboardBody"],
};

test("no resource is replaced, and only the two alarms go that each account and endpoint now has for itself", async () => {
  const { config, template: before } = JSON.parse(gunzipSync(pinned("synthesized.json.gz")));
  using folder = makeFolder();
  const { template: after } = await quickSynth(folder, config);
  const lasting = ({ Type, Properties = {}, DeletionPolicy, UpdateReplacePolicy }) => ({
    Type,
    Properties: Object.fromEntries(Object.entries(Properties).filter(([name]) => !IN_PLACE[Type]?.includes(name))),
    DeletionPolicy,
    UpdateReplacePolicy,
  });
  const gone = [];
  for (const [id, resource] of Object.entries(before.Resources)) {
    if (after.Resources[id]) expect(lasting(after.Resources[id]), id).toEqual(lasting(resource));
    else gone.push(resource.Properties.AlarmName ?? id);
  }
  expect(gone).toEqual(["epp-bridge-no-good-poll", "epp-bridge-failing-deliveries"]);
  expect(after.Outputs).toEqual(before.Outputs);
});

test("what the first release queued and stored is delivered, byte for byte and in order", async () => {
  await using project = await startProject();
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  const { messages, objects } = JSON.parse(gunzipSync(pinned("stored.json.gz")));
  const { clients, address } = stack.store;
  for (const [Key, Body] of Object.entries(objects))
    await clients.s3.send(new PutObjectCommand({ Bucket: address.bucket, Key, Body }));
  for (const { queue, ...message } of messages) {
    const QueueUrl = address.queueUrlPrefix + queue.replace("local", "epp-bridge");
    await clients.sqs.send(new SendMessageCommand({ QueueUrl, ...message }));
  }
  const { registry, receiver } = project;
  await expect.poll(() => receiver.accepted.length).toBe(4);
  expect(receiver.texts().filter((text) => /requested|approved/.test(text))).toEqual(["requested", "approved"]);
  expect((await project.run("dlq", "redrive", "--all")).status).toBe(0);
  await expect.poll(() => receiver.accepted.length).toBe(5);
  const bodies = messages.map(({ MessageBody }) => objects[JSON.parse(MessageBody).storedAt] ?? MessageBody);
  expect(receiver.requests.map(({ body }) => body).sort()).toEqual(bodies.sort());

  registry.add("after", change("held.example", "after", "serverHold"));
  expect(await stack.tick()).toMatchObject([{ acked: 1 }]);
  await expect.poll(() => receiver.accepted[5]?.data.diff.statuses).toEqual({ added: ["serverHold"], removed: ["ok"] });
});

test.each([
  ["against a stack without the table", /The deployed stack has no history yet\. Run "cdk deploy"/],
  ["under the first policy", /may not dynamodb:.*docs\/(operator-policy\.json|deploying\.md)/],
])("%s, the released commands work with a notice, and the events commands say what to do", async (lack, advice) => {
  await using project = await startProject();
  await using stack = await deploy(project);
  stack.aws.policies.operator = JSON.parse(pinned("operator-policy.json")).Statement;
  if (lack.includes("table")) delete stack.poller.properties.Environment.Variables.HISTORY_TABLE;
  const { registry, receiver } = project;
  const works = async (command, usesHistory = true) => {
    const run = await project.run(...command.split(" "), "--json");
    const notices = run.stderr.split("\n").filter(Boolean);
    expect([run.status, notices], command).toEqual([0, usesHistory ? [expect.stringMatching(advice)] : []]);
    return run.rows();
  };

  await works("secrets push", false);
  receiver.onRequest = () => 410;
  for (const name of ["a.example", "b.example"]) registry.add(name, transfer(name));
  await stack.tick();
  await expect.poll(() => stack.store.queues.depth("events", "app")).toBe(0);
  receiver.onRequest = undefined;

  expect(await works("status")).toMatchObject([{ state: "ok" }, { deadLetters: 2 }]);
  const [first, second] = await works("dlq list", false);
  await works(`dlq show ${first.id}`, false);
  await works(`dlq discard ${first.id} --yes`);
  await works(`dlq redrive ${second.id}`);
  await expect.poll(() => receiver.accepted.map(({ id }) => id)).toEqual([second.id]);
  expect(await works("replay --since 1h --object a.example")).toHaveLength(1);
  await expect.poll(() => receiver.texts().at(-1)).toBe("a.example");

  for (const command of [["list"], ["show", first.id], ["resend", first.id], ["index"]]) {
    const { status, stdout, stderr } = await project.run("events", ...command);
    expect([status, stdout, stderr.split("\n")], command[0]).toEqual([1, "", [expect.stringMatching(advice), ""]]);
  }
});

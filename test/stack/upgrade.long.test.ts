// From a stack of each release. test/fixtures/stack-N holds what that release synthesized and its operator's policy,
// and stack-1 also what its two functions wrote to SQS and S3. Never make them anew.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../shared/system/files.ts";
import { allows } from "../support/aws-stand-in.ts";
import { makeFolder, startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { change, transfer } from "../support/payloads.ts";
import { COMPANY } from "../support/service-calls.ts";
import { quickSynth, readTemplate } from "../support/synth.ts";

const pinned = (name, release = 1) => readFileSync(packagePath(`test/fixtures/stack-${release}`, name));

const NO_LISTING = /^Not looking for events of removed endpoints: .*sqs:ListQueues.*operator-policy\.json/;

/** The properties that may differ. CloudFormation updates each of them in place. */
const IN_PLACE = {
  "AWS::Lambda::Function": ["Code", "Environment"],
  "AWS::IAM::Policy": ["PolicyDocument"],
  "AWS::CloudWatch::Alarm": ["OKActions", "WarmUpConfiguration"],
  "AWS::CloudWatch::Dashboard": ["DashboardBody"],
  "AWS::S3::Bucket": ["LifecycleConfiguration"],
};
/** And those that a company's settings change, on whichever resource has them. */
const COMPANY_IN_PLACE = [
  "Tags",
  "PermissionsBoundary",
  "BucketEncryption",
  "SqsManagedSseEnabled",
  "KmsMasterKeyId",
  "KmsKeyId",
  "SSESpecification",
];
/** The first release's alarms that each account and endpoint now has for itself. */
const SHARED_ALARMS = ["epp-bridge-no-good-poll", "epp-bridge-failing-deliveries"];

describe.each([
  [1, SHARED_ALARMS],
  [2, []],
])("from release %i", (release, expectedGone) => {
  const { config, template } = JSON.parse(gunzipSync(pinned("synthesized.json.gz", release)));
  const before = readTemplate(JSON.stringify(template));

  async function upgrade(settings, mayChange) {
    using folder = makeFolder();
    const after = await quickSynth(folder, { ...config, ...settings });
    const lasting = ({ Type, Properties = {}, DeletionPolicy, UpdateReplacePolicy }) => ({
      Type,
      Properties: Object.fromEntries(
        Object.entries(Properties).filter(([name]) => !IN_PLACE[Type]?.includes(name) && !mayChange.includes(name)),
      ),
      DeletionPolicy,
      UpdateReplacePolicy,
    });
    const gone = [];
    for (const [id, resource] of Object.entries(template.Resources)) {
      const now = after.template.Resources[id];
      if (now) expect(lasting(now), id).toEqual(lasting(resource));
      else gone.push(resource.Properties.AlarmName ?? resource.Type);
    }
    return { after, gone };
  }

  test.each([
    ["as it was", {}, []],
    ["with a company's key, boundary and tags", COMPANY, COMPANY_IN_PLACE],
  ])("%s, no resource is replaced, and no right or object is lost", async (_, settings, mayChange) => {
    const { after, gone } = await upgrade(settings, mayChange);
    expect([gone, after.template.Outputs]).toEqual([expectedGone, template.Outputs]);
    const rules = (stack) => stack.propertiesOf("S3::Bucket")[0].LifecycleConfiguration.Rules;
    expect(rules(after).filter(({ Prefix }) => !/^(answers|codes)\/$/.test(Prefix))).toEqual(rules(before));
    for (const { PolicyName, PolicyDocument } of before.propertiesOf("IAM::Policy")) {
      const now = after.propertiesOf("IAM::Policy").find((policy) => policy.PolicyName === PolicyName);
      const calls = PolicyDocument.Statement.flatMap(({ Action, Resource }) =>
        [Action].flat().flatMap((action) => [Resource].flat().map((resource) => ({ action, resource }))),
      );
      expect(calls.filter((call) => !allows(now.PolicyDocument.Statement, call))).toEqual([]);
    }
  });

  test("with a company's topic, only the stack's own topic goes", async () => {
    const alarmTopicArn = "arn:aws:sns:us-east-1:000000000000:on-call";
    const { gone } = await upgrade({ alarmTopicArn }, ["AlarmActions"]);
    const own = ["Topic", "TopicPolicy", "Subscription"].map((type) => `AWS::SNS::${type}`);
    expect(gone).toEqual([...own, ...expectedGone]);
  });
});

test("under the second release's policy, its commands work as before", async () => {
  await using project = await startProject();
  await using stack = await deploy(project);
  stack.aws.policies.operator = JSON.parse(pinned("operator-policy.json", 2)).Statement;
  await project.run("secrets", "push");
  project.receiver.onRequest = () => 410;
  project.registry.add("gone");
  await stack.tick();
  await expect.poll(() => stack.store.queues.depth("events", "app")).toBe(0);
  project.receiver.onRequest = undefined;
  for (const command of ["dlq list", "events list", "dlq redrive --all", "status"])
    expect((await project.run(...command.split(" "))).status, command).toBe(0);
  await expect.poll(() => project.receiver.texts()).toEqual(["gone"]);
  expect((await project.run("status")).stderr).toMatch(NO_LISTING);
});

test.each([
  ["without a key", {}],
  ["once a key is turned on", COMPANY],
])("%s, what the first release queued and stored is delivered, byte for byte and in order", async (_, settings) => {
  await using project = await startProject();
  Object.assign(project.config, settings);
  project.save();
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
    // A slow machine also prints progress. The notice about listing queues is tested above.
    const notices = run.stderr.split("\n").filter((line) => line && !line.endsWith("…") && !NO_LISTING.test(line));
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

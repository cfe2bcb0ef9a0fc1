import { globSync, readFileSync, statSync } from "node:fs";
import { App, Stack, Validations } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { AwsSolutionsChecks } from "cdk-nag";
import { afterAll, describe, expect, test } from "vitest";
import { parseConfig } from "../../shared/config/schema.ts";
import { visibilitySeconds } from "../../shared/lambda/settings.ts";
import { MAX_RECEIVE_COUNT, RETENTION_SECONDS } from "../../shared/store/queues.ts";
import { packagePath } from "../../shared/system/files.ts";
import { makeFolder } from "../support/cli.ts";
import { quickSynth, synth } from "../support/synth.ts";

const SMALL = {
  accounts: { main: { host: "epp.example.net" } },
  endpoints: { app: { url: "https://app.example.com/hook" } },
};
const longName = (index) => `${index}`.padStart(40, "x");
const entries = (amount, value) =>
  Object.fromEntries(Array.from({ length: amount }, (_, index) => [longName(index), value]));
const LARGE = {
  accounts: {
    ...entries(57, SMALL.accounts.main),
    ...SMALL.accounts,
    slow: { host: "a.example", pollIntervalSeconds: 900 },
    off: { host: "a.example", paused: true },
  },
  endpoints: { ...entries(8, SMALL.endpoints.app), ...SMALL.endpoints, off: { ...SMALL.endpoints.app, paused: true } },
  network: { mode: "fixed-ip" },
  alarmEmails: ["operations@example.com"],
};

const folder = makeFolder();
afterAll(() => folder[Symbol.dispose]());
const small = await quickSynth(folder, SMALL);
const large = await synth(folder, LARGE);
const kept = ({ template }) =>
  Object.fromEntries(
    Object.entries(template.Resources).filter(([, { DeletionPolicy }]) => DeletionPolicy === "RetainExceptOnCreate"),
  );

describe("the app", () => {
  test("falls back to the example, with a warning", async () => {
    expect((await synth(folder)).stderr).toContain("There is no epp-bridge.json");
    expect(large.stderr).not.toMatch(/WARNING|ERROR/);
  });

  test("refuses a wrong configuration by its path", async () => {
    await expect(synth(folder, { ...SMALL, acounts: {} })).rejects.toThrow(/synth\.json: acounts: unknown key/);
  });

  test("would fail on a cdk-nag finding", () => {
    const app = new App({ outdir: `${folder.path}/nag` });
    new Bucket(new Stack(app, "Stack"), "Careless");
    Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
    expect(new AwsSolutionsChecks(app).validateScope(app).success).toBe(false);
  });
});

describe("what holds data", () => {
  test("is retained, under the logical ids and names that released stacks have", () => {
    const names = Object.entries(kept(small))
      .filter(([, { Type }]) => Type !== "AWS::DynamoDB::Table")
      .map(([id, { Properties }]) => [
        id,
        Properties.QueueName ?? Properties.Name ?? Properties.BucketName["Fn::Join"][1][0],
      ]);
    expect(Object.fromEntries(names)).toMatchInlineSnapshot(`
      {
        "BridgeAccountmainSecretA3B0BB9C": "epp-bridge/account/main/secret",
        "BridgeArchive437E929C": "epp-bridge-archive-",
        "BridgeEndpointappDeadLetters08CC7800": "epp-bridge-dead-app.fifo",
        "BridgeEndpointappQueue3D26E550": "epp-bridge-events-app.fifo",
        "BridgeEndpointappSecretFABC2EAB": "epp-bridge/endpoint/app/secret",
      }
    `);
  });

  test("is left as it is when accounts, endpoints and a fixed address are added", () => {
    expect(kept(large)).toMatchObject(kept(small));
  });

  test("includes history, in an on-demand table whose entries expire", () => {
    expect(kept(small).BridgeHistory14C10223.Properties).toMatchObject({
      TableName: "epp-bridge-history",
      BillingMode: "PAY_PER_REQUEST",
      TimeToLiveSpecification: { AttributeName: "expiresAt", Enabled: true },
    });
  });

  test("has the local bridge's queue settings, and secrets without a value", () => {
    const common = {
      FifoQueue: true,
      SqsManagedSseEnabled: true,
      MessageRetentionPeriod: RETENTION_SECONDS,
      VisibilityTimeout: visibilitySeconds(parseConfig(SMALL)),
    };
    expect(small.propertiesOf("SQS::Queue")).toMatchObject([
      common,
      { ...common, RedrivePolicy: { maxReceiveCount: MAX_RECEIVE_COUNT } },
    ]);
    for (const secret of small.propertiesOf("SecretsManager::Secret"))
      expect(Object.keys(secret).sort()).toEqual(["Description", "Name"]);
    expect(small.propertiesOf("S3::Bucket")[0].LifecycleConfiguration.Rules[0]).toMatchObject({
      Prefix: "frames/",
      ExpirationInDays: 90,
    });
  });
});

test("there are two functions, and nothing retries a poll", () => {
  const shape = { Runtime: "nodejs24.x", Architectures: ["arm64"] };
  expect(large.propertiesOf("Lambda::Function")).toMatchObject([shape, shape]);
  expect(small.propertiesOf("Lambda::EventInvokeConfig")).toMatchObject([
    { FunctionName: "epp-bridge-poller", MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 60 },
  ]);
  expect(small.propertiesOf("Scheduler::Schedule")).toMatchObject([
    { ScheduleExpression: "rate(1 minute)", Target: { RetryPolicy: { MaximumRetryAttempts: 0 } } },
  ]);
  expect(small.propertiesOf("Lambda::EventSourceMapping")).toMatchObject([
    { FunctionResponseTypes: ["ReportBatchItemFailures"] },
  ]);
});

test("anyone may read the functions' files, whatever the umask", async () => {
  using own = makeFolder();
  const umask = process.umask(0o077);
  await quickSynth(own, SMALL).finally(() => process.umask(umask));
  const modes = globSync(`${own.path}/cdk.out/asset.*/*`).map((file) => statSync(file).mode & 0o777);
  expect([modes.length >= 4, new Set(modes)]).toEqual([true, new Set([0o644])]);
});

test("both functions' logs expire", () => {
  expect(small.propertiesOf("Logs::LogGroup").map(({ RetentionInDays }) => RetentionInDays)).toEqual([30, 30]);
});

test("pausing turns off a schedule or a mapping, and nothing else", () => {
  expect(large.propertiesOf("Scheduler::Schedule").filter(({ State }) => State === "DISABLED")).toMatchObject([
    { Target: { Input: '{"account":"off"}' } },
  ]);
  expect(large.propertiesOf("Lambda::EventSourceMapping").filter(({ Enabled }) => !Enabled)).toMatchObject([
    { EventSourceArn: expect.stringMatching(/events-off.fifo$/) },
  ]);
});

test("60 accounts and 10 endpoints stay within the limits of CloudFormation, IAM and Lambda", () => {
  expect([large.ofType("Scheduler::Schedule").length, large.ofType("SQS::Queue").length]).toEqual([60, 20]);
  expect(Object.keys(large.template.Resources).length).toBeLessThan(500);
  expect(large.text.length).toBeLessThan(1_000_000);
  const [{ DashboardBody }] = large.propertiesOf("CloudWatch::Dashboard");
  const shown = JSON.parse(DashboardBody).widgets.flatMap(({ type, properties }) =>
    type === "alarm" ? properties.alarms.length : [],
  );
  expect([shown, large.ofType("CloudWatch::Alarm").length]).toEqual([[100, 57], 157]);
  expect(DashboardBody.length).toBeLessThan(100_000);
  for (const policy of large.propertiesOf("IAM::Policy"))
    expect(JSON.stringify(policy.PolicyDocument).length).toBeLessThan(10_240);
  for (const { Environment } of large.propertiesOf("Lambda::Function"))
    expect(JSON.stringify(Environment).length).toBeLessThan(4096);
  for (const { QueueName } of large.propertiesOf("SQS::Queue"))
    expect(QueueName.length + 24 - "epp-bridge".length).toBeLessThanOrEqual(80);
});

test("each alarm goes to the topic, which CloudWatch may publish to, and names a section of the runbook", () => {
  const sections = [...readFileSync(packagePath("docs/runbook.md"), "utf8").matchAll(/^## (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
  expect(small.ofType("CloudWatch::Alarm")).toHaveLength(15);
  // The large stack has the alarms of what is paused too.
  for (const { AlarmName, AlarmDescription, AlarmActions } of large.propertiesOf("CloudWatch::Alarm")) {
    const [, section] = /docs\/runbook\.md#(\S+) /.exec(AlarmDescription) ?? [];
    expect(sections, AlarmName).toContain(section);
    expect(AlarmName).toContain(`-${section}`);
    expect(AlarmActions).toEqual(large.propertiesOf("SNS::TopicPolicy")[0].Topics);
  }
  expect(JSON.stringify(small.propertiesOf("SNS::TopicPolicy"))).toContain("cloudwatch.amazonaws.com");
  expect(large.ofType("CloudWatch::Dashboard")).toHaveLength(1);
});

describe("the network", () => {
  const vpcConfigs = (stack) => stack.propertiesOf("Lambda::Function").map(({ VpcConfig }) => VpcConfig);

  test("is none by default", () => {
    expect(vpcConfigs(small)).toEqual([undefined, undefined]);
  });

  test("with a fixed address has one, retained and printed", () => {
    const [[id]] = Object.entries(kept(large)).filter(([, { Type }]) => Type === "AWS::EC2::EIP");
    expect(id).toMatchInlineSnapshot(`"BridgeOutboundAddress96D6361B"`);
    expect(large.propertiesOf("EC2::NatGateway")).toMatchObject([{ AllocationId: id }]);
    expect(Object.values(large.template.Outputs).map(({ Value }) => Value)).toContainEqual({
      "Fn::GetAtt": [id, "PublicIp"],
    });
    expect(vpcConfigs(large).map(({ SubnetIds }) => SubnetIds.length)).toEqual([1, 1]);
  });

  test("with a fixed address reaches S3 and DynamoDB past the NAT gateway", () => {
    const services = large.propertiesOf("EC2::VPCEndpoint").map(({ ServiceName }) => ServiceName.split(".").at(-1));
    expect(services).toEqual(["s3", "dynamodb"]);
  });

  test("can be left: the roles keep their rights to its interfaces, and the functions' code never has them", () => {
    const ec2Statements = (stack) =>
      stack
        .propertiesOf("IAM::Policy")
        .map(({ PolicyDocument }) =>
          PolicyDocument.Statement.filter(({ Action }) => Action.includes("ec2:DeleteNetworkInterface")),
        );
    expect(ec2Statements(small)).toEqual(ec2Statements(large));
    expect(ec2Statements(small)).toMatchObject(
      ["poller", "delivery"].map((role) => [
        { Effect: "Allow" },
        {
          Effect: "Deny",
          Condition: { ArnEquals: { "lambda:SourceFunctionArn": expect.stringMatching(`-${role}$`) } },
        },
      ]),
    );
  });
});

// A company's key, topic, boundary and tags, from the configuration and from its own app.
import { readFileSync } from "node:fs";
import { Stack } from "aws-cdk-lib";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { Alias, Key } from "aws-cdk-lib/aws-kms";
import { Topic } from "aws-cdk-lib/aws-sns";
import { AwsSolutionsChecks } from "cdk-nag";
import { afterAll, describe, expect, test } from "vitest";
import { EppBridge } from "../../infra/index.ts";
import { operatorRights } from "../../infra/stack/rights.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { packagePath } from "../../shared/system/files.ts";
import { allows } from "../support/aws-stand-in.ts";
import { makeFolder } from "../support/cli.ts";
import { COMPANY, callsOfServices, keyPolicyInManual, keysOf } from "../support/service-calls.ts";
import { quickSynth } from "../support/synth.ts";

const CONFIG = {
  accounts: { main: { host: "epp.example.net" } },
  endpoints: { app: { url: "https://app.example.com/hook" } },
  alarmEmails: ["operations@example.com"],
};
const ON_CALL = "arn:aws:sns:us-east-1:000000000000:on-call";

const folder = makeFolder();
afterAll(() => folder[Symbol.dispose]());
const synthWith = (config, arrange) => quickSynth(folder, { ...CONFIG, ...config }, arrange);
const statementsOf = (stack, role) =>
  stack
    .propertiesOf("IAM::Policy")
    .filter(({ Roles }) => Roles[0].toLowerCase().includes(role))
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
const operatorRole = (stack) => new Role(stack, "Operator", { assumedBy: new AccountRootPrincipal() });

/** The callers among AWS's services that would be refused something. */
function refusedServices(stack, keyPolicy) {
  const { calls, policies } = callsOfServices(stack, keyPolicy);
  const refused = calls.filter((call) => !allows(policies[call.caller] ?? statementsOf(stack, call.caller), call));
  return [...new Set(refused.map(({ caller }) => caller))];
}

describe("from the configuration", async () => {
  const stack = await synthWith({ ...COMPANY, network: { mode: "fixed-ip" } });

  test("the key is that of every store, and the manual's statements are what the services need of it", () => {
    expect(Object.values(keysOf(stack))).toEqual(Array(6).fill(COMPANY.kmsKeyArn));
    expect(refusedServices(stack, [])).toEqual(["logs", "cloudwatch"]);
    expect(refusedServices(stack, keyPolicyInManual())).toEqual([]);
  });

  test("the functions get the key before their stores do, and can't use it by themselves", () => {
    for (const { DependsOn } of ["S3::Bucket", "DynamoDB::Table", "SQS::Queue"].flatMap(stack.ofType))
      expect(DependsOn.filter((id) => id.includes("DefaultPolicy"))).toHaveLength(2);
    expect(allows(statementsOf(stack, "poller"), { action: "kms:Decrypt", resource: COMPANY.kmsKeyArn })).toBe(false);
  });

  test("every role has the boundary, by name or by ARN", async () => {
    const boundaries = (each) => each.propertiesOf("IAM::Role").map((role) => role.PermissionsBoundary);
    const expected = Array(3).fill("arn:aws:iam::000000000000:policy/company/Boundary");
    expect(boundaries(stack)).toEqual(expected);
    expect(boundaries(await synthWith({ permissionsBoundary: expected[0] }))).toEqual(expected);
  });

  test("every resource has the tags, but for the types that take none", () => {
    const tags = expect.arrayContaining(Object.entries(COMPANY.tags).map(([Key, Value]) => ({ Key, Value })));
    const untagged = Object.values(stack.template.Resources).filter(
      (each) => !tags.asymmetricMatch(each.Properties.Tags),
    );
    const takingNone = /(Policy|Subscription|Route|Association|Attachment|EventInvokeConfig|Schedule)$/;
    expect(untagged.map(({ Type }) => Type).filter((type) => !takingNone.test(type))).toEqual([]);
  });

  test("the company's topic gets every notice, and is taken to be heard", async () => {
    const own = await synthWith({ alarmTopicArn: ON_CALL, alarmEmails: [] });
    const targets = own
      .propertiesOf("CloudWatch::Alarm")
      .flatMap((alarm) => [alarm.AlarmActions, alarm.OKActions ?? []]);
    expect([new Set(targets.flat()), own.ofType("SNS::Topic"), own.warnings]).toEqual([new Set([ON_CALL]), [], []]);
    expect((await synthWith({ alarmTopicArn: ON_CALL })).propertiesOf("SNS::Subscription")).toMatchObject([
      { TopicArn: ON_CALL, Endpoint: "operations@example.com" },
    ]);
  });

  test.each([
    [{ kmsKeyArn: "arn:aws:kms:us-east-1:000000000000:alias/ours" }, /kmsKeyArn: .*not an alias/],
    [{ alarmTopicArn: `${ON_CALL}.fifo` }, /alarmTopicArn: .*not FIFO/],
    [{ permissionsBoundary: "our boundary" }, /permissionsBoundary: must be the name/],
    [{ tags: { "AWS:team": "a" } }, /tags\.AWS:team: must not start with "aws:"/],
    [{ tags: { team: "" } }, /tags\.team: must not be empty/],
    [{ tags: { team: "R&D" } }, /tags\.team: use letters/],
  ])("%j is refused", (settings, message) => {
    expect(() => parseConfig({ ...CONFIG, ...settings })).toThrow(message);
  });
});

describe("from the company's own app", () => {
  test("its key and its encrypted topic get the statements that they need, and cdk-nag finds nothing", async () => {
    const stack = await synthWith({ kmsKeyArn: COMPANY.kmsKeyArn, alarmTopicArn: ON_CALL }, (own) => {
      const encryptionKey = new Key(own, "Key", { enableKeyRotation: true });
      return {
        encryptionKey,
        alarmTopic: new Topic(own, "OnCall", { masterKey: encryptionKey, enforceSSL: true }),
        afterwards(bridge) {
          bridge.grantOperate(operatorRole(own));
          expect(new AwsSolutionsChecks(own.node.root).validateScope(own.node.root).violations).toEqual([]);
        },
      };
    });
    expect(stack.text).not.toMatch(/1234abcd|on-call/);
    const [key] = new Set(Object.values(keysOf(stack)));
    expect(Object.values(keysOf(stack))).toEqual(Array(6).fill(expect.stringMatching(/^Key/)));
    expect(refusedServices(stack, stack.propertiesOf("KMS::Key")[0].KeyPolicy.Statement)).toEqual([]);
    const context = { "kms:ViaService": "s3.us-east-1.amazonaws.com" };
    expect(allows(statementsOf(stack, "operator"), { action: "kms:Decrypt", resource: key, context })).toBe(true);
  });

  test("its key, topic and operator may be in another stack, without a circle", async () => {
    const stack = await synthWith({}, (own) => {
      const shared = new Stack(own.node.root, "Shared");
      const encryptionKey = new Key(shared, "Key");
      const alarmTopic = new Topic(shared, "OnCall", { masterKey: encryptionKey });
      return { encryptionKey, alarmTopic, afterwards: (bridge) => bridge.grantOperate(operatorRole(shared)) };
    });
    expect(JSON.stringify(stack.ofType("SQS::Queue"))).toContain("Fn::ImportValue");
  });

  test("an alias, and a key or topic of another region, are refused", async () => {
    const alias = (own) => ({ encryptionKey: Alias.fromAliasName(own, "Alias", "alias/ours") });
    await expect(synthWith({}, alias)).rejects.toThrow("encryptionKey is an alias");
    for (const [name, arn] of [
      ["kmsKeyArn", COMPANY.kmsKeyArn],
      ["alarmTopicArn", ON_CALL],
    ]) {
      const stack = new Stack(undefined, "Ireland", { env: { region: "eu-west-1" } });
      expect(() => new EppBridge(stack, "Bridge", { config: { ...CONFIG, [name]: arn } })).toThrow(
        `${name} is in us-east-1, and must be in the stack's region, eu-west-1.`,
      );
    }
  });

  test("the table and each endpoint's queues are members", async () => {
    const stack = await synthWith({}, (own) => ({
      afterwards({ history, queues, deadLetterQueues }) {
        const role = operatorRole(own);
        history.grant(role, "dynamodb:Scan");
        queues.app.grant(role, "sqs:PurgeQueue");
        deadLetterQueues.app.grant(role, "sqs:StartMessageMoveTask");
      },
    }));
    expect(statementsOf(stack, "operator").map(({ Resource }) => [Resource].flat()[0].split(":").at(-1))).toEqual([
      "table/epp-bridge-history",
      "epp-bridge-events-app.fifo",
      "epp-bridge-dead-app.fifo",
    ]);
  });
});

test("docs/operator-policy.json is what grantOperate grants, in any region and account", async () => {
  const file = packagePath("docs/operator-policy.json");
  const anywhere = { bridge: "epp-bridge", partition: "aws", region: "*", account: "*" };
  const Statement = operatorRights(anywhere).map((each) => ({
    Effect: "Allow",
    Action: each.actions,
    Resource: each.resources,
  }));
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({ Version: "2012-10-17", Statement });

  const stack = await synthWith({}, (own) => ({ afterwards: (bridge) => bridge.grantOperate(operatorRole(own)) }));
  const granted = JSON.stringify(statementsOf(stack, "operator")).replace(/us-east-1|0{12}/g, "*");
  const flat = (statements) => statements.map(({ Action, Resource }) => [Action, Resource].flat().sort());
  expect(flat(JSON.parse(granted))).toEqual(flat(Statement));
});

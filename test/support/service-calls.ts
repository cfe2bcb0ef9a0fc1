// What AWS's own services would call on a deployed bridge's behalf. No emulator makes these calls, so they are worked
// out from the template.
import { readFileSync } from "node:fs";
import { packagePath } from "../../shared/system/files.ts";
import { withKeyUse } from "./aws-stand-in.ts";

const [REGION, ACCOUNT] = ["us-east-1", "000000000000"];

export const COMPANY = {
  kmsKeyArn: `arn:aws:kms:${REGION}:${ACCOUNT}:key/1234abcd-12ab-34cd-56ef-1234567890ab`,
  permissionsBoundary: "company/Boundary",
  tags: { team: "Domain operations", "cost-centre": "4711" },
};

/** The statements that docs/deploying.md gives for the key's policy, filled in. */
export function keyPolicyInManual() {
  const [, block] = /```json\n(\[[^`]+kms:[^`]+)```/.exec(readFileSync(packagePath("docs/deploying.md"), "utf8"));
  return JSON.parse(block.replaceAll("REGION", REGION).replaceAll("ACCOUNT", ACCOUNT));
}

/** By service, the key of its resources. */
export function keysOf({ propertiesOf }) {
  const only = (type, keyOf) => {
    const keys = new Set(propertiesOf(type).map(keyOf));
    if (keys.size > 1) throw new Error(`Not every ${type} has the same key.`);
    return [...keys][0];
  };
  return {
    s3: only(
      "S3::Bucket",
      (bucket) =>
        bucket.BucketEncryption.ServerSideEncryptionConfiguration[0].ServerSideEncryptionByDefault.KMSMasterKeyID,
    ),
    sqs: only("SQS::Queue", (queue) => queue.KmsMasterKeyId),
    dynamodb: only("DynamoDB::Table", (table) => table.SSESpecification?.KMSMasterKeyId),
    secretsmanager: only("SecretsManager::Secret", (secret) => secret.KmsKeyId),
    logs: only("Logs::LogGroup", (group) => group.KmsKeyId),
    sns: only("SNS::Topic", (topic) => topic.KmsMasterKeyId),
  };
}

/**
 * Gives the calls, and the statements of those callers that are services. SQS's own move of a message to the
 * dead-letter queue is no call: the message stays under its key.
 */
export function callsOfServices(synthesized, keyPolicy) {
  const { propertiesOf } = synthesized;
  const keys = keysOf(synthesized);
  const keyUse = (caller, actions, resource, context) =>
    resource ? actions.map((action) => ({ caller, action: `kms:${action}`, resource, context })) : [];

  const mappings = propertiesOf("Lambda::EventSourceMapping").flatMap(({ EventSourceArn: resource }) =>
    ["GetQueueAttributes", "ReceiveMessage", "DeleteMessage"].flatMap((action) =>
      withKeyUse({ caller: "delivery", action: `sqs:${action}`, resource }, keys),
    ),
  );
  const schedules = propertiesOf("Scheduler::Schedule").flatMap(({ Target, KmsKeyArn }) => [
    { caller: "scheduler", action: "lambda:InvokeFunction", resource: Target.Arn },
    ...keyUse("scheduler", ["Decrypt"], KmsKeyArn),
  ]);
  const logs = propertiesOf("Logs::LogGroup").flatMap(({ LogGroupName }) => {
    const group = `arn:aws:logs:${REGION}:${ACCOUNT}:log-group:${LogGroupName}`;
    const call = { caller: LogGroupName.split("-").at(-1), resource: `${group}:log-stream:1` };
    const context = { "kms:EncryptionContext:aws:logs:arn": group };
    return [
      ...["CreateLogStream", "PutLogEvents"].flatMap((action) =>
        withKeyUse({ ...call, action: `logs:${action}` }, keys),
      ),
      ...keyUse("logs", ["Encrypt", "Decrypt", "GenerateDataKey", "DescribeKey"], keys.logs, context),
    ];
  });
  const alarms = propertiesOf("CloudWatch::Alarm").flatMap(({ AlarmActions: [resource] }) => {
    const context = { "aws:SourceAccount": ACCOUNT };
    return [
      { caller: "cloudwatch", action: "sns:Publish", resource, context },
      ...keyUse("cloudwatch", ["GenerateDataKey", "Decrypt"], keys.sns, context),
    ];
  });

  const statements = [
    ...keyPolicy,
    ...propertiesOf("SNS::TopicPolicy").flatMap((each) => each.PolicyDocument.Statement),
  ];
  const naming = (service) => statements.filter(({ Principal }) => Principal.Service === `${service}.amazonaws.com`);
  const scheduleRole = propertiesOf("IAM::Role").find(({ Policies }) => Policies);
  return {
    calls: [...mappings, ...schedules, ...logs, ...alarms],
    policies: {
      scheduler: scheduleRole.Policies[0].PolicyDocument.Statement,
      logs: naming(`logs.${REGION}`),
      cloudwatch: naming("cloudwatch"),
    },
  };
}

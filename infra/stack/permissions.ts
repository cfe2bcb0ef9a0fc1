// Queues and secrets are granted by the start of their names, so a policy is the same size for 1 account and for 60.
import { ArnFormat, Stack } from "aws-cdk-lib";
import type { ITable } from "aws-cdk-lib/aws-dynamodb";
import { Effect, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { SecretKind } from "../../shared/config/secrets.ts";
import { type QueueKind, queueName, secretName } from "../../shared/store/names.ts";
import { acknowledge } from "./conventions.ts";

const HISTORY_WRITES = ["dynamodb:UpdateItem", "dynamodb:BatchWriteItem"];

export function grantPoller(poller: IFunction, bridge: string, archive: IBucket, history: ITable): void {
  allow(poller, ["secretsmanager:GetSecretValue"], [secrets(poller, bridge, "account")]);
  allow(poller, ["sqs:SendMessage"], [queues(poller, bridge, "events")]);
  allow(poller, ["s3:PutObject"], objects(archive, "frames", "events", "before", "state"));
  allowReading(poller, archive, "before", "state");
  allow(poller, HISTORY_WRITES, [history.tableArn]);
}

export function grantDelivery(delivery: IFunction, bridge: string, archive: IBucket, history: ITable): void {
  allow(delivery, ["secretsmanager:GetSecretValue"], [secrets(delivery, bridge, "endpoint")]);
  allow(
    delivery,
    ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"],
    [queues(delivery, bridge, "events")],
  );
  allow(delivery, ["sqs:SendMessage"], [queues(delivery, bridge, "dead")]);
  allowReading(delivery, archive, "events");
  allow(delivery, HISTORY_WRITES, [history.tableArn]);
}

/**
 * Lambda needs these on every resource to join a VPC, and for some 20 minutes after leaving it. A template can't know
 * what the one before it had, so they are granted outside a VPC too. The function's own code is denied them.
 */
export function grantNetworkInterfaces(handler: IFunction, name: string): void {
  const actions = [
    "CreateNetworkInterface",
    "DescribeNetworkInterfaces",
    "DescribeSubnets",
    "DeleteNetworkInterface",
    "AssignPrivateIpAddresses",
    "UnassignPrivateIpAddresses",
  ].map((action) => `ec2:${action}`);
  const arn = Stack.of(handler).formatArn({
    service: "lambda",
    resource: "function",
    resourceName: name,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  allow(
    handler,
    actions,
    ["*"],
    "Lambda requires these on every resource to join or leave a VPC; the function's code is denied them.",
  );
  handler.addToRolePolicy(
    new PolicyStatement({
      effect: Effect.DENY,
      actions,
      resources: ["*"],
      conditions: { ArnEquals: { "lambda:SourceFunctionArn": arn } },
    }),
  );
}

function allowReading(handler: IFunction, archive: IBucket, ...folders: string[]): void {
  allow(handler, ["s3:GetObject"], objects(archive, ...folders));
  // Without this, S3 answers 403 for a key that does not exist.
  allow(handler, ["s3:ListBucket"], [archive.bucketArn]);
}

function allow(
  handler: IFunction,
  actions: string[],
  resources: string[],
  reason = "The wildcard spans only this bridge's own queues, secrets or keys.",
): void {
  handler.addToRolePolicy(new PolicyStatement({ actions, resources }));
  for (const resource of resources.filter((arn) => arn.includes("*"))) {
    if (handler.role)
      acknowledge(handler.role, `IAM5[Resource::${asNagWritesIt(Stack.of(handler).resolve(resource))}]`, reason);
  }
}

function asNagWritesIt(value: unknown): string {
  if (typeof value === "string") return value;
  const call = value as { Ref?: string; "Fn::GetAtt"?: string[]; "Fn::Join"?: [string, unknown[]] };
  return call["Fn::Join"]?.[1].map(asNagWritesIt).join("") ?? `<${call.Ref ?? call["Fn::GetAtt"]?.join(".")}>`;
}

function queues(handler: IFunction, bridge: string, kind: QueueKind): string {
  return Stack.of(handler).formatArn({ service: "sqs", resource: queueName(bridge, kind, "*") });
}

/** Secrets Manager ends each ARN with six random characters. */
function secrets(handler: IFunction, bridge: string, kind: SecretKind): string {
  const resourceName = `${secretName(bridge, kind, "*")}-??????`;
  return Stack.of(handler).formatArn({
    service: "secretsmanager",
    resource: "secret",
    resourceName,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
}

function objects(archive: IBucket, ...folders: string[]): string[] {
  return folders.map((folder) => archive.arnForObjects(`${folder}/*`));
}

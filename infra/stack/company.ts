// What a company brings to the bridge: its key, its alarm topic, its permissions boundary and its tags.
import { Stack, Tags, Token } from "aws-cdk-lib";
import { ManagedPolicy, PermissionsBoundary, PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { type IKey, Key } from "aws-cdk-lib/aws-kms";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import type { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import { placeOf } from "./conventions.ts";
import { arn } from "./rights.ts";

export function companyKey(scope: Construct, { name, kmsKeyArn }: Config, given: IKey | undefined): IKey | undefined {
  const key = given ?? (kmsKeyArn ? Key.fromKeyArn(scope, "Key", kmsKeyArn) : undefined);
  if (!key) return undefined;
  if ("aliasName" in key)
    throw new BridgeError("usage", "encryptionKey is an alias, to which no right can be granted. Give the key itself.");
  requireSameRegion(scope, key, given ? "encryptionKey" : "kmsKeyArn");
  const at = placeOf(scope, name);
  // This does nothing to an imported key, so docs/deploying.md has the same statement.
  key.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal(`logs.${at.region}.amazonaws.com`)],
      actions: ["kms:Encrypt", "kms:Decrypt", "kms:ReEncrypt*", "kms:GenerateDataKey*", "kms:Describe*"],
      resources: ["*"],
      conditions: {
        ArnLike: { "kms:EncryptionContext:aws:logs:arn": arn(at, "logs", `log-group:/aws/lambda/${name}-*`) },
      },
    }),
  );
  return key;
}

export function companyTopic(scope: Construct, config: Config, given: ITopic | undefined): ITopic | undefined {
  const { alarmTopicArn } = config;
  const topic = given ?? (alarmTopicArn ? Topic.fromTopicArn(scope, "AlarmTopic", alarmTopicArn) : undefined);
  if (topic) requireSameRegion(scope, topic, given ? "alarmTopic" : "alarmTopicArn");
  return topic;
}

export function applyBoundaryAndTags(scope: Construct, { permissionsBoundary: boundary, tags = {} }: Config): void {
  for (const [key, value] of Object.entries(tags)) Tags.of(scope).add(key, value);
  if (!boundary) return;
  PermissionsBoundary.of(scope).apply(
    boundary.startsWith("arn:")
      ? ManagedPolicy.fromManagedPolicyArn(scope, "Boundary", boundary)
      : ManagedPolicy.fromManagedPolicyName(scope, "Boundary", boundary),
  );
}

function requireSameRegion(scope: Construct, { env }: IKey | ITopic, setting: string): void {
  const { region } = Stack.of(scope);
  if (env.region === region || Token.isUnresolved(env.region) || Token.isUnresolved(region)) return;
  throw new BridgeError("usage", `${setting} is in ${env.region}, and must be in the stack's region, ${region}.`);
}

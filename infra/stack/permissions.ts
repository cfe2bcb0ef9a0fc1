// Puts rights into policies, and tells cdk-nag the reason for each wildcard.
import { Stack } from "aws-cdk-lib";
import { Effect, type IGrantable, PolicyStatement } from "aws-cdk-lib/aws-iam";
import { Construct } from "constructs";
import { acknowledge } from "./conventions.ts";
import type { Right } from "./rights.ts";

export function grant({ grantPrincipal }: IGrantable, rights: Right[]): void {
  for (const right of rights) {
    grantPrincipal.addToPrincipalPolicy(new PolicyStatement(right));
    if (!Construct.isConstruct(grantPrincipal)) continue;
    for (const resource of right.resources.filter((arn) => arn.includes("*"))) {
      const reason =
        resource === "*"
          ? "Listing queues, and Lambda's work on network interfaces, can't be limited to some resources."
          : "The wildcard spans only this bridge's own queues, secrets, indexes or objects.";
      const finding = `IAM5[Resource::${asNagWritesIt(Stack.of(grantPrincipal).resolve(resource))}]`;
      acknowledge(grantPrincipal, finding, reason);
    }
  }
}

/**
 * Lambda needs these on every resource to join a VPC, and for some 20 minutes after leaving it. A template can't know
 * what the one before it had, so they are granted outside a VPC too. The function's own code is denied them.
 */
export function grantNetworkInterfaces(handler: IGrantable, functionArn: string): void {
  const actions = [
    "CreateNetworkInterface",
    "DescribeNetworkInterfaces",
    "DescribeSubnets",
    "DeleteNetworkInterface",
    "AssignPrivateIpAddresses",
    "UnassignPrivateIpAddresses",
  ].map((action) => `ec2:${action}`);
  const right = { actions, resources: ["*"] };
  grant(handler, [right]);
  const conditions = { ArnEquals: { "lambda:SourceFunctionArn": functionArn } };
  handler.grantPrincipal.addToPrincipalPolicy(new PolicyStatement({ ...right, effect: Effect.DENY, conditions }));
}

function asNagWritesIt(value: unknown): string {
  if (typeof value === "string") return value;
  const call = value as { Ref?: string; "Fn::Join"?: [string, unknown[]] };
  return call["Fn::Join"]?.[1].map(asNagWritesIt).join("") ?? `<${call.Ref}>`;
}

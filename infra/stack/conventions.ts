import { RemovalPolicy, Stack, Validations } from "aws-cdk-lib";
import type { IConstruct } from "constructs";
import type { Place } from "./rights.ts";

/** For what holds data. It outlives the stack, but a first deployment that fails leaves nothing in the way of the next. */
export const KEEP: RemovalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

export function placeOf(scope: IConstruct, bridge: string): Place {
  const { partition, region, account } = Stack.of(scope);
  return { bridge, partition, region, account };
}

/** Tells cdk-nag's AwsSolutions pack, in an app that runs it, why a finding does not apply. */
export function acknowledge(scope: IConstruct, rule: string, reason: string): void {
  Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}

import { Duration, Stack } from "aws-cdk-lib";
import { PolicyDocument, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { CfnSchedule } from "aws-cdk-lib/aws-scheduler";
import { Construct } from "constructs";
import type { PollerRequest } from "../../functions/poller/handler.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import type { Config } from "../../shared/config/schema.ts";
import { scheduleSeconds } from "../../shared/lambda/settings.ts";
import { createEmptySecret } from "./secret.ts";

/** One role for all schedules. It also keeps the poller from being retried: the next run is the retry. */
export function scheduleRole(scope: Construct, poller: IFunction): Role {
  poller.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.minutes(1) });
  const invoke = new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [poller.functionArn] });
  return new Role(scope, "ScheduleRole", {
    assumedBy: new ServicePrincipal("scheduler.amazonaws.com", {
      conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
    }),
    inlinePolicies: { InvokePoller: new PolicyDocument({ statements: [invoke] }) },
  });
}

/** An account's secret and schedule. */
export class AccountResources extends Construct {
  readonly schedule: CfnSchedule;

  constructor(scope: Construct, name: string, config: Config, poller: IFunction, role: Role, key: IKey | undefined) {
    super(scope, `Account-${name}`);
    const account = accountNamed(config, name);
    const minutes = scheduleSeconds(account) / 60;
    createEmptySecret(this, config.name, "account", name, key);
    this.schedule = new CfnSchedule(this, "Schedule", {
      description: `${config.name}: polls ${name}`,
      scheduleExpression: `rate(${minutes} ${minutes === 1 ? "minute" : "minutes"})`,
      flexibleTimeWindow: { mode: "OFF" },
      state: account.paused ? "DISABLED" : "ENABLED",
      target: {
        arn: poller.functionArn,
        roleArn: role.roleArn,
        input: JSON.stringify({ account: name } satisfies PollerRequest),
        retryPolicy: { maximumRetryAttempts: 0, maximumEventAgeInSeconds: 60 },
      },
    });
  }
}

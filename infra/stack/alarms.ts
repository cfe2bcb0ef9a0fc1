import { CfnOutput, Stack } from "aws-cdk-lib";
import { Alarm, type CfnAlarm, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Construct } from "constructs";
import { type AlarmRow, alarmRows } from "./alarm-rows.ts";
import type { Watched } from "./watched.ts";

export class Alarms extends Construct {
  readonly topic: ITopic;
  readonly all: Alarm[];

  constructor(scope: Construct, watched: Watched, givenTopic: ITopic | undefined, key: IKey | undefined) {
    super(scope, "Alarms");
    const { name, alarmEmails } = watched.config;
    // Without a key it is not encrypted: CloudWatch can't use SNS's managed key, and the alarms hold nothing private.
    this.topic = givenTopic ?? new Topic(this, "Topic", { displayName: name, enforceSSL: true, masterKey: key });
    const forCloudWatch = (actions: string[], resource: string): PolicyStatement =>
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions,
        resources: [resource],
        conditions: { StringEquals: { "aws:SourceAccount": Stack.of(this).account } },
      });
    // Any policy, such as that of enforceSSL, replaces the default one, which is what lets CloudWatch publish.
    // Neither call does anything to what is imported.
    this.topic.addToResourcePolicy(forCloudWatch(["sns:Publish"], this.topic.topicArn));
    this.topic.masterKey?.addToResourcePolicy(forCloudWatch(["kms:Decrypt", "kms:GenerateDataKey*"], "*"));
    for (const address of new Set(alarmEmails)) this.topic.addSubscription(new EmailSubscription(address));
    new CfnOutput(this, "TopicArn", {
      value: this.topic.topicArn,
      description: "Subscribe to this topic to get the alarms.",
    });

    this.all = alarmRows(watched).map((row) => this.#createAlarm(name, row));
  }

  #createAlarm(bridge: string, row: AlarmRow): Alarm {
    const { id, section, text, metric, threshold = 1, periods = 1, silenceIsBad, isCause, warmUp } = row;
    const alarm = new Alarm(this, id, {
      alarmName: `${bridge}-${id}`,
      alarmDescription: `${text} What to do: docs/runbook.md#${section} in the package epp-webhook-bridge.`,
      metric,
      threshold,
      evaluationPeriods: periods,
      datapointsToAlarm: periods > 1 ? 1 : undefined,
      treatMissingData: silenceIsBad ? TreatMissingData.BREACHING : TreatMissingData.NOT_BREACHING,
    });
    alarm.addAlarmAction(new SnsAction(this.topic));
    if (!isCause) alarm.addOkAction(new SnsAction(this.topic));
    if (warmUp) {
      (alarm.node.defaultChild as CfnAlarm).warmUpConfiguration = {
        warmUpPeriodDurationInMinutes: warmUp.toMinutes(),
        onlyStartEvaluatingAfterWarmUpPeriodEnds: true,
      };
    }
    return alarm;
  }
}

import { Stack } from "aws-cdk-lib";
import {
  type Alarm,
  AlarmStatusWidget,
  AlarmStatusWidgetSortBy,
  Dashboard,
  GraphWidget,
  type IMetric,
  LogQueryWidget,
  MathExpression,
} from "aws-cdk-lib/aws-cloudwatch";
import type { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { chunksOf } from "../../shared/system/async.ts";
import type { EndpointResources } from "./endpoint.ts";
import { bridgeMetric, retryGap, subjectMetric, type Watched } from "./watched.ts";

/** An alarm widget shows at most this many. */
const MAX_ALARMS = 100;

/** Figures by account come from the logs, which cost nothing until someone looks. */
export function createDashboard(
  scope: Construct,
  { config, poller, delivery, endpoints }: Watched,
  alarms: Alarm[],
): Dashboard {
  const graph = (title: string, left: IMetric[]): GraphWidget[] =>
    left.length > 0 ? [new GraphWidget({ title, left, width: 8 })] : [];
  const table = (title: string, logGroupNames: string[], queryLines: string[]): LogQueryWidget =>
    new LogQueryWidget({ title, logGroupNames, queryLines, width: 12, height: 9 });
  const [pollerLogs, deliveryLogs] = [poller.logGroup.logGroupName, delivery.logGroup.logGroupName];
  return new Dashboard(scope, "Dashboard", {
    // Dashboard names are shared by all regions.
    dashboardName: `${config.name}-${Stack.of(scope).region}`,
    widgets: [
      chunksOf(alarms, MAX_ALARMS).map(alarmWidget),
      [
        ...graph(
          "Messages",
          (["MessagesAcked", "Delivered", "FailedAttempts"] as const).map((name) => bridgeMetric(config, name, "Sum")),
        ),
        ...graph("Most overdue poll, seconds", [bridgeMetric(config, "PollOverdueSeconds", "Maximum")]),
        ...graph("Longest registry queue", [bridgeMetric(config, "RegistryBacklog", "Maximum")]),
      ],
      [
        ...graph("Waiting events", endpoints.map(waitingEvents)),
        ...graph(
          "Oldest event, seconds",
          endpoints.map((endpoint, index) => oldestEvent(config, endpoint, index)),
        ),
        ...graph(
          "Dead letters",
          endpoints.map(({ name, deadLetters }) =>
            deadLetters.metricApproximateNumberOfMessagesVisible({ label: name }),
          ),
        ),
      ],
      [
        table(
          "Accounts",
          [pollerLogs],
          [
            'filter message in ["polled", "poll failed"]',
            "stats latest(message) as lastRun, latest(backlog) as lastBacklog, sum(acked) as totalAcked by account",
          ],
        ),
        table(
          "Warnings and errors",
          [pollerLogs, deliveryLogs],
          [
            'filter level in ["WARN", "ERROR"]',
            "sort @timestamp desc",
            "limit 100",
            "display @timestamp, message, account, endpoint, eventId, outcome, error, warning",
          ],
        ),
      ],
    ],
  });
}

/** The latest change comes first, since a widget shows only its first rows without scrolling. */
function alarmWidget(alarms: Alarm[]): AlarmStatusWidget {
  const sortBy = AlarmStatusWidgetSortBy.STATE_UPDATED_TIMESTAMP;
  return new AlarmStatusWidget({ title: "Alarms", alarms, sortBy, width: 24, height: 4 });
}

/** An event that waits for its next attempt is "not visible" to SQS. */
function waitingEvents({ name, queue }: EndpointResources, index: number): IMetric {
  const [ready, retrying] = [`ready${index}`, `retrying${index}`];
  return new MathExpression({
    label: name,
    expression: `${ready} + ${retrying}`,
    usingMetrics: {
      [ready]: queue.metricApproximateNumberOfMessagesVisible(),
      [retrying]: queue.metricApproximateNumberOfMessagesNotVisible(),
    },
  });
}

/** SQS's figure leaves out an event that was received three times, so delivery's own figure covers those. */
function oldestEvent(config: Config, { name, queue }: EndpointResources, index: number): IMetric {
  const [queued, retried] = [`queued${index}`, `retried${index}`];
  return new MathExpression({
    label: name,
    expression: `MAX([FILL(${queued}, 0), FILL(${retried}, 0)])`,
    usingMetrics: {
      [queued]: queue.metricApproximateAgeOfOldestMessage(),
      [retried]: subjectMetric(config, "EndpointRetryAgeSeconds", { endpoint: name }),
    },
    period: retryGap(config, name),
  });
}

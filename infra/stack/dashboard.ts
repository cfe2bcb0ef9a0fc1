import { Stack } from "aws-cdk-lib";
import {
  type Alarm,
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  type IMetric,
  LogQueryWidget,
} from "aws-cdk-lib/aws-cloudwatch";
import type { Construct } from "constructs";
import { bridgeMetric, type Watched } from "./watched.ts";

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
      [new AlarmStatusWidget({ title: "Alarms", alarms: alarms.slice(0, MAX_ALARMS), width: 24, height: 4 })],
      [
        ...graph(
          "Messages",
          (["MessagesAcked", "Delivered", "FailedAttempts"] as const).map((name) => bridgeMetric(config, name, "Sum")),
        ),
        ...graph("Most overdue poll, seconds", [bridgeMetric(config, "PollOverdueSeconds", "Maximum")]),
        ...graph("Longest registry queue", [bridgeMetric(config, "RegistryBacklog", "Maximum")]),
      ],
      [
        ...graph(
          "Waiting events",
          endpoints.map(({ name, queue }) => queue.metricApproximateNumberOfMessagesVisible({ label: name })),
        ),
        ...graph(
          "Oldest event, seconds",
          endpoints.map(({ name, queue }) => queue.metricApproximateAgeOfOldestMessage({ label: name })),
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

// An alarm notifies only when its state changes, so each account and each endpoint has alarms of its own.
import { Duration } from "aws-cdk-lib";
import type { Metric } from "aws-cdk-lib/aws-cloudwatch";
import type { Account, Config } from "../../shared/config/schema.ts";
import type { BridgeMetricName } from "../../shared/lambda/metrics.ts";
import { pollerTimeoutSeconds, scheduleSeconds } from "../../shared/lambda/settings.ts";
import type { EndpointResources } from "./endpoint.ts";
import { bridgeMetric, retryGap, subjectMetric, type Watched } from "./watched.ts";

export interface AlarmRow {
  /** The end of the alarm's name. */
  id: string;
  /** The alarm's section of docs/runbook.md. */
  section: string;
  text: string;
  metric: Metric;
  threshold?: number;
  /** Any of this many periods can raise it. */
  periods?: number;
  silenceIsBad?: boolean;
  /** It only names the cause for an account's alarm, which also tells of the recovery. */
  isCause?: boolean;
  /**
   * How long it is silent once it has been created. What is paused has no such alarm, so unpausing creates it anew,
   * and the pause itself raises nothing.
   */
  warmUp?: Duration;
}

const HOUR_SECONDS = 3600;

/** The poller publishes each of these only while there is something wrong. */
const CAUSES: [section: string, metric: BridgeMetricName, text: string][] = [
  ["login-refused", "LoginRefused", "A registry refuses the login."],
  ["queue-stuck", "QueueStuck", "A message can't be taken off a registry's queue, and holds back all behind it."],
  ["backlog-growing", "BacklogGrowing", "A registry's queue has not got shorter for 15 minutes."],
  [
    "unreadable-messages",
    "UnreadableMessages",
    "A registry sent a message that is not readable XML. A person should read it.",
  ],
  [
    "another-client-takes-messages",
    "AnotherClient",
    "Another client takes messages from a registry's queue, which the bridge then never sees.",
  ],
  ["one-login-two-accounts", "SharedLogin", "Two accounts poll with one login, so messages become events twice."],
  ["credentials-expiring", "CredentialsExpiring", "A registry password or client certificate is about to expire."],
];

export function alarmRows(watched: Watched): AlarmRow[] {
  const { config, endpoints } = watched;
  const polled = Object.entries(config.accounts).filter(([, { paused }]) => !paused);
  // Long enough to hold a run of every account, so that an alarm does not clear between two runs.
  const period = Duration.seconds(Math.max(0, ...polled.map(([, account]) => scheduleSeconds(account))) + 240);
  return [
    ...polled.flatMap(([name, account]) => accountAlarms(config, name, account)),
    ...endpoints.flatMap((endpoint) => endpointAlarms(config, endpoint)),
    ...CAUSES.map(([section, name, text]) => ({
      id: section,
      section,
      text,
      metric: bridgeMetric(config, name, "Sum", period),
      isCause: true,
    })),
    // A removed endpoint's queues stay, but its own alarms go with it.
    {
      id: "events-left-behind",
      section: "events-left-behind",
      text: "Events or dead letters wait for an endpoint that is no longer configured. SQS drops them after 14 days.",
      metric: bridgeMetric(config, "EventsLeftBehind", "Maximum", period),
    },
    ...functionAlarms(watched),
  ];
}

function about(section: string, subject: string): Pick<AlarmRow, "id" | "section"> {
  return { id: `${section}-${subject}`, section };
}

function accountAlarms(config: Config, name: string, account: Account): AlarmRow[] {
  // Holds the end of a run, also if one was slow, or crashed and kept the account until its timeout.
  const minutes = Math.ceil((scheduleSeconds(account) + pollerTimeoutSeconds(config)) / 60) + 2;
  const period = Duration.minutes(minutes);
  return [
    {
      ...about("account-needs-attention", name),
      text: `Polling ${name} fails, falls behind or has stopped. Some registries expire unread messages.`,
      metric: subjectMetric(config, "AccountNeedsAttention", { account: name }, period),
      silenceIsBad: true,
      // Time for the rest of the deployment, and for "secrets push".
      warmUp: Duration.minutes(minutes + 24),
    },
    {
      ...about("account-warning", name),
      text: `A password or certificate of ${name} is about to expire, or it got a message that is not readable.`,
      metric: subjectMetric(config, "AccountWarning", { account: name }, period),
    },
  ];
}

function endpointAlarms(config: Config, { name, paused, queue, deadLetters }: EndpointResources): AlarmRow[] {
  const dead = {
    ...about("dead-letters", name),
    text: `Events for ${name} could not be delivered. SQS drops them after 14 days.`,
    metric: deadLetters.metricApproximateNumberOfMessagesVisible(),
  };
  const old = { ...about("old-events", name), metric: queue.metricApproximateAgeOfOldestMessage() };
  if (paused) {
    const text = `An event for ${name} has waited 10 days while the endpoint is paused. SQS drops it after 14 days.`;
    return [dead, { ...old, id: `paused-${old.id}`, text, threshold: 10 * 24 * HOUR_SECONDS }];
  }
  const gapMinutes = retryGap(config, name).toMinutes();
  return [
    dead,
    {
      ...old,
      text: `An event for ${name} has waited an hour. SQS drops it after 14 days.`,
      threshold: HOUR_SECONDS,
      warmUp: Duration.minutes(30),
    },
    {
      ...about("failing-deliveries", name),
      text: `An event for ${name} that was queued an hour ago is still being retried.`,
      metric: subjectMetric(config, "EndpointRetryAgeSeconds", { endpoint: name }, Duration.minutes(5)),
      threshold: HOUR_SECONDS,
      periods: gapMinutes / 5,
      // After a pause every event is old, so one failure while they are worked off must be out of sight by then.
      warmUp: Duration.minutes(gapMinutes + 40),
    },
  ];
}

function functionAlarms({ poller, delivery }: Watched): AlarmRow[] {
  const period = Duration.minutes(15);
  return [
    {
      ...about("function-failing", "poller"),
      text: "Runs of the poller are crashing, timing out or being throttled.",
      metric: poller.metric("AsyncEventsDropped", { statistic: "Sum", period }),
      threshold: 3,
    },
    {
      ...about("function-failing", "delivery"),
      text: "The delivery function is crashing or timing out.",
      metric: delivery.metricErrors({ period }),
      threshold: 3,
    },
  ];
}

export const METRIC_NAMESPACE = "EppBridge";
/** Every metric has this dimension. Its value is the bridge's name. */
export const METRIC_DIMENSION = "service";

/** Whom figures are about. */
export type MetricSubject = { account: string } | { endpoint: string };

/** CloudWatch charges for each metric and subject, so only what an alarm needs has its subject as a dimension. */
const SUBJECT_METRICS = [
  // 0 or 1 at the end of every run, so that silence means trouble too.
  "AccountNeedsAttention",
  // Apart from the first, since a certificate expires for weeks and would hide an outage.
  "AccountWarning",
  "EndpointRetryAgeSeconds",
] as const;

export type SubjectMetricName = (typeof SUBJECT_METRICS)[number];

export type BridgeMetricName =
  // Published as a run starts, so that a run which crashes still counts: the time since the last good poll,
  // less the account's schedule.
  | "PollOverdueSeconds"
  | "RegistryBacklog"
  | "MessagesAcked"
  // The rest are published only when above zero. CloudWatch charges for a metric by the hours in which it has data.
  | "Delivered"
  | "FailedAttempts"
  // The age of the oldest event handed back. SQS may leave such events out of its own figure for the oldest message.
  | "RetryAgeSeconds"
  | "UnrecordedAttempts"
  | "LoginRefused"
  | "QueueStuck"
  | "BacklogGrowing"
  | "AnotherClient"
  | "SharedLogin"
  | "EventsLeftBehind"
  | "UnreadableMessages"
  | "CredentialsExpiring";

export type MetricName = BridgeMetricName | SubjectMetricName;
export type MetricValues = Partial<Record<MetricName, number>>;

export interface MetricSink {
  publishMetrics(values: MetricValues, subject: MetricSubject): void;
}

export function isSubjectMetric(name: string): name is SubjectMetricName {
  return SUBJECT_METRICS.some((each) => each === name);
}

export function aboveZero(values: Partial<Record<MetricName, number | boolean>>): MetricValues {
  return Object.fromEntries(Object.entries(values).flatMap(([name, value]) => (value ? [[name, Number(value)]] : [])));
}

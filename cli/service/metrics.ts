// What /metrics shows. The names are public: people's alerts depend on them.
import type { MetricName, MetricSubject, MetricValues } from "../../shared/lambda/metrics.ts";
import type { Status } from "../operations/status.ts";
import type { AccountStatus, EndpointStatus } from "../operations/status-rows.ts";
import type { Family } from "./exposition.ts";

interface Sources {
  status: Status;
  published: Published;
}

type Reading<Row> = (row: Row, sources: Sources) => number | undefined;
type Metric<Row> = [name: string, help: string, read: Reading<Row>];

const seconds = (time: string | undefined): number | undefined => (time ? Date.parse(time) / 1000 : undefined);

function total(name: MetricName): Reading<AccountStatus | EndpointStatus> {
  return (row, { published }) => published.total(name, row);
}

function inLastRun(name: MetricName): Reading<AccountStatus> {
  return ({ account }, { published }) => published.inLastRun(name, account);
}

const ACCOUNT_METRICS: Metric<AccountStatus>[] = [
  [
    "problems",
    "What status --check reports for the account.",
    (row, { status }) => status.problems.filter(({ account }) => account === row.account).length,
  ],
  ["paused", "1 if it is paused.", (row) => Number(row.paused)],
  ["last_good_poll_timestamp_seconds", "When the registry last answered a poll.", (row) => seconds(row.lastGoodPollAt)],
  ["backlog_messages", "Messages left at the registry, by its own count.", (row) => row.backlog],
  ["login_refused", "1 if the last run's login was refused or held back.", inLastRun("LoginRefused")],
  ["queue_stuck", "1 if the last run could not take a message off the queue.", inLastRun("QueueStuck")],
  ["backlog_growing", "1 if no run has shortened the backlog for 15 minutes.", inLastRun("BacklogGrowing")],
  ["credentials_expiring", "1 if the last run warned of a password or certificate.", inLastRun("CredentialsExpiring")],
  ["acked_messages_total", "Messages acked, counted at the end of each run.", total("MessagesAcked")],
  ["unreadable_messages_total", "Messages that became registry.unreadable.", total("UnreadableMessages")],
];

const ENDPOINT_METRICS: Metric<EndpointStatus>[] = [
  [
    "problems",
    "What status --check reports for the endpoint.",
    (row, { status }) => status.problems.filter(({ endpoint }) => endpoint === row.endpoint).length,
  ],
  ["paused", "1 if it is paused.", (row) => Number(row.paused)],
  ["waiting_events", "Events in its queue, also those being retried.", (row) => row.waiting],
  [
    "oldest_waiting_seconds",
    "How long the oldest of them has been in the queue.",
    ({ oldestWaiting }) => (oldestWaiting ? (Date.now() - Date.parse(oldestWaiting.queuedAt)) / 1000 : 0),
  ],
  ["dead_letters", "Its dead letters.", (row) => row.deadLetters],
  ["last_success_timestamp_seconds", "When it last accepted an event.", (row) => seconds(row.lastSuccessAt)],
  ["delivered_events_total", "Events that it accepted.", total("Delivered")],
  ["failed_attempts_total", "Attempts that failed.", total("FailedAttempts")],
  ["unrecorded_attempts_total", "Attempts that history lacks.", total("UnrecordedAttempts")],
];

export function metricFamilies(status: Status, published: Published): Family[] {
  const sources = { status, published };
  return [
    {
      name: "epp_bridge_problems",
      help: "What status --check reports. Above 0, /healthz answers 503.",
      samples: [{ labels: {}, value: status.problems.length }],
    },
    ...ACCOUNT_METRICS.map(([name, help, read]) => ({
      name: `epp_bridge_account_${name}`,
      help,
      samples: status.accounts.map((row) => ({ labels: { account: row.account }, value: read(row, sources) })),
    })),
    ...ENDPOINT_METRICS.map(([name, help, read]) => ({
      name: `epp_bridge_endpoint_${name}`,
      help,
      samples: status.endpoints.map((row) => ({ labels: { endpoint: row.endpoint }, value: read(row, sources) })),
    })),
  ];
}

const keyOf = (subject: MetricSubject): string =>
  "account" in subject ? `account ${subject.account}` : `endpoint ${subject.endpoint}`;

/** Keeps what the handlers publish, which on AWS goes to CloudWatch. */
export class Published {
  readonly #totals = new Map<string, number>();
  readonly #lastRuns = new Map<string, MetricValues>();

  add(values: MetricValues, subject: MetricSubject): void {
    for (const [name, value] of Object.entries(values)) {
      this.#totals.set(`${name} ${keyOf(subject)}`, this.total(name as MetricName, subject) + value);
    }
    // Only the end of a run has this one, and it leaves out the flags that are down.
    if (values.MessagesAcked !== undefined) this.#lastRuns.set(keyOf(subject), values);
  }

  /** Since the bridge started. */
  total(name: MetricName, subject: MetricSubject): number {
    return this.#totals.get(`${name} ${keyOf(subject)}`) ?? 0;
  }

  inLastRun(name: MetricName, account: string): number {
    return this.#lastRuns.get(keyOf({ account }))?.[name] ?? 0;
  }
}

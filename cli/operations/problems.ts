// What needs a person, each with its next step. The most urgent come first: some registries expire unread messages.

import type { PollState } from "../../shared/store/state.ts";
import { hasAnotherClient } from "../../shared/store/trouble.ts";
import type { Cause } from "../../shared/webhook/attempt.ts";
import { type Bridge, commandFor } from "../target/target.ts";
import { age, count } from "../terminal/words.ts";
import type { InForce } from "./settings.ts";
import type { AccountStatus, EndpointStatus } from "./status-rows.ts";

/** Of the 14 days for which SQS keeps an event. */
const PAUSE_WARNING_MS = 10 * 86_400_000;

/** Each is also the name of its section in docs/runbook.md. */
export const PROBLEM_KINDS = [
  "bridge-not-running",
  "settings-not-in-force",
  "no-good-poll",
  "login-refused",
  "queue-stuck",
  "another-client-takes-messages",
  "one-login-two-accounts",
  "failing-deliveries",
  "old-events",
  "dead-letters",
  "events-left-behind",
] as const;

export interface Problem {
  /** Its kind. */
  section: (typeof PROBLEM_KINDS)[number];
  /** Neither, for the bridge as a whole. */
  account?: string;
  endpoint?: string;
  text: string;
  /** The start of a text that goes on, after a colon, with a cause. */
  headline?: string;
  nextStep: string;
}

interface AccountFindings {
  row: AccountStatus;
  poll: PollState;
  sharesLoginWith: string[];
}

interface Findings {
  bridge: Bridge;
  settings: InForce;
  accounts: AccountFindings[];
  endpoints: EndpointStatus[];
}

export function problemsOf(findings: Findings): Problem[] {
  return [
    ...bridgeProblems(findings),
    ...findings.accounts.flatMap((account) => [...accountProblems(account, findings)]),
    ...findings.endpoints.flatMap((endpoint) => [...endpointProblems(endpoint, findings)]),
  ];
}

function because(headline: string, cause: string | undefined): Pick<Problem, "headline" | "text"> {
  return { headline, text: `${headline}: ${cause}` };
}

function* bridgeProblems({ bridge, settings, accounts, endpoints }: Findings): Generator<Problem> {
  const isService = settings.startedAs === "service";
  if ([...accounts.map(({ row }) => row), ...endpoints].some(({ state }) => state === "stopped")) {
    const asService = '"sudo systemctl start epp-bridge"';
    const byHand = `${commandFor(bridge, "run")}, or if it is a service, with ${asService}`;
    const nextStep = `Start it with ${isService ? asService : byHand}.`;
    yield { section: "bridge-not-running", text: "The bridge is not running.", nextStep };
  }
  if (settings.difference) {
    const reload = isService ? 'Run "sudo systemctl reload epp-bridge"' : "Send the bridge SIGHUP, or restart it";
    const nextStep = bridge.isRunning
      ? `${reload}. If this stays, its log names the fault.`
      : 'Run "cdk deploy", unless the file is the older one.';
    yield {
      section: "settings-not-in-force",
      ...because("The settings are not in force", settings.difference),
      nextStep,
    };
  }
}

/** What to look at when nothing fails, and yet nothing happens. */
function whereToLook({ bridge, settings }: Findings, onAws: string): string {
  if (!bridge.isRunning) return onAws;
  if (settings.startedAs === "once") return 'See that cron still starts it, as often as "pollIntervalSeconds" says.';
  return "Read the bridge's log, and restart it.";
}

function* accountProblems({ row, poll, sharesLoginWith }: AccountFindings, findings: Findings): Generator<Problem> {
  const { account, state, paused, error, lastGoodPollAt } = row;
  if (paused) return;
  const lastGood = lastGoodPollAt ? `Its last good poll was ${age(lastGoodPollAt)} ago.` : "It has had no good poll.";
  const silent = {
    account,
    section: "no-good-poll",
    nextStep: whereToLook(findings, "See that its schedule is enabled, and read the poller's log."),
  } as const;
  if (error !== undefined) {
    yield { account, ...because(`Polling ${account} fails`, `${error} ${lastGood}`), ...remedyFor(row, findings) };
  } else if (state === "overdue") {
    yield { ...silent, text: `Polling ${account} is overdue. ${lastGood}` };
  } else if (state === "not polled yet") {
    yield { ...silent, text: `${account} has not been polled yet.` };
  }
  if (sharesLoginWith.length > 0) {
    yield {
      account,
      section: "one-login-two-accounts",
      text: `${account} has the same login as ${sharesLoginWith.join(" and ")}, so a message can become two events.`,
      nextStep: 'Pause or remove all but one of them, or correct the "clientId" that is wrong.',
    };
  } else if (poll.goneAtAck && hasAnotherClient(poll)) {
    const gone = `${count(poll.goneAtAck.count, "message")} were gone at their ack, the last ${age(poll.goneAtAck.lastAt)} ago`;
    yield {
      account,
      section: "another-client-takes-messages",
      ...because(`Another client takes messages of ${account}`, `${gone}. What it takes first, the bridge never sees.`),
      nextStep: "Stop the other client, and import from its log what it took.",
    };
  }
}

function remedyFor({ account, errorKind }: AccountStatus, { bridge }: Findings): Pick<Problem, "section" | "nextStep"> {
  const mend = (flags: string): string =>
    `Mend what the error names, then run ${commandFor(bridge, `check ${flags}--account ${account}`)}.`;
  if (errorKind === "login") return { section: "login-refused", nextStep: mend("--force ") };
  if (errorKind === "stuck") return { section: "queue-stuck", nextStep: "Ask the registry to remove that message." };
  if (errorKind === "storage")
    return { section: "no-good-poll", nextStep: "Mend what the error names. The next run tries again by itself." };
  return { section: "no-good-poll", nextStep: mend("") };
}

function whatToMend({ lastFailureCause = "receiver" }: EndpointStatus, { isRunning }: Bridge): string {
  const secrets = isRunning ? "the secrets file" : "the secrets file, and push it";
  const advice: Record<Cause, string> = {
    receiver: "Mend the receiver",
    secret: `Mend ${secrets}`,
    token_server: `Mend the token server, or "oauth2" in ${secrets}`,
    proxy: `Mend the proxy, or "proxy" in ${secrets}`,
    store: isRunning ? "Look at the disk" : "Look at the AWS service that the error names",
  };
  return advice[lastFailureCause];
}

function* endpointProblems(status: EndpointStatus, findings: Findings): Generator<Problem> {
  const { bridge } = findings;
  const { endpoint, state, waiting, deadLetters, lastFailureReason, oldestWaiting } = status;
  if (state === "removed") {
    const left = `${count(waiting, "waiting event")} and ${count(deadLetters, "dead letter")}`;
    const all = `--all --endpoint ${endpoint}`;
    yield {
      endpoint,
      section: "events-left-behind",
      text: `${endpoint} is no longer configured, but has ${left}.`,
      nextStep: `Send them on with ${commandFor(bridge, `dlq redrive ${all} --to NAME`)}, or drop them with ${commandFor(bridge, `dlq discard ${all}`)}.`,
    };
    return;
  }
  const waitingSince = oldestWaiting?.queuedAt ?? new Date().toISOString();
  const backlog = `${count(waiting, "event")} for ${endpoint} ${waiting === 1 ? "has" : "have"} waited up to ${age(waitingSince)}`;
  if (state === "failing") {
    const remedy = status.retryAfter
      ? `The receiver asked for a pause until ${status.retryAfter}.`
      : `${whatToMend(status, bridge)}, then run ${commandFor(bridge, `check --endpoint ${endpoint}`)}.`;
    yield {
      endpoint,
      section: "failing-deliveries",
      ...because(`Deliveries to ${endpoint} fail`, lastFailureReason),
      nextStep: `${remedy} Waiting events are retried by themselves.`,
    };
  }
  if (state === "stalled") {
    const onAws = "See that its event source mapping is enabled, and read the delivery function's log.";
    const text = `${backlog}, and nothing is being tried.`;
    yield { endpoint, section: "old-events", text, nextStep: whereToLook(findings, onAws) };
  }
  if (state === "paused" && !bridge.isRunning && Date.now() - Date.parse(waitingSince) > PAUSE_WARNING_MS) {
    yield {
      endpoint,
      section: "old-events",
      text: `${backlog} while it is paused. SQS drops an event after 14 days.`,
      nextStep: `Resume the endpoint, or use ${commandFor(bridge, "replay")} later for what was dropped.`,
    };
  }
  if (deadLetters > 0) {
    yield {
      endpoint,
      section: "dead-letters",
      text: `${endpoint} has ${count(deadLetters, "dead letter")}.`,
      nextStep: `Read why with ${commandFor(bridge, `dlq list --endpoint ${endpoint}`)}, mend that, and redrive them.`,
    };
  }
}

// What needs a person, each with its next step. The most urgent come first: some registries expire unread messages.
import type { Bridge } from "../target/target.ts";
import { commandFor } from "../target/target.ts";
import { age, count } from "../terminal/words.ts";
import type { AccountStatus, EndpointStatus } from "./status-rows.ts";

/** Of the 14 days for which SQS keeps an event. */
const PAUSE_WARNING_MS = 10 * 86_400_000;

/** By how an account's error begins. */
const SECTIONS: [start: RegExp, section: string][] = [
  [/^(Not logging in|The registry answered the login with)/, "login-refused"],
  [/^Message .* is stuck/, "queue-stuck"],
];

export interface Problem {
  /** Neither, for the bridge as a whole. */
  account?: string;
  endpoint?: string;
  text: string;
  nextStep: string;
  /** Its section of docs/runbook.md. */
  section: string;
}

export function problemsOf(accounts: AccountStatus[], endpoints: EndpointStatus[], bridge: Bridge): Problem[] {
  const isStopped = [...accounts, ...endpoints].some(({ state }) => state === "stopped");
  const stopped = {
    text: "The bridge is not running.",
    nextStep: `Start it with ${commandFor(bridge, "run")}.`,
    section: "bridge-not-running",
  };
  return [
    ...(isStopped ? [stopped] : []),
    ...accounts.flatMap((account) => accountProblems(account, bridge)),
    ...endpoints.flatMap((endpoint) => endpointProblems(endpoint, bridge)),
  ];
}

function accountProblems({ account, state, paused, error, lastGoodPollAt }: AccountStatus, bridge: Bridge): Problem[] {
  const about = { account, section: "no-good-poll" };
  const lastGood = lastGoodPollAt ? `Its last good poll was ${age(lastGoodPollAt)} ago.` : "It has had no good poll.";
  const lookAtSchedule = bridge.isRunning
    ? "Restart the bridge if the account is new, and read its log."
    : "See that its schedule is enabled, and read the poller's log.";
  if (error !== undefined && !paused) {
    const section = SECTIONS.find(([start]) => start.test(error))?.[1] ?? about.section;
    const check = `check ${section === "login-refused" ? "--force " : ""}--account ${account}`;
    const nextStep = `Mend what the error names, then run ${commandFor(bridge, check)}.`;
    return [{ account, section, text: `Polling ${account} fails: ${error} ${lastGood}`, nextStep }];
  }
  if (state === "overdue")
    return [{ ...about, text: `Polling ${account} is overdue. ${lastGood}`, nextStep: lookAtSchedule }];
  if (state === "not polled yet")
    return [{ ...about, text: `${account} has not been polled yet.`, nextStep: lookAtSchedule }];
  return [];
}

function endpointProblems(status: EndpointStatus, bridge: Bridge): Problem[] {
  const { endpoint, state, waiting, deadLetters, lastFailureReason, oldestWaiting } = status;
  const waitingSince = oldestWaiting?.queuedAt ?? new Date().toISOString();
  const backlog = `${count(waiting, "event")} for ${endpoint} ${waiting === 1 ? "has" : "have"} waited up to ${age(waitingSince)}`;
  const problems: Omit<Problem, "endpoint">[] = [];
  if (state === "failing") {
    problems.push({
      text: `Deliveries to ${endpoint} fail: ${lastFailureReason}`,
      nextStep: `Mend the receiver, then run ${commandFor(bridge, `check --endpoint ${endpoint}`)}. Waiting events are retried by themselves.`,
      section: "failing-deliveries",
    });
  }
  if (state === "stalled") {
    problems.push({
      text: `${backlog}, and nothing is being tried.`,
      nextStep: bridge.isRunning
        ? "Restart the bridge if the endpoint is new, and read its log."
        : "See that its event source mapping is enabled, and read the delivery function's log.",
      section: "old-events",
    });
  }
  if (state === "paused" && !bridge.isRunning && Date.now() - Date.parse(waitingSince) > PAUSE_WARNING_MS) {
    problems.push({
      text: `${backlog} while it is paused. SQS drops an event after 14 days.`,
      nextStep: `Resume the endpoint, or use ${commandFor(bridge, "replay")} later for what was dropped.`,
      section: "old-events",
    });
  }
  if (deadLetters > 0) {
    problems.push({
      text: `${endpoint} has ${count(deadLetters, "dead letter")}.`,
      nextStep: `Read why with ${commandFor(bridge, `dlq list --endpoint ${endpoint}`)}, mend that, and redrive them.`,
      section: "dead-letters",
    });
  }
  return problems.map((problem) => ({ endpoint, ...problem }));
}

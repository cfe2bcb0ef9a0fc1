// How each account and endpoint is doing, and what of that needs a person.

import type { Account, Endpoint } from "../../shared/config/schema.ts";
import { type Delivery, idAt } from "../../shared/history/history.ts";
import { scheduleSeconds } from "../../shared/lambda/settings.ts";
import { pausedUntil } from "../../shared/store/pause.ts";
import { END_OF_TIME, timeOfPosition } from "../../shared/store/position.ts";
import type { PollState } from "../../shared/store/state.ts";
import { isLeased, readState } from "../../shared/store/state.ts";
import { accountsSharingLogin, type LeftBehind, leftBehind } from "../../shared/store/trouble.ts";
import type { Bridge } from "../target/target.ts";
import { failureReason } from "./failure-reason.ts";
import { goOnWithoutRemoved, type OptionalHistory, optionalHistory } from "./optional-history.ts";
import { type Problem, problemsOf } from "./problems.ts";
import { oldestKept } from "./search.ts";
import { settingsInForce } from "./settings.ts";
import type { AccountStatus, EndpointStatus, WaitingEvent } from "./status-rows.ts";

/** A schedule fires within its minute, and a run takes a moment to get its first answer. */
const GRACE_SECONDS = 120;
/** With events waiting and nothing tried for this long, nothing is reading the queue. */
const STALLED_SECONDS = 600;
/** An index can lag, so a few of its first places are checked against the deliveries themselves. */
const CANDIDATES = 3;

export interface Status {
  accounts: AccountStatus[];
  endpoints: EndpointStatus[];
  problems: Problem[];
}

const secondsSince = (time: string | undefined): number =>
  time === undefined ? Number.POSITIVE_INFINITY : (Date.now() - Date.parse(time)) / 1000;

export async function readStatus(given: Bridge, onNotice: (text: string) => void): Promise<Status> {
  const settings = await settingsInForce(given, onNotice);
  const bridge = { ...given, config: settings.config };
  const { config, store } = bridge;
  // Between two starts by cron nothing is running. If cron stops, the accounts are overdue.
  const isStopped = bridge.isRunning?.() === false && settings.startedAs !== "once";
  const tryHistory = optionalHistory(onNotice);
  const [accounts, endpoints, removed] = await Promise.all([
    Promise.all(
      Object.entries(config.accounts).map(async ([name, account]) => {
        const poll = await readState(store, name, "poll");
        const sharesLoginWith = await accountsSharingLogin(bridge, name, poll.clientId);
        return { row: accountStatus(name, account, poll, isStopped), poll, sharesLoginWith };
      }),
    ),
    Promise.all(
      Object.entries(config.endpoints).map(([name, endpoint]) =>
        endpointStatus(bridge, name, endpoint, isStopped, tryHistory),
      ),
    ),
    leftBehind(bridge).catch(goOnWithoutRemoved(onNotice)),
  ]);
  endpoints.push(...removed.map(removedStatus));
  const problems = problemsOf({ bridge, settings, accounts, endpoints });
  return { accounts: accounts.map(({ row }) => row), endpoints, problems };
}

function removedStatus({ endpoint, waiting, deadLetters }: LeftBehind): EndpointStatus {
  return {
    endpoint,
    state: "removed",
    paused: false,
    waiting,
    deadLetters,
    lastSuccessAt: undefined,
    lastFailureAt: undefined,
    lastFailureReason: undefined,
    lastFailureCause: undefined,
    retryAfter: undefined,
    oldestWaiting: undefined,
  };
}

function accountStatus(name: string, account: Account, poll: PollState, isStopped: boolean): AccountStatus {
  const { firstRunAt, lastGoodPollAt, lastRunAt, backlog, error, errorKind } = poll;
  const { paused } = account;
  const waited = secondsSince(lastGoodPollAt ?? firstRunAt);
  const overdue = !paused && firstRunAt !== undefined && waited > scheduleSeconds(account) + GRACE_SECONDS;
  const states: [AccountStatus["state"], boolean][] = [
    ["paused", paused],
    ["stopped", isStopped],
    ["failing", error !== undefined],
    ["overdue", overdue],
    ["not polled yet", firstRunAt === undefined && lastRunAt === undefined],
    ["starting", lastGoodPollAt === undefined],
  ];
  const state = states.find(([, holds]) => holds)?.[0] ?? "ok";
  const running = !isStopped && isLeased(poll);
  return { account: name, state, paused, running, overdue, lastGoodPollAt, lastRunAt, backlog, error, errorKind };
}

async function endpointStatus(
  bridge: Bridge,
  name: string,
  { paused, retry, timeoutSeconds }: Endpoint,
  isStopped: boolean,
  tryHistory: OptionalHistory,
): Promise<EndpointStatus> {
  const { queues, history } = bridge.store;
  const [waiting, deadLetters, pauseEnd, [health, untried, failing] = []] = await Promise.all([
    queues.depth("events", name),
    queues.depth("dead", name),
    pausedUntil(bridge.store, name).then((time) => new Date(time).toISOString()),
    tryHistory(() =>
      Promise.all([history.health(name), oldestIn(bridge, name, "waiting"), oldestIn(bridge, name, "failing")]),
    ),
  ]);
  const { lastSuccessAt, lastFailure } = health ?? {};
  // The queue is the truth: history may have missed the attempt that ended an event's wait.
  const oldest = [untried, failing]
    .filter((event) => event !== undefined)
    .sort((a, b) => (a.receivedAt < b.receivedAt ? -1 : 1));
  const oldestWaiting = waiting > 0 ? oldest[0] : undefined;
  const lastFailed = secondsSince(lastFailure?.at) < secondsSince(lastSuccessAt);
  const isRetrying =
    failing !== undefined && secondsSince(lastFailure?.at) < retry.maxDelaySeconds + timeoutSeconds + GRACE_SECONDS;
  const lastSigns = [oldestWaiting?.queuedAt, lastSuccessAt, lastFailure?.at, pauseEnd];
  const states: [EndpointStatus["state"], boolean][] = [
    ["paused", paused],
    ["stopped", isStopped],
    ["failing", isRetrying || (lastFailed && waiting + deadLetters > 0)],
    ["stalled", oldestWaiting !== undefined && lastSigns.every((time) => secondsSince(time) > STALLED_SECONDS)],
  ];
  return {
    endpoint: name,
    state: states.find(([, holds]) => holds)?.[0] ?? "active",
    paused,
    waiting,
    deadLetters,
    lastSuccessAt,
    lastFailureAt: lastFailure?.at,
    lastFailureReason: lastFailure && (await tryHistory(() => failureReason(bridge.store, name, lastFailure))),
    lastFailureCause: lastFailure?.cause,
    retryAfter: secondsSince(pauseEnd) < 0 ? pauseEnd : undefined,
    oldestWaiting,
  };
}

async function oldestIn(bridge: Bridge, endpoint: string, state: Delivery["state"]): Promise<WaitingEvent | undefined> {
  const { history } = bridge.store;
  const range = { from: oldestKept(bridge), to: END_OF_TIME, limit: CANDIDATES, oldestFirst: true };
  for (const place of await history.places({ state, endpoint }, range)) {
    const delivery = (await history.deliveries(idAt(place))).find((each) => each.endpoint === endpoint);
    if (delivery?.state !== state) continue;
    const receivedAt = timeOfPosition(place).toISOString();
    return { id: idAt(place), receivedAt, queuedAt: delivery.queuedAt ?? receivedAt };
  }
  return undefined;
}

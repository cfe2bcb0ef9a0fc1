import { addressOf } from "../../shared/epp/transport.ts";
import { describeError } from "../../shared/errors.ts";
import { coverageFrom } from "../../shared/history/coverage.ts";
import type { Invocation, Runtime } from "../../shared/lambda/runtime.ts";
import { runSeconds } from "../../shared/lambda/settings.ts";
import type { PollState } from "../../shared/store/state.ts";
import { takeLease, writeState } from "../../shared/store/state.ts";
import { accountsSharingLogin, leftBehind, withGoneAtAck } from "../../shared/store/trouble.ts";
import { drain } from "./drain.ts";
import { LookUps } from "./look-up.ts";
import { publishRunEnd, publishRunStart, type RunEnd } from "./metrics.ts";
import { Pipelining } from "./pipelining.ts";
import { writeProgress } from "./progress.ts";
import { withReconnection } from "./reconnect.ts";
import { expiryWarnings, type Failure, type Registry, toFailure } from "./registry.ts";
import type { Run } from "./run.ts";
import { Sightings } from "./sightings.ts";
import { Tally } from "./tally.ts";

export interface PollReport extends Partial<Failure> {
  account: string;
  acked: number;
  /** The run ended at an empty queue. */
  drained: boolean;
  backlog?: number | undefined;
  /** Another run had the account, so this one did nothing. */
  overlapped?: true;
}

/** `untilEmpty` ends the run at an empty queue even if the poll interval would keep the session open. */
export async function poll(
  runtime: Runtime,
  registry: Registry,
  invocation: Invocation,
  untilEmpty: boolean,
): Promise<PollReport> {
  const { store, log } = runtime;
  const { name: account } = registry;
  const stored = await takeLease(store, account, invocation.getRemainingTimeInMillis());
  if (!stored) return { account, acked: 0, drained: false, overlapped: true };
  const before = { ...stored, history: coverageFrom(stored, registry.account, runtime.config.archiveDays) };
  publishRunStart(runtime, registry, before);

  const run = newRun(runtime, registry, before, invocation, untilEmpty);
  const { tally, facts } = run;
  const ended = new AbortController();
  const progress = writeProgress(run, () => stateSoFar(before, run), ended.signal);
  const failure = await withReconnection(run, (session) => drain(run, session)).then(() => undefined, toFailure);
  ended.abort();
  await progress;
  const surroundings = await lookAround(run);
  // The other account explains those, and is a problem of its own.
  if (surroundings.isLoginShared) tally.goneAtAck = 0;
  const after = finalState(before, run, failure);

  const warnings = expiryWarnings(facts);
  if (tally.typeCounts.has("account.password_expiring"))
    warnings.push("The registry sent a notice that the password expires.");
  for (const warning of warnings) log.warn("credentials expiring", { account, warning });
  if (facts.unfinishedChange) log.warn("password change unfinished", { account, warning: facts.unfinishedChange });
  const unreadable = tally.typeCounts.get("registry.unreadable") ?? 0;
  publishRunEnd(runtime, registry, {
    state: after,
    failure,
    acked: tally.acked,
    unreadable,
    warnings,
    ...surroundings,
  });
  await writeState(store, account, "poll", after);
  return { account, acked: tally.acked, drained: tally.drained && !failure, backlog: tally.backlog, ...failure };
}

/** Trouble that no single run meets. It is no reason to fail this one if it can't be seen now. */
async function lookAround({ runtime, registry, facts }: Run): Promise<Pick<RunEnd, "isLoginShared" | "leftBehind">> {
  const { name: account } = registry;
  const giveUp = (error: unknown): never[] => {
    runtime.log.warn("trouble not looked for", { account, error: describeError(error) });
    return [];
  };
  // One account looks after the whole bridge's queues.
  const [first] = Object.entries(runtime.config.accounts).find(([, { paused }]) => !paused) ?? [];
  const sharing = await accountsSharingLogin(runtime, account, facts.clientId).catch(giveUp);
  const removed = account === first ? await leftBehind(runtime).catch(giveUp) : [];
  return {
    isLoginShared: sharing.length > 0,
    leftBehind: removed.reduce((sum, { waiting, deadLetters }) => sum + waiting + deadLetters, 0),
  };
}

function newRun(
  runtime: Runtime,
  registry: Registry,
  state: PollState,
  invocation: Invocation,
  untilEmpty: boolean,
): Run {
  const { name, account } = registry;
  const remainingMs = invocation.getRemainingTimeInMillis();
  return {
    runtime,
    registry,
    stopAt: Date.now() + Math.min(runSeconds(account) * 1000, remainingMs - Math.min(30_000, remainingMs / 3)),
    lingerMs: account.pollIntervalSeconds < 60 && !untilEmpty ? account.pollIntervalSeconds * 1000 : undefined,
    ackedBefore: state.lastAcked,
    facts: {},
    tally: new Tally(),
    sightings: new Sightings(),
    lookUps: new LookUps(account, state, (kind, reason) =>
      runtime.log.warn("look-ups off", { account: name, kind, reason }),
    ),
    pipelining: new Pipelining(account, state, (reason) =>
      runtime.log.warn("pipelining off", { account: name, reason }),
    ),
  };
}

function stateSoFar(before: PollState, { registry, facts, tally, pipelining, lookUps }: Run): PollState {
  const { lastGoodPollAt } = tally;
  return {
    ...before,
    ...pipelining.state,
    failedLookUps: registry.account.lookUp && lookUps.failed,
    ...(lastGoodPollAt && { lastGoodPollAt, address: addressOf(registry.account) }),
    lastRunAt: new Date().toISOString(),
    backlog: tally.backlog ?? before.backlog,
    ...((tally.trouble || lastGoodPollAt) && { error: tally.trouble, errorKind: undefined }),
    goneAtAck: withGoneAtAck(before, tally.goneAtAck),
    clientId: facts.clientId ?? before.clientId,
  };
}

function finalState(before: PollState, run: Run, failure: Failure | undefined): PollState {
  const { drained, lastAcked } = run.tally;
  const state = stateSoFar(before, run);
  const { backlog = 0 } = state;
  const isGrowing = !drained && backlog > 0 && backlog >= (before.backlog ?? 0);
  return {
    ...state,
    growingSince: isGrowing ? (before.growingSince ?? state.lastRunAt) : undefined,
    lastAcked: drained ? undefined : (lastAcked ?? before.lastAcked),
    error: failure?.error,
    errorKind: failure?.errorKind,
  };
}

// A scheduled run: drain the queue, then record how it went for `status`, the alarms and the next run.
import { aboveZero } from "../../shared/lambda/metrics.ts";
import type { Invocation, Runtime } from "../../shared/lambda/runtime.ts";
import { takeLease } from "../../shared/store/poll-lease.ts";
import { runSeconds, scheduleSeconds } from "../../shared/store/settings.ts";
import { type PollState, writeState } from "../../shared/store/state.ts";
import { Drain, type DrainOptions } from "./drain.ts";
import { type Failure, toFailure } from "./failure.ts";
import { expiryWarnings, type Registry } from "./registry.ts";

const PIPELINING_PAUSE_MS = 3_600_000;
const GROWING_ALARM_MS = 15 * 60_000;

export interface PollReport extends Partial<Failure> {
  account: string;
  acked: number;
  /** The run ended at an empty queue. */
  drained: boolean;
  backlog?: number | undefined;
  /** Another run had the account, so this one did nothing. */
  overlapped?: true;
}

const msSince = (time: string): number => Date.now() - Date.parse(time);

/** `untilEmpty` ends the run at an empty queue even if the poll interval would keep the session open. */
export async function poll(
  runtime: Runtime,
  registry: Registry,
  invocation: Invocation,
  untilEmpty: boolean,
): Promise<PollReport> {
  const { store, log } = runtime;
  const { name: account } = registry;
  const before = await takeLease(store, account, invocation.getRemainingTimeInMillis());
  if (!before) return { account, acked: 0, drained: false, overlapped: true };
  const sinceGoodPoll = msSince(before.lastGoodPollAt ?? before.firstRunAt ?? new Date().toISOString()) / 1000;
  const overdueSeconds = Math.max(0, Math.round(sinceGoodPoll - scheduleSeconds(registry.account)));
  runtime.publishMetrics({ PollOverdueSeconds: overdueSeconds });

  const drain = new Drain(runtime, registry, drainOptions(registry, before, invocation, untilEmpty));
  const failure = await drain.run().then(() => undefined, toFailure);
  const after = nextState(before, drain, failure);

  const warnings = expiryWarnings(drain.facts);
  if (drain.typeCounts.has("account.password_expiring"))
    warnings.push("The registry sent a notice that the password expires.");
  for (const warning of warnings) log.warn("credentials expiring", { account, warning });
  const isGrowing = after.growingSince !== undefined && msSince(after.growingSince) >= GROWING_ALARM_MS;
  runtime.publishMetrics({
    MessagesAcked: drain.acked,
    RegistryBacklog: after.backlog ?? 0,
    ...aboveZero({
      LoginRefused: failure?.errorKind === "login",
      QueueStuck: failure?.errorKind === "stuck",
      BacklogGrowing: isGrowing,
      UnreadableMessages: drain.typeCounts.get("registry.unreadable") ?? 0,
      CredentialsExpiring: warnings.length > 0,
    }),
  });
  await writeState(store, account, "poll", after);
  return { account, acked: drain.acked, drained: drain.drained && !failure, backlog: drain.backlog, ...failure };
}

function drainOptions(
  { account }: Registry,
  state: PollState,
  invocation: Invocation,
  untilEmpty: boolean,
): DrainOptions {
  const remainingMs = invocation.getRemainingTimeInMillis();
  const failedLately =
    state.pipeliningFailedAt !== undefined && msSince(state.pipeliningFailedAt) < PIPELINING_PAUSE_MS;
  return {
    stopAt: Date.now() + Math.min(runSeconds(account) * 1000, remainingMs - Math.min(30_000, remainingMs / 3)),
    lastAckedEventId: state.lastAckedEventId,
    pipelining: account.pipelining && account.transport === "tls" && !account.maxCommandsPerMinute && !failedLately,
    lingerMs: account.pollIntervalSeconds < 60 && !untilEmpty ? account.pollIntervalSeconds * 1000 : undefined,
  };
}

function nextState(before: PollState, drain: Drain, failure: Failure | undefined): PollState {
  const now = new Date().toISOString();
  const backlog = drain.backlog ?? before.backlog;
  // Acking a stuck message again is no good poll.
  const goodPollAt = failure?.errorKind === "stuck" && drain.acked <= 1 ? undefined : drain.lastGoodPollAt;
  const isGrowing = !drain.drained && backlog !== undefined && backlog > 0 && backlog >= (before.backlog ?? 0);
  return {
    firstRunAt: before.firstRunAt,
    lastRunAt: now,
    lastGoodPollAt: goodPollAt ?? before.lastGoodPollAt,
    backlog,
    growingSince: isGrowing ? (before.growingSince ?? now) : undefined,
    lastAckedEventId: drain.drained ? undefined : (drain.lastAckedEventId ?? before.lastAckedEventId),
    pipeliningFailedAt: drain.pipeliningFailed ? now : before.pipeliningFailedAt,
    error: failure?.error,
  };
}

// What a run tells the alarms and the dashboard.

import { isRefusedLogin } from "../../shared/epp/trouble.ts";
import { BridgeError } from "../../shared/errors.ts";
import { aboveZero, type MetricSink } from "../../shared/lambda/metrics.ts";
import { scheduleSeconds } from "../../shared/lambda/settings.ts";
import type { PollState } from "../../shared/store/state.ts";
import { hasAnotherClient } from "../../shared/store/trouble.ts";
import type { Failure, Registry } from "./registry.ts";

/** How long trouble may last in the hope that it passes by itself. */
const PATIENCE_SECONDS = 15 * 60;

const secondsSince = (time: string): number => (Date.now() - Date.parse(time)) / 1000;

export interface RunEnd {
  state: PollState;
  failure: Failure | undefined;
  acked: number;
  unreadable: number;
  /** About credentials that expire. */
  warnings: string[];
  isLoginShared: boolean;
  /** Events and dead letters of endpoints that are no longer configured. */
  leftBehind: number;
}

export function publishRunStart(sink: MetricSink, registry: Registry, before: PollState): void {
  sink.publishMetrics({ PollOverdueSeconds: overdueSeconds(registry, before) }, { account: registry.name });
}

export function publishRunEnd(sink: MetricSink, registry: Registry, end: RunEnd): void {
  const { state, failure, acked, unreadable, warnings, isLoginShared, leftBehind } = end;
  const isContested = hasAnotherClient(state);
  const isStuck = failure?.errorKind === "stuck";
  const isGrowing = state.growingSince !== undefined && secondsSince(state.growingSince) >= PATIENCE_SECONDS;
  const isOverdue = overdueSeconds(registry, state) >= PATIENCE_SECONDS;
  const values = {
    MessagesAcked: acked,
    RegistryBacklog: state.backlog ?? 0,
    AccountNeedsAttention: Number(
      isOverdue || isStuck || isGrowing || isContested || isLoginShared || hasWrongCredentials(failure),
    ),
    ...aboveZero({
      AccountWarning: unreadable > 0 || warnings.length > 0,
      LoginRefused: failure?.errorKind === "login",
      QueueStuck: isStuck,
      BacklogGrowing: isGrowing,
      AnotherClient: isContested,
      SharedLogin: isLoginShared,
      EventsLeftBehind: leftBehind,
      UnreadableMessages: unreadable,
      CredentialsExpiring: warnings.length > 0,
    }),
  };
  sink.publishMetrics(values, { account: registry.name });
}

function overdueSeconds({ account }: Registry, { lastGoodPollAt, firstRunAt }: PollState): number {
  const sinceGoodPoll = secondsSince(lastGoodPollAt ?? firstRunAt ?? new Date().toISOString());
  return Math.max(0, Math.round(sinceGoodPoll - scheduleSeconds(account)));
}

/** A registry that is only busy may take the next login. */
function hasWrongCredentials(failure: Failure | undefined): boolean {
  return failure !== undefined && isRefusedLogin(new BridgeError(failure.errorKind, failure.error, failure.resultCode));
}

// What Scheduler and the expiry rules do on AWS, except that a run which left messages behind is followed by the next at once.

import type { PollReport } from "../../functions/poller/poll.ts";
import type { Account } from "../../shared/config/schema.ts";
import { describeError } from "../../shared/errors.ts";
import type { Log } from "../../shared/lambda/runtime.ts";
import { scheduleSeconds } from "../../shared/lambda/settings.ts";
import { pause } from "../../shared/system/async.ts";
import type { DataDir } from "./data-dir/open.ts";
import type { Functions } from "./functions.ts";

/** Runs in a row that may end without an error and without an ack, before `pollUntilEmpty` gives up. */
const MAX_FRUITLESS_RUNS = 3;

function pollOnce(functions: Functions, account: string, untilEmpty: boolean): Promise<PollReport> {
  const run = functions.poller({ account, untilEmpty }) as Promise<PollReport>;
  return run.catch((error: unknown) => ({
    account,
    acked: 0,
    drained: false,
    error: describeError(error),
    errorKind: "dropped",
  }));
}

/** Gives the last report. `earlier` is that of a run which has just ended, and which the first one follows. */
export async function pollOnSchedule(
  functions: Functions,
  name: string,
  account: Account,
  stopping: AbortSignal,
  earlier?: PollReport,
): Promise<PollReport> {
  let startedAt = Date.now();
  let report = earlier ?? { account: name, acked: 0, drained: false };
  for (;;) {
    const { drained, error, overlapped } = report;
    if (error || overlapped) await pause(startedAt + scheduleSeconds(account) * 1000 - Date.now(), stopping);
    else if (drained) await pause(account.pollIntervalSeconds * 1000, stopping);
    if (stopping.aborted) return report;
    startedAt = Date.now();
    report = await pollOnce(functions, name, false);
  }
}

/** Gives the last run's report, which tells whether the account's queue is now empty. */
export async function pollUntilEmpty(functions: Functions, name: string, stopping: AbortSignal): Promise<PollReport> {
  let report: PollReport = { account: name, acked: 0, drained: false };
  for (let fruitless = 0; fruitless < MAX_FRUITLESS_RUNS && !stopping.aborted; ) {
    report = await pollOnce(functions, name, true);
    const { drained, acked, errorKind } = report;
    // A run reconnects by itself, so only one that got somewhere before it lost the registry earns another.
    const wasCutShort = acked > 0 && (errorKind === "dropped" || errorKind === "connection");
    if (drained || (errorKind && !wasCutShort)) break;
    fruitless = acked > 0 ? 0 : fruitless + 1;
  }
  return report;
}

const DAY_MS = 86_400_000;

export async function expireDaily(dataDir: DataDir, log: Log, stopping: AbortSignal): Promise<void> {
  while (!stopping.aborted) {
    await dataDir
      .expire(stopping)
      .catch((error: unknown) => log.warn("expiry failed", { error: describeError(error) }));
    await pause(DAY_MS, stopping);
  }
}

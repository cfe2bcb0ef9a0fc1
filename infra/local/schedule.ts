// What Scheduler does, except that a run which left messages behind is followed by the next at once.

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

export async function pollOnSchedule(
  functions: Functions,
  name: string,
  account: Account,
  stopping: AbortSignal,
): Promise<void> {
  while (!stopping.aborted) {
    const startedAt = Date.now();
    const { drained, error, overlapped } = await pollOnce(functions, name, false);
    if (error || overlapped) await pause(startedAt + scheduleSeconds(account) * 1000 - Date.now(), stopping);
    else if (drained) await pause(account.pollIntervalSeconds * 1000, stopping);
  }
}

/** Tells whether the account's queue is now empty. */
export async function pollUntilEmpty(functions: Functions, name: string, stopping: AbortSignal): Promise<boolean> {
  for (let fruitless = 0; fruitless < MAX_FRUITLESS_RUNS && !stopping.aborted; ) {
    const { drained, acked, errorKind } = await pollOnce(functions, name, true);
    if (drained) return true;
    // A run reconnects by itself, so only one that got somewhere before it lost the registry earns another.
    const wasCutShort = acked > 0 && (errorKind === "dropped" || errorKind === "connection");
    if (errorKind && !wasCutShort) return false;
    fruitless = acked > 0 ? 0 : fruitless + 1;
  }
  return false;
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

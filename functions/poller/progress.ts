// A run writes how it stands into the account's state as it goes, so that `status` is true during a long one.
// A timer does it: no write lies between a poll and its ack, and a run of under a second makes none.
import { describeError } from "../../shared/errors.ts";
import type { PollState } from "../../shared/store/state.ts";
import { isLeased, readVersionedState, replaceState } from "../../shared/store/state.ts";
import { pause } from "../../shared/system/async.ts";
import type { Run } from "./run.ts";

const LOOK_MS = 1000;
const AFTER_WRITE_MS = 3000;
/** How old the stored time of the last good poll may get while there is no other news. */
const QUIET_MS = 30_000;

/** Returns after `ended` aborts, once no write is under way. */
export async function writeProgress(run: Run, current: () => PollState, ended: AbortSignal): Promise<void> {
  const { runtime, registry, tally } = run;
  const news = (): string => JSON.stringify([tally.acked, tally.backlog, tally.trouble]);
  let written = { news: news(), at: Date.now() };
  await pause(LOOK_MS, ended);
  while (!ended.aborted) {
    const isDue = news() !== written.news || Date.now() - written.at >= QUIET_MS;
    if (isDue) {
      const before = written;
      written = { news: news(), at: Date.now() };
      await writeUnderLease(run, current).catch((error: unknown) => {
        written = before;
        runtime.log.warn("progress not written", { account: registry.name, error: describeError(error) });
      });
    }
    await pause(isDue ? AFTER_WRITE_MS : LOOK_MS, ended);
  }
}

/** Conditional, so that a write which arrives after the run's last one can't bring the lease back. */
async function writeUnderLease({ runtime: { store }, registry }: Run, current: () => PollState): Promise<void> {
  const { state: stored, version } = await readVersionedState(store, registry.name, "poll");
  if (isLeased(stored))
    await replaceState(store, registry.name, "poll", { ...current(), lease: stored.lease }, version);
}

import { setMaxListeners } from "node:events";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { breakLease } from "../../shared/store/state.ts";
import { pause } from "../../shared/system/async.ts";
import { runEventSource } from "./event-source.ts";
import { localFunctions } from "./functions.ts";
import { pollOnSchedule, pollUntilEmpty } from "./schedule.ts";

/**
 * Runs the two handlers until `runtime.stopping` aborts or, with `untilIdle`, until all work is done.
 * Gives the accounts that `untilIdle` could not drain.
 */
export async function runBridge(runtime: Runtime, untilIdle: boolean): Promise<string[]> {
  const idle = new AbortController();
  const stopping = AbortSignal.any([idle.signal, ...(runtime.stopping ? [runtime.stopping] : [])]);
  setMaxListeners(0, stopping);
  const functions = localFunctions({ ...runtime, stopping });
  const accounts = Object.entries(runtime.config.accounts).filter(([, account]) => !account.paused);
  const endpoints = Object.entries(runtime.config.endpoints).flatMap(([name, endpoint]) =>
    endpoint.paused ? [] : name,
  );
  // This process holds the data directory, so any lease is that of a process which has died.
  await Promise.all(accounts.map(([name]) => breakLease(runtime.store, name)));
  const background = endpoints.map((name) => runEventSource(runtime, functions, name, stopping));
  if (!untilIdle) {
    await Promise.all([
      ...background,
      ...accounts.map(([name, account]) => pollOnSchedule(functions, name, account, stopping)),
    ]);
    return [];
  }
  try {
    const drained = await Promise.all(accounts.map(([name]) => pollUntilEmpty(functions, name, stopping)));
    for (const name of endpoints) {
      while (!stopping.aborted && (await runtime.store.queues.depth("events", name)) > 0) await pause(50, stopping);
    }
    return accounts.flatMap(([name], index) => (drained[index] ? [] : name));
  } finally {
    idle.abort();
    await Promise.all(background);
  }
}

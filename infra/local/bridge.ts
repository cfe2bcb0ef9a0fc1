// The three ways to run the two handlers on one machine: for good, until all is done, and once.
import { setMaxListeners } from "node:events";
import type { Account } from "../../shared/config/schema.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import type { Queues, Received } from "../../shared/store/queues.ts";
import { breakLease } from "../../shared/store/state.ts";
import { pause } from "../../shared/system/async.ts";
import { runEventSource } from "./event-source.ts";
import { type Functions, localFunctions } from "./functions.ts";
import { pollOnSchedule, pollUntilEmpty } from "./schedule.ts";

/**
 * Runs until `runtime.stopping` aborts or, with `untilIdle`, until all work is done.
 * Gives the accounts that `untilIdle` could not drain.
 */
export async function runBridge(runtime: Runtime, untilIdle: boolean): Promise<string[]> {
  const accounts = await takeAccounts(runtime);
  const { functions, stopping, stop } = stoppable(runtime);
  const delivering = activeEndpoints(runtime).map((name) => runEventSource(runtime, functions, name, stopping));
  try {
    if (untilIdle) return await pollUntilIdle(runtime, accounts);
    await Promise.all([
      ...delivering,
      ...accounts.map(([name, account]) => pollOnSchedule(functions, name, account, stopping)),
    ]);
    return [];
  } finally {
    stop();
    await Promise.all(delivering);
  }
}

/** Drains each account, then gives each event that is due one attempt. Gives the accounts that it could not drain. */
export async function runOnce(runtime: Runtime): Promise<string[]> {
  const { queues } = runtime.store;
  const accounts = await takeAccounts(runtime);
  // An event that failed stays hidden until the end, so that it does not come due again in this run.
  const putOff = new Map<string, { endpoint: string; event: Received; dueAt: number }>();
  const oneTurnEach: Queues = {
    ...queues,
    receive: async (...request) => (await queues.receive(...request)).filter(({ messageId }) => !putOff.has(messageId)),
    async handBack(endpoint, events, afterSeconds) {
      if (afterSeconds === 0) return queues.handBack(endpoint, events, 0);
      for (const event of events)
        putOff.set(event.messageId, { endpoint, event, dueAt: Date.now() + afterSeconds * 1000 });
    },
  };
  const once = { ...runtime, store: { ...runtime.store, queues: oneTurnEach } };
  const { functions, stopping } = stoppable(once);
  const reports = await Promise.all(accounts.map(([name]) => pollUntilEmpty(functions, name, stopping)));
  await Promise.all(activeEndpoints(runtime).map((name) => runEventSource(once, functions, name, stopping, true)));
  await Promise.all(
    Array.from(putOff.values(), ({ endpoint, event, dueAt }) =>
      queues.handBack(endpoint, [event], Math.max(0, Math.ceil((dueAt - Date.now()) / 1000))),
    ),
  );
  return reports.flatMap(({ account, drained }) => (drained ? [] : account));
}

/** An account that is drained keeps its schedule while another drains or a receiver fails, which can take days. */
async function pollUntilIdle(runtime: Runtime, accounts: [string, Account][]): Promise<string[]> {
  const isWaiting = async (): Promise<boolean> => {
    const depths = await Promise.all(
      activeEndpoints(runtime).map((name) => runtime.store.queues.depth("events", name)),
    );
    return !runtime.stopping?.aborted && depths.some((depth) => depth > 0);
  };
  for (;;) {
    const { functions, stopping, stop } = stoppable(runtime);
    const polls = accounts.map(([name, account]) => {
      const drain = pollUntilEmpty(functions, name, stopping);
      return { drain, schedule: drain.then((last) => pollOnSchedule(functions, name, account, stopping, last)) };
    });
    const drains = await Promise.all(polls.map(({ drain }) => drain));
    try {
      while (await isWaiting()) await pause(50, stopping);
    } finally {
      stop();
    }
    const reports = await Promise.all(polls.map(({ schedule }) => schedule));
    // A scheduled run that was stopped just now may have left messages at the registry, or events in a queue.
    const wasCutShort = reports.some((report) => !drains.includes(report) && !report.drained && !report.error);
    if (runtime.stopping?.aborted || !(wasCutShort || (await isWaiting())))
      return reports.flatMap(({ account, drained }) => (drained ? [] : account));
  }
}

/** Handlers that finish the work in hand and return, at `stop` or when the whole bridge stops. */
function stoppable(runtime: Runtime): { functions: Functions; stopping: AbortSignal; stop(): void } {
  const own = new AbortController();
  const stopping = AbortSignal.any([own.signal, ...(runtime.stopping ? [runtime.stopping] : [])]);
  setMaxListeners(0, stopping);
  return { functions: localFunctions({ ...runtime, stopping }), stopping, stop: () => own.abort() };
}

/** Those that are not paused. This process holds the data directory, so any lease is that of a process which has died. */
async function takeAccounts({ config, store }: Runtime): Promise<[string, Account][]> {
  const accounts = Object.entries(config.accounts).filter(([, { paused }]) => !paused);
  await Promise.all(accounts.map(([name]) => breakLease(store, name)));
  return accounts;
}

function activeEndpoints({ config }: Runtime): string[] {
  return Object.entries(config.endpoints).flatMap(([name, { paused }]) => (paused ? [] : name));
}

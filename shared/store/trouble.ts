// Trouble that only the stored state shows. The poller asks here for its alarms, and `status` for its problems.
import pMap from "p-map";
import type { Account, Config } from "../config/schema.ts";
import { addressOf } from "../epp/transport.ts";
import { type PollState, readState } from "./state.ts";
import { isMissingQueue, type Store } from "./store.ts";

const HOUR_MS = 3_600_000;
/** One or two may be an earlier run's ack that took long to act, or a message that expired just then. */
const GONE_FOR_A_VERDICT = 3;

export function withGoneAtAck({ goneAtAck }: PollState, more: number): PollState["goneAtAck"] {
  if (more === 0) return goneAtAck;
  const earlier = goneAtAck && Date.now() - Date.parse(goneAtAck.lastAt) < 24 * HOUR_MS ? goneAtAck.count : 0;
  return { count: earlier + more, lastAt: new Date().toISOString() };
}

export function hasAnotherClient({ goneAtAck }: PollState): boolean {
  if (!goneAtAck) return false;
  return goneAtAck.count >= GONE_FOR_A_VERDICT && Date.now() - Date.parse(goneAtAck.lastAt) < HOUR_MS;
}

/** The other accounts that are polled at this one's address, and last logged in with its `clientId`. */
export async function accountsSharingLogin(
  { config, store }: { config: Config; store: Store },
  name: string,
  clientId: string | undefined,
): Promise<string[]> {
  const own = config.accounts[name];
  if (!own || own.paused || clientId === undefined) return [];
  const serverOf = (account: Account): string => addressOf(account).toLowerCase().replace(".:", ":");
  const neighbours = Object.entries(config.accounts)
    .filter(([other, account]) => other !== name && !account.paused && serverOf(account) === serverOf(own))
    .map(([other]) => other);
  const states = await pMap(neighbours, (other) => readState(store, other, "poll"), { concurrency: 16 });
  return neighbours.filter((_, index) => states[index]?.clientId === clientId);
}

export interface LeftBehind {
  endpoint: string;
  waiting: number;
  deadLetters: number;
}

/** The endpoints that are no longer configured, and still have events. */
export async function leftBehind({ config, store }: { config: Config; store: Store }): Promise<LeftBehind[]> {
  const { queues } = store;
  const noneIfDeleted = (error: unknown): number => {
    if (isMissingQueue(error)) return 0;
    throw error;
  };
  const removed = (await queues.endpoints()).filter((name) => !Object.hasOwn(config.endpoints, name));
  const counted = await Promise.all(
    removed.map(async (endpoint) => ({
      endpoint,
      waiting: await queues.depth("events", endpoint).catch(noneIfDeleted),
      deadLetters: await queues.depth("dead", endpoint).catch(noneIfDeleted),
    })),
  );
  return counted.filter(({ waiting, deadLetters }) => waiting + deadLetters > 0);
}

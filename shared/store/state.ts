// What the poller remembers between runs, under state/<account>/. Times are ISO 8601.
import { getVersionedObject, putObject, type Store, type WriteCondition } from "./store.ts";

export interface PollState {
  /** Stands in for the last good poll while there has been none. */
  firstRunAt?: string;
  lastRunAt?: string;
  lastGoodPollAt?: string;
  /** Messages left at the registry, by its own count. */
  backlog?: number;
  /** Since when no run has emptied the queue or left fewer messages than the run before. */
  growingSince?: string;
  lastAckedEventId?: string;
  pipeliningFailedAt?: string;
  /** Why the last run failed, if it did. */
  error?: string;
  /** The run that has the account, until it ends or Lambda must have ended it. */
  lease?: { id: string; until: string };
}

export interface LoginState {
  /** Recent refusals, each with a fingerprint of the login that was refused. */
  refusals?: { at: string; login: string; resultCode: number }[];
}

interface States {
  poll: PollState;
  login: LoginState;
}

export async function readState<K extends keyof States>(store: Store, account: string, kind: K): Promise<States[K]> {
  return (await readVersionedState(store, account, kind)).state;
}

export async function readVersionedState<K extends keyof States>(
  store: Store,
  account: string,
  kind: K,
): Promise<{ state: States[K]; etag?: string }> {
  const object = await getVersionedObject(store, `state/${account}/${kind}.json`);
  return { state: JSON.parse(object?.bytes.toString() ?? "{}") as States[K], etag: object?.etag };
}

export function writeState<K extends keyof States>(
  store: Store,
  account: string,
  kind: K,
  state: States[K],
  condition?: WriteCondition,
): Promise<void> {
  return putObject(store, `state/${account}/${kind}.json`, JSON.stringify(state), condition);
}

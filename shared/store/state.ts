// What the bridge remembers between runs. Times are ISO 8601.
import { randomUUID } from "node:crypto";
import type { Config } from "../config/schema.ts";
import type { ErrorKind } from "../errors.ts";
import type { Store } from "./store.ts";

/** Takes an account's place in the key of `Settings` and `Imports`. No account can have this name. */
export const WHOLE_BRIDGE = "_bridge";

export interface PollState {
  /** Stands in for the last good poll while there has been none. */
  firstRunAt?: string;
  lastRunAt?: string;
  lastGoodPollAt?: string;
  /** The host and port of the last good poll. */
  address?: string;
  /** Messages left at the registry, by its own count. */
  backlog?: number;
  /** Since when no run has emptied the queue or left fewer messages than the run before. */
  growingSince?: string;
  /** The fingerprint of the last message, if the run ended before it saw that message gone. */
  lastAcked?: string;
  /** Messages that were gone before their first ack, with less than a day between any two. */
  goneAtAck?: { count: number; lastAt: string };
  /** By kind of object: look-ups in a row that got no answer or were refused as such. */
  failedLookUps?: Record<string, { count: number; lastAt: string }>;
  pipeliningFailedAt?: string;
  /** Pipelined pairs that were cut since the last that went well. */
  pipeliningCuts?: number;
  /** Why the last run failed, or why the one under way is reconnecting. */
  error?: string;
  errorKind?: ErrorKind;
  /** The login of the last session. The archive is decoded with it where history does not name one. */
  clientId?: string;
  /** History has every frame from this position on, as the decoder with this id reads it. */
  history?: { since: string; decoder: string };
  /** The run that has the account, until it ends or Lambda must have ended it. */
  lease?: { id: string; until: string };
}

export interface LoginState {
  /** Recent refusals, each with a fingerprint of the login that was refused. */
  refusals?: { at: string; login: string; resultCode: number }[];
  /** Logins that got no reply since the last that was accepted, and the time of the latest. */
  unanswered?: { at: string; login: string; count: number };
  /** The fingerprint of a login with an unfinished password change, if its new password is to be tried first. */
  newPasswordFirst?: string;
}

/** History has the frames between these two positions, as the reading with this id makes them out. */
interface IndexState {
  since?: string;
  until?: string;
  decoder?: string;
}

/** The large message that is being stored, and how many runs have begun that and never ended. */
interface Suspect {
  id?: string;
  tries?: number;
}

/** What the bridge on a data directory was last given, and how it was started. */
export interface Settings {
  config?: Config;
  startedAs?: "service" | "once" | "command";
}

/** The first and last position of what was imported, and when that last happened. */
interface Imports {
  since?: string;
  until?: string;
  at?: string;
}

interface Stored {
  imports: Imports;
  poll: PollState;
  login: LoginState;
  index: IndexState;
  suspect: Suspect;
  /** Under an endpoint's name. */
  pause: { until?: string };
  settings: Settings;
}

export async function readState<K extends keyof Stored>(store: Store, account: string, kind: K): Promise<Stored[K]> {
  return (await readVersionedState(store, account, kind)).state;
}

export async function readVersionedState<K extends keyof Stored>(
  store: Store,
  account: string,
  kind: K,
): Promise<{ state: Stored[K]; version: string | undefined }> {
  const stored = await store.archive.state(account, kind);
  return { state: JSON.parse(stored?.bytes.toString() ?? "{}") as Stored[K], version: stored?.version };
}

export function writeState<K extends keyof Stored>(
  store: Store,
  account: string,
  kind: K,
  state: Stored[K],
): Promise<void> {
  return store.archive.writeState(account, kind, JSON.stringify(state));
}

/** False if another write has come since `version` was read. */
export function replaceState<K extends keyof Stored>(
  store: Store,
  account: string,
  kind: K,
  state: Stored[K],
  version: string | undefined,
): Promise<boolean> {
  return store.archive.replaceState(account, kind, JSON.stringify(state), version);
}

export function isLeased({ lease }: PollState): boolean {
  return lease !== undefined && Date.parse(lease.until) > Date.now();
}

/**
 * Gives the account's state, or undefined while another run has the account. Writing the state back ends the lease.
 * Schedules can fire twice, and where a registry reuses an id at once, the slower run's ack would remove a message that
 * nobody has stored.
 */
export async function takeLease(store: Store, account: string, forMs: number): Promise<PollState | undefined> {
  const { state: stored, version } = await readVersionedState(store, account, "poll");
  if (isLeased(stored)) return undefined;
  const { lease: _ended, ...rest } = stored;
  const state = { firstRunAt: new Date().toISOString(), ...rest };
  const lease = { id: randomUUID(), until: new Date(Date.now() + forMs).toISOString() };
  if (await replaceState(store, account, "poll", { ...state, lease }, version)) return state;
  // The SDK may have repeated a write that had worked.
  return (await readState(store, account, "poll")).lease?.id === lease.id ? state : undefined;
}

/** For a caller that knows that the holder is gone. */
export async function breakLease(store: Store, account: string): Promise<void> {
  const { lease, ...state } = await readState(store, account, "poll");
  if (lease) await writeState(store, account, "poll", state);
}

/** Imported messages lie at their own dates, but history keeps them as the archive does: `archiveDays` from the import. */
export async function importsKept(store: Store, archiveDays: number, now = Date.now()): Promise<Imports> {
  const imports = await readState(store, WHOLE_BRIDGE, "imports");
  return Date.parse(imports.at ?? "") > now - archiveDays * 86_400_000 ? imports : {};
}

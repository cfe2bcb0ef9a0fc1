// History as the commands and the console show it.
import pMap from "p-map";
import { accountNamed, endpointNamed } from "../../shared/config/lookup.ts";
import { redactText } from "../../shared/decode/redaction/redact.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { DELIVERY_STATES, type Delivery, type Entry, type Step, type StepKind } from "../../shared/history/history.ts";
import { END_OF_TIME, timeOfPosition } from "../../shared/store/position.ts";
import type { Store } from "../../shared/store/store.ts";
import { type Bridge, commandFor } from "../target/target.ts";
import { oldestShown, type Search, searchHistory, storedEvent, withAllObjects } from "./search.ts";

export interface EventRow extends Pick<Entry, "id" | "type" | "account" | "objects" | "summary"> {
  receivedAt: string;
  deliveries: Omit<Delivery, "queuedAt">[];
}

export interface EventDetails extends EventRow {
  /** As it was last queued. Absent for a large event that has expired. */
  event: EppEvent | undefined;
  attempts: Omit<Step, "kind">[];
  /** What happened to it besides requests. */
  actions: (Pick<Step, "endpoint" | "at" | "outcome"> & { action: StepKind })[];
}

export interface PageRequest {
  limit: number;
  /** The `next` of the page before. */
  before?: string | undefined;
  /** End the page, however short, after looking at about this many entries. */
  maxExamined?: number;
}

export interface EventPage {
  rows: EventRow[];
  /** Where the search goes on, unless it is known to be at its end. It begins with a position. */
  next: string | undefined;
}

/** Newest first. */
export async function listEvents(bridge: Bridge, search: Search, request: PageRequest): Promise<EventPage> {
  const { limit, before, maxExamined = Number.POSITIVE_INFINITY } = request;
  if (before === undefined) await refuseMistakes(bridge, search);
  const rows: EventRow[] = [];
  let examined = 0;
  for await (const stretch of searchHistory(bridge, search, { before, wanted: limit })) {
    const candidates = await pMap(
      stretch.found,
      async ({ place, entry }) => ({ place, row: await rowOf(bridge.store, entry) }),
      { concurrency: 16 },
    );
    for (const { place, row } of candidates.filter(({ row }) => hasDelivery(row, search))) {
      if (rows.push(row) === limit) return { rows, next: place };
    }
    examined += stretch.examined;
    if (examined >= maxExamined) return { rows, next: stretch.lastPlace };
  }
  return { rows, next: undefined };
}

export async function showEvent(bridge: Bridge, id: string): Promise<EventDetails> {
  const { store } = bridge;
  const entry = await entryOf(bridge, id);
  const [row, event, steps] = await Promise.all([rowOf(store, entry), storedEvent(store, id), store.history.steps(id)]);
  return {
    ...row,
    event,
    attempts: steps.filter(({ kind }) => kind === "attempt").map(({ kind: _, ...attempt }) => attempt),
    actions: steps
      .filter(({ kind }) => kind !== "attempt")
      .map(({ kind, endpoint, at, outcome }) => ({ action: kind, endpoint, at, outcome })),
  };
}

export class UnknownEvent extends Error {}

export async function entryOf(bridge: Bridge, id: string): Promise<Entry> {
  const [entry] = /^evt_[\w-]{1,200}$/.test(id) ? await bridge.store.history.entries([id]) : [];
  if (entry && entry.position >= (await oldestShown(bridge))) return entry;
  const advice = `It keeps ${bridge.config.archiveDays} days, and ${commandFor(bridge, "events index")} adds events from before it began.`;
  throw new UnknownEvent(`History has no event ${id}. ${advice}`);
}

/** As received, secrets included. A sample event has none. */
export async function frameOf({ archive }: Store, entry: Entry): Promise<Buffer | undefined> {
  const { id: eventId, account, position, lastPosition } = entry;
  return (
    (await archive.frame({ account, position, eventId })) ??
    (await archive.frame({ account, position: lastPosition, eventId }))
  );
}

async function rowOf(store: Store, entry: Entry): Promise<EventRow> {
  const { id, type, account, objects, position } = await withAllObjects(store, entry);
  // This summary quotes the registry, and an earlier release may have missed a transfer code in it.
  const summary = type === "registry.message" ? redactText(entry.summary) : entry.summary;
  const deliveries = (await store.history.deliveries(id)).map(({ queuedAt: _, ...delivery }) => delivery);
  return { id, type, account, objects, receivedAt: timeOfPosition(position).toISOString(), summary, deliveries };
}

function hasDelivery({ deliveries }: EventRow, { endpoint, state }: Search): boolean {
  if (state === "unwanted") return deliveries.length === 0;
  if (endpoint === undefined && state === undefined) return true;
  return deliveries.some(
    (each) => each.endpoint === (endpoint ?? each.endpoint) && each.state === (state ?? each.state),
  );
}

/** An account or endpoint that is no longer configured may still have history; otherwise the name is a typing error. */
async function refuseMistakes(bridge: Bridge, { account, endpoint, state, since, until }: Search): Promise<void> {
  const { config, store } = bridge;
  if (since && until && since >= until) throw new BridgeError("usage", "--since must be before --until.");
  if (state === "unwanted" && endpoint !== undefined) {
    throw new BridgeError("usage", "An unwanted event has no endpoint. Leave out --endpoint.");
  }
  if (account !== undefined && !Object.hasOwn(config.accounts, account)) {
    if (!(await store.archive.accounts()).includes(account)) accountNamed(config, account);
  }
  if (endpoint !== undefined && !Object.hasOwn(config.endpoints, endpoint)) {
    const range = { from: await oldestShown(bridge), to: END_OF_TIME, limit: 1 };
    const places = await Promise.all(
      DELIVERY_STATES.map((each) => store.history.places({ state: each, endpoint }, range)),
    );
    if (endpoint === "" || places.flat().length === 0) endpointNamed(config, endpoint);
  }
}

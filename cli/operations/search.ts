// Finds entries in history. It walks the shortest list that the filter names, and tests the rest on each entry.

import type { EppEvent } from "../../shared/event/schema.ts";
import { DELIVERY_STATES, type Entry, idAt, type List } from "../../shared/history/history.ts";
import { ALL_EVENTS, accountList, COUNTLESS_OBJECTS, objectList, typeList } from "../../shared/history/lists.ts";
import { unpackEvent } from "../../shared/store/event-body.ts";
import { END_OF_TIME, earlierOf, laterOf, positionAt } from "../../shared/store/position.ts";
import { importsKept } from "../../shared/store/state.ts";
import type { Store } from "../../shared/store/store.ts";
import type { Bridge } from "../target/target.ts";
import { type EventFilter, eventMatcher, namesMeant, typesMatching } from "./filter.ts";

export const SEARCH_STATES = [...DELIVERY_STATES, "unwanted"] as const;
/** A pattern with more types than this is likely to fit a good part of all events. */
const MAX_MERGED_TYPES = 16;
const MAX_STRETCH = 100;

export interface Search extends EventFilter {
  since?: Date | undefined;
  until?: Date | undefined;
  state?: (typeof SEARCH_STATES)[number] | undefined;
}

/** A run of places, and those of them that pass the filters on account, type and object. */
export interface Stretch {
  examined: number;
  lastPlace: string;
  found: { place: string; entry: Entry }[];
}

/** Expired entries linger in DynamoDB for days, so nothing before this is read. */
export function oldestKept({ config }: Bridge): string {
  return positionAt(new Date(Math.max(0, Date.now() - config.archiveDays * 86_400_000)));
}

/** The same, unless an import reaches further back. */
export async function oldestShown(bridge: Bridge): Promise<string> {
  const { since = END_OF_TIME } = await importsKept(bridge.store, bridge.config.archiveDays);
  return earlierOf(oldestKept(bridge), since);
}

/** Newest first, from below the place `before`. The first stretch is no longer than `wanted`. */
export async function* searchHistory(
  bridge: Bridge,
  search: Search,
  { before, wanted = MAX_STRETCH }: { before?: string | undefined; wanted?: number } = {},
): AsyncGenerator<Stretch> {
  const { store } = bridge;
  const matches = eventMatcher(search);
  const lists = listsFor(search);
  const from = laterOf(await oldestShown(bridge), search.since ? positionAt(search.since) : "");
  let to = earlierOf(before ?? END_OF_TIME, search.until ? positionAt(search.until) : END_OF_TIME);
  for (let limit = Math.min(wanted, MAX_STRETCH); ; limit = MAX_STRETCH) {
    const pages = await Promise.all(lists.map((list) => store.history.places(list, { from, to, limit })));
    const merged = pages.flat().sort().reverse();
    const places = [...new Set(merged.slice(0, limit))];
    if (places.length === 0) return;
    const entries = await entriesById(store, places.map(idAt));
    const found: Stretch["found"] = [];
    for (const place of places) {
      const stored = entries.get(idAt(place));
      const entry = stored && search.object !== undefined ? await withAllObjects(store, stored) : stored;
      if (entry && matches(entry)) found.push({ place, entry });
      // Deliveries of a message that was polled twice may have two places.
      entries.delete(idAt(place));
    }
    to = places.at(-1) as string;
    yield { examined: places.length, lastPlace: to, found };
    if (merged.length < limit) return;
  }
}

/** As it was last queued. Undefined if it has expired. */
export async function storedEvent({ archive, history }: Store, id: string): Promise<EppEvent | undefined> {
  const body = await history.body(id);
  return body === undefined ? undefined : unpackEvent(archive, body);
}

export async function entriesById({ history }: Store, ids: string[]): Promise<Map<string, Entry>> {
  return new Map((await history.entries(ids)).map((entry) => [entry.id, entry]));
}

export async function withAllObjects(store: Store, entry: Entry): Promise<Entry> {
  if (entry.objects.length === entry.objectCount) return entry;
  const event = await storedEvent(store, entry.id);
  return event ? { ...entry, objects: event.data.objects } : entry;
}

/** From the filter that is likely to leave the fewest events. */
function listsFor({ object, state, endpoint, type, account }: Search): List[] {
  const types = type === undefined ? [] : typesMatching(type);
  if (object !== undefined && !object.includes("*"))
    return [...new Set(namesMeant(object).map(objectList)), COUNTLESS_OBJECTS].map((name) => ({ name }));
  if (state === "unwanted") return [{ state }];
  if (state !== undefined && state !== "delivered") return [{ state, endpoint }];
  if (types.length > 0 && types.length <= MAX_MERGED_TYPES) return types.map((each) => ({ name: typeList(each) }));
  if (account !== undefined) return [{ name: accountList(account) }];
  if (state !== undefined) return [{ state, endpoint }];
  if (endpoint !== undefined) return DELIVERY_STATES.map((each) => ({ state: each, endpoint }));
  return [{ name: ALL_EVENTS }];
}

// Adds what the archive has and history lacks.
import { isDeepStrictEqual } from "node:util";
import pMap from "p-map";
import { endpointsWanting } from "../../shared/config/filter.ts";
import { addEntry } from "../../shared/history/entry.ts";
import type { Entry, NewEntry } from "../../shared/history/history.ts";
import type { ArchivedFrame } from "../../shared/store/archive.ts";
import { firstObjects, packEvent } from "../../shared/store/event-body.ts";
import { END_OF_TIME, nextPosition, positionAt } from "../../shared/store/position.ts";
import type { QueuedEvent } from "../../shared/store/queues.ts";
import { writeState } from "../../shared/store/state.ts";
import { chunksFrom, pause } from "../../shared/system/async.ts";
import type { Bridge, Work } from "../target/target.ts";
import { count } from "../terminal/words.ts";
import { type Decoded, decodeAgain } from "./archived.ts";
import { coverageOf } from "./coverage.ts";
import { entriesById, oldestKept } from "./search.ts";

const CHUNK = 500;
const CONCURRENCY = 32;
/** Half of what a new on-demand table sustains. The rest is for the poller and delivery, which work on meanwhile. */
const WRITE_UNITS_PER_SECOND = 2000;
/** Timers are coarser than the gap between two events. */
const BURST_MS = 100;

export interface Indexed {
  account: string;
  frames: number;
  added: number;
}

export async function indexAccount(unpaced: Bridge, account: string, work: Work): Promise<Indexed> {
  const bridge = withPacedHistory(unpaced);
  const { store } = bridge;
  const { indexed, polled, clientId, decoder } = await coverageOf(bridge, account);
  const result = { account, frames: 0, added: 0 };
  const startedAt = nextPosition();
  let since = indexed?.since ?? positionAt(new Date(0));

  async function visit(frame: ArchivedFrame, entry: Entry | undefined): Promise<void> {
    if (entry && (frame.position < (indexed?.until ?? "") || frame.position >= (polled?.since ?? END_OF_TIME))) return;
    const decoded = await decodeAgain(bridge, { ...frame, entry }, clientId);
    if (!decoded) return;
    if (!entry) {
      await addUnknown(bridge, decoded, await packEvent(store.archive, decoded.event, decoded.position));
      result.added++;
    } else if (!isSameReading(entry, decoded) && frame.position >= since) {
      // The entry shows the event as it was sent, so a search for today's type or objects would miss it.
      since = `${frame.position}+`;
    }
  }

  for await (const chunk of chunksFrom(store.archive.frames(account, oldestKept(bridge), startedAt), CHUNK)) {
    work.stopping.throwIfAborted();
    const entries = await entriesById(
      store,
      chunk.map(({ eventId }) => eventId),
    );
    const firsts = Array.from(
      Map.groupBy(chunk, ({ eventId }) => eventId).values(),
      ([first]) => first as ArchivedFrame,
    );
    await pMap(firsts, (frame) => visit(frame, entries.get(frame.eventId)), { concurrency: CONCURRENCY });
    result.frames += chunk.length;
    work.onProgress(`${account}: read ${count(result.frames, "frame")}, added ${count(result.added, "event")}`);
    const until = (chunk.at(-1) as ArchivedFrame).position;
    // A run that is cut short leaves this for the next, which then decodes none of these again.
    if (until > (indexed?.until ?? "")) await writeState(store, account, "index", { since, until, decoder });
  }
  await writeState(store, account, "index", { since, until: startedAt, decoder });
  return result;
}

/** For adding many entries at once. On AWS, each then waits until the table has room for it. */
export function withPacedHistory(bridge: Bridge): Bridge {
  if (bridge.dataDir !== undefined) return bridge;
  const { history } = bridge.store;
  let freeAt = 0;
  async function add(entry: NewEntry): Promise<void> {
    const now = performance.now();
    const startAt = Math.max(freeAt, now - BURST_MS);
    freeAt = startAt + (1000 * writeUnits(entry)) / WRITE_UNITS_PER_SECOND;
    if (startAt > now) await pause(startAt - now);
    await history.add(entry);
  }
  return { ...bridge, store: { ...bridge.store, history: { ...history, add } } };
}

/** One for each kilobyte of an item: the entry, the body, the hourly count, each list, and each state with its two indexes. */
function writeUnits({ description, body, lists, states }: NewEntry): number {
  const unitsOf = (text: string): number => Math.ceil((Buffer.byteLength(text) + 200) / 1024);
  return unitsOf(JSON.stringify(description)) + unitsOf(body) + 1 + lists.length + 3 * states.length;
}

/** For a frame from before history. Which endpoints got it is not known, so those that would get it today stand in. */
export async function addUnknown(
  { config, store }: Bridge,
  { event, clientId }: Decoded,
  queued: QueuedEvent,
): Promise<void> {
  await addEntry(store, { event, queued, clientId, endpoints: endpointsWanting(config, event), state: "unknown" });
}

function isSameReading({ type, objects, objectCount }: Entry, { event }: Decoded): boolean {
  const today = event.data.objects;
  return type === event.type && objectCount === today.length && isDeepStrictEqual(objects, firstObjects(today));
}

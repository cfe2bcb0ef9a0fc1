import pMap from "p-map";
import { coverageId } from "../../shared/history/coverage.ts";
import { END_OF_TIME, laterOf, positionAt, timeOfPosition } from "../../shared/store/position.ts";
import { readState } from "../../shared/store/state.ts";
import { chunksFrom } from "../../shared/system/async.ts";
import type { Bridge } from "../target/target.ts";
import { oldestKept } from "./search.ts";

/** Entries go on expiring while a search is under way. */
const EXPIRY_MARGIN_MS = 3_600_000;

export interface Period {
  since: Date;
  until: Date;
}

/** Positions from `since` up to `until`. */
interface Span {
  since: string;
  until: string;
}

export interface Coverage {
  /** What `events index` has been through, and what the poller has written since. */
  indexed: Span | undefined;
  polled: Span | undefined;
  /** The account's latest login. */
  clientId: string | undefined;
  decoder: string;
}

/** Where history has all of an account's frames, with the types and objects that they would get today. */
export async function coverageOf({ config, store }: Bridge, account: string): Promise<Coverage> {
  const decoder = coverageId(config.accounts[account], config.archiveDays);
  const [{ history, clientId }, index] = await Promise.all([
    readState(store, account, "poll"),
    readState(store, account, "index"),
  ]);
  const { since = "", until = "" } = index;
  return {
    indexed: index.decoder === decoder ? { since, until } : undefined,
    polled: history?.decoder === decoder ? { since: history.since, until: END_OF_TIME } : undefined,
    clientId,
    decoder,
  };
}

/** The parts of `range` that history covers, in order and apart. */
export function coveredPeriods(bridge: Bridge, { indexed, polled }: Coverage, range: Period): Period[] {
  const msOf = (position: string): number =>
    position === END_OF_TIME ? Number.POSITIVE_INFINITY : timeOfPosition(position).getTime();
  const spans = [indexed, polled].filter((span) => span !== undefined).sort((a, b) => (a.since < b.since ? -1 : 1));
  const periods: Period[] = [];
  let earliest = Math.max(range.since.getTime(), msOf(oldestKept(bridge)) + EXPIRY_MARGIN_MS);
  for (const span of spans) {
    // A position is finer than a time, so the millisecond at each end is left out.
    const since = Math.max(earliest, msOf(span.since) + 1);
    const until = Math.min(range.until.getTime(), msOf(span.until));
    if (since >= until) continue;
    periods.push({ since: new Date(since), until: new Date(until) });
    earliest = until;
  }
  return periods;
}

/** Looks at each account's oldest frames that `events index` has not been through. */
export async function lacksEarlierEvents(bridge: Bridge): Promise<boolean> {
  const { store } = bridge;
  const lacks = async (account: string): Promise<boolean> => {
    const { until = "" } = await readState(store, account, "index");
    const from = laterOf(until, oldestKept(bridge));
    // The newest frames may be ahead of their entries.
    const frames = store.archive.frames(account, from, positionAt(new Date(Date.now() - 5000)));
    for await (const sample of chunksFrom(frames, 100)) {
      const ids = new Set(sample.map(({ eventId }) => eventId));
      return (await store.history.entries([...ids])).length < ids.size;
    }
    return false;
  };
  return (await pMap(await store.archive.accounts(), lacks, { concurrency: 16 })).includes(true);
}

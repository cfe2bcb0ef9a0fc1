// Decodes archived frames again, and queues their events under their old ids.
import { randomUUID } from "node:crypto";
import pMap, { pMapIterable } from "p-map";
import { endpointsWanting } from "../../shared/config/filter.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { BridgeError } from "../../shared/errors.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import { positionAt } from "../../shared/store/position.ts";
import { chunksFrom } from "../../shared/system/async.ts";
import type { Bridge, Work } from "../target/target.ts";
import { count } from "../terminal/words.ts";
import { type Archived, type Decoded, decodeAgain } from "./archived.ts";
import { type Coverage, coverageOf, coveredPeriods, type Period } from "./coverage.ts";
import { type EventFilter, eventMatcher, selectedEndpoints } from "./filter.ts";
import { addUnknown } from "./index-archive.ts";
import { type OptionalHistory, optionalHistory } from "./optional-history.ts";
import { requeue } from "./requeue.ts";
import { entriesById, searchHistory } from "./search.ts";

const CHUNK = 200;
const CONCURRENCY = 16;

export interface Replay extends EventFilter, Period {
  dryRun?: boolean | undefined;
}

export interface Replayed extends Decoded {
  endpoints: string[];
}

/** Gives the events as they are queued: account by account, each in the order of arrival. */
export async function* replay(bridge: Bridge, request: Replay, work: Work): AsyncGenerator<Replayed[]> {
  const { since, until, dryRun } = request;
  if (since >= until) {
    throw new BridgeError("usage", `--since (${since.toISOString()}) must be before ${until.toISOString()}.`);
  }
  const tryHistory = optionalHistory(work.onNotice);
  for await (const chunk of chunksFrom(chosenEvents(bridge, request, work, tryHistory), CHUNK)) {
    if (!dryRun) await queue(bridge, chunk, tryHistory);
    yield chunk;
  }
}

/** The endpoints' own filters still apply. */
async function* chosenEvents(
  bridge: Bridge,
  request: Replay,
  work: Work,
  tryHistory: OptionalHistory,
): AsyncGenerator<Replayed> {
  const { config, store } = bridge;
  const matches = eventMatcher(request);
  const selected = selectedEndpoints(config, request);
  const archived = await store.archive.accounts();
  if (request.account !== undefined && !archived.includes(request.account)) accountNamed(config, request.account);
  let read = 0;
  for (const account of archived.filter((name) => name === (request.account ?? name))) {
    const coverage = await coverageOf(bridge, account);
    const frames = candidates(bridge, { ...request, account }, coverage, tryHistory);
    const decode = (frame: Archived): Promise<Decoded | undefined> => decodeAgain(bridge, frame, coverage.clientId);
    for await (const found of pMapIterable(frames, decode, { concurrency: CONCURRENCY })) {
      if (work.stopping.aborted) return;
      work.onProgress(`Read ${count(++read, "frame")}`);
      if (!found || !matches({ type: found.event.type, ...found.event.data })) continue;
      const endpoints = endpointsWanting(config, found.event).filter((name) => selected.includes(name));
      if (endpoints.length > 0) yield { ...found, endpoints };
    }
  }
}

/** The frames that history finds, where it can be asked, and elsewhere all. Each event comes once. */
async function* candidates(
  bridge: Bridge,
  request: Replay & { account: string },
  coverage: Coverage,
  tryHistory: OptionalHistory,
): AsyncGenerator<Archived> {
  const { store } = bridge;
  const { account, type, object } = request;
  const seen = new Set<string>();
  const isNew = (id: string): boolean => seen.size < seen.add(id).size;

  async function* fromArchive({ since, until }: Period): AsyncGenerator<Archived> {
    for await (const chunk of chunksFrom(store.archive.frames(account, positionAt(since), positionAt(until)), CHUNK)) {
      const fresh = chunk.filter(({ eventId }) => isNew(eventId));
      const entries = await tryHistory(() =>
        entriesById(
          store,
          fresh.map(({ eventId }) => eventId),
        ),
      );
      yield* fresh.map((frame) => ({ ...frame, entry: entries?.get(frame.eventId) }));
    }
  }

  let { since } = request;
  const isNarrow = type !== undefined || object !== undefined;
  for (const period of isNarrow ? coveredPeriods(bridge, coverage, request) : []) {
    const stretches = await tryHistory(() =>
      Array.fromAsync(searchHistory(bridge, { account, type, object, ...period })),
    );
    if (!stretches) break;
    yield* fromArchive({ since, until: period.since });
    for (const { entry } of stretches.flatMap(({ found }) => found).reverse()) {
      if (isNew(entry.id)) yield { account, position: entry.position, eventId: entry.id, entry };
    }
    since = period.until;
  }
  yield* fromArchive({ since, until: request.until });
}

async function queue(bridge: Bridge, chunk: Replayed[], tryHistory: OptionalHistory): Promise<void> {
  const { store } = bridge;
  const prepare = async (replayed: Replayed) => {
    const { event, position, clientId, entry, endpoints } = replayed;
    const queued = await packEvent(store.archive, event, position);
    await tryHistory(() =>
      entry ? addEntry(store, { event, queued, clientId, replace: true }) : addUnknown(bridge, replayed, queued),
    );
    return endpoints.map((endpoint) => ({
      ...queued,
      id: event.id,
      endpoint,
      deduplicationId: `replay-${randomUUID()}`,
    }));
  };
  const all = (await pMap(chunk, prepare, { concurrency: CONCURRENCY })).flat();
  for (const [endpoint, events] of Map.groupBy(all, (event) => event.endpoint)) {
    await requeue(store, { endpoint, events, kind: "replayed", tryHistory });
  }
}

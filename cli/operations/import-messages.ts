// Adds messages that another client polled to the archive and history, as if they had arrived on their own dates.
import pMap from "p-map";
import { endpointsWanting } from "../../shared/config/filter.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { addPrevious, keepBefore } from "../../shared/store/before.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import { positionAt } from "../../shared/store/position.ts";
import { importsKept, readState, WHOLE_BRIDGE, writeState } from "../../shared/store/state.ts";
import type { Saved } from "../logs/saved-frames.ts";
import type { Bridge, Work } from "../target/target.ts";
import { withPacedHistory } from "./index-archive.ts";
import { entriesById } from "./search.ts";

const BATCH_LENGTH = 200;
const BATCH_BYTES = 4_000_000;
const CONCURRENCY = 32;

export interface Import {
  account: string;
  /** Stands in for the account's login until the bridge has polled. */
  clientId: string | undefined;
  messages: AsyncIterable<Saved>;
}

export interface Imported {
  messages: number;
  imported: number;
  /** History had them: polled, imported before, or twice in the files. */
  known: number;
}

interface Message {
  event: EppEvent;
  bytes: Uint8Array;
  position: string;
}

export async function importMessages(unpaced: Bridge, request: Import, { stopping }: Work): Promise<Imported> {
  const bridge = withPacedHistory(unpaced);
  const { config, store } = bridge;
  const name = request.account;
  const account = accountNamed(config, name);
  const clientId = (await readState(store, name, "poll")).clientId ?? request.clientId;
  const result: Imported = { messages: 0, imported: 0, known: 0 };
  const now = Date.now();
  let batch: Message[] = [];
  let batchBytes = 0;
  let last = { time: 0, count: 0 };

  async function flush(): Promise<void> {
    const added = await addNew(bridge, batch, clientId);
    result.imported += added;
    result.known += batch.length - added;
    [batch, batchBytes] = [[], 0];
  }

  for await (const { frame, loggedAt } of request.messages) {
    stopping.throwIfAborted();
    result.messages++;
    const receivedAt = new Date(Math.min(Date.parse(loggedAt ?? "") || now, now));
    const event = decodeForAccount(frame, { name, account, clientId, receivedAt });
    const time = Math.min(Date.parse(event.data.message.queuedAt ?? "") || receivedAt.getTime(), now);
    // Messages of one second keep the order of the file, as a "before" and its "after" must.
    last = { time, count: time === last.time ? last.count + 1 : 0 };
    const position = positionAt(new Date(time + Math.floor(last.count / 10_000)), last.count % 10_000);
    batchBytes += frame.bytes.length;
    if (batch.push({ event, bytes: frame.bytes, position }) === BATCH_LENGTH || batchBytes > BATCH_BYTES) await flush();
  }
  await flush();
  return result;
}

/** The entry is written last, so that an import that is cut short can simply be run again. */
async function addNew({ config, store }: Bridge, batch: Message[], clientId: string | undefined): Promise<number> {
  const { archive } = store;
  const byId = Map.groupBy(batch, ({ event }) => event.id);
  const known = await entriesById(store, [...byId.keys()]);
  const fresh = [...byId].flatMap(([id, copies]) => (known.has(id) ? [] : copies.slice(0, 1)));
  const keptFrom = new Date();
  if (fresh.length > 0) {
    const { since, until } = await importsKept(store, config.archiveDays);
    const positions = [since, until, ...fresh.map(({ position }) => position)].filter(Boolean).sort();
    const imports = { since: positions[0], until: positions.at(-1), at: keptFrom.toISOString() };
    await writeState(store, WHOLE_BRIDGE, "imports", imports);
  }
  const each = (work: (message: Message) => Promise<unknown>): Promise<unknown> =>
    pMap(fresh, work, { concurrency: CONCURRENCY });
  await each(async ({ event, bytes, position }) => {
    await archive.addFrame({ account: event.data.account, position, eventId: event.id }, bytes);
    await keepBefore(archive, event);
  });
  await each(async ({ event: alone, position }) => {
    const event = await addPrevious(archive, alone, accountNamed(config, alone.data.account).revealAuthInfo);
    const queued = await packEvent(archive, event, position);
    const endpoints = endpointsWanting(config, event);
    await addEntry(store, {
      event,
      queued,
      clientId,
      endpoints,
      state: "unknown",
      outcome: "imported, not sent",
      keptFrom,
    });
  });
  return fresh.length;
}

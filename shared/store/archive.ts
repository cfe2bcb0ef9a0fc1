// Frames as received, and what else outlives a run. Both stores keep them under the same keys.
import type { Config } from "../config/schema.ts";

export interface ArchivedFrame {
  account: string;
  position: string;
  eventId: string;
}

interface Versioned {
  bytes: Buffer;
  version: string;
}

/** Beside an event's frames: the registry's answer to its look-up, and which transfer codes came under its id. */
type NoteKind = "answers" | "codes";

export interface Archive {
  addFrame(frame: ArchivedFrame, bytes: Uint8Array): Promise<void>;
  frame(frame: ArchivedFrame): Promise<Buffer | undefined>;
  /** From one position up to, and without, another, in the order of arrival. A message polled twice is there twice. */
  frames(account: string, from: string, to: string): AsyncIterable<ArchivedFrame>;
  /** Those that have frames, whether or not they are still configured. */
  accounts(): Promise<string[]>;
  keepBefore(account: string, pairingKey: string, xml: string): Promise<void>;
  before(account: string, pairingKey: string): Promise<Buffer | undefined>;
  keepNote(kind: NoteKind, account: string, eventId: string, json: string): Promise<void>;
  note(kind: NoteKind, account: string, eventId: string): Promise<Buffer | undefined>;
  keepLargeEvent(storedAt: string, bytes: Uint8Array): Promise<void>;
  largeEvent(storedAt: string): Promise<Buffer | undefined>;
  state(account: string, kind: string): Promise<Versioned | undefined>;
  writeState(account: string, kind: string, json: string): Promise<void>;
  /** False if the state no longer has this version. Undefined is the version of one that does not exist. */
  replaceState(account: string, kind: string, json: string, version: string | undefined): Promise<boolean>;
}

/** Bytes under keys: what a store must offer to hold an archive. */
export interface Bucket {
  get(key: string): Promise<Versioned | undefined>;
  put(key: string, body: Uint8Array | string): Promise<void>;
  replace(key: string, body: string, version: string | undefined): Promise<boolean>;
  /** The keys in a folder that sort after `after`, in order. */
  keys(folder: string, after: string): AsyncIterable<string>;
  /** The names of the folders in a folder. */
  folders(folder: string): Promise<string[]>;
}

const frameKey = ({ account, position, eventId }: ArchivedFrame): string =>
  `frames/${account}/${position}.${eventId}.xml`;
const beforeKey = (account: string, pairingKey: string): string => `before/${account}/${pairingKey}.xml`;
const noteKey = (kind: NoteKind, account: string, eventId: string): string => `${kind}/${account}/${eventId}.json`;
const stateKey = (account: string, kind: string): string => `state/${account}/${kind}.json`;

export function archiveIn(bucket: Bucket): Archive {
  const bytesAt = async (key: string): Promise<Buffer | undefined> => (await bucket.get(key))?.bytes;
  return {
    addFrame: (frame, bytes) => bucket.put(frameKey(frame), bytes),
    frame: (frame) => bytesAt(frameKey(frame)),
    async *frames(account, from, to) {
      const folder = `frames/${account}/`;
      for await (const key of bucket.keys(folder, folder + from)) {
        const [position = "", eventId] = key.slice(folder.length).split(".");
        if (position >= to) return;
        if (eventId) yield { account, position, eventId };
      }
    },
    accounts: () => bucket.folders("frames/"),
    keepBefore: (account, pairingKey, xml) => bucket.put(beforeKey(account, pairingKey), xml),
    before: (account, pairingKey) => bytesAt(beforeKey(account, pairingKey)),
    keepNote: (kind, account, eventId, json) => bucket.put(noteKey(kind, account, eventId), json),
    note: (kind, account, eventId) => bytesAt(noteKey(kind, account, eventId)),
    keepLargeEvent: (storedAt, bytes) => bucket.put(storedAt, bytes),
    largeEvent: bytesAt,
    state: (account, kind) => bucket.get(stateKey(account, kind)),
    writeState: (account, kind, json) => bucket.put(stateKey(account, kind), json),
    replaceState: (account, kind, json, version) => bucket.replace(stateKey(account, kind), json, version),
  };
}

/** Days until the objects under each prefix of the bucket expire. `state/` stays. */
export function expiryDays(config: Config): Record<string, number> {
  return {
    "frames/": config.archiveDays,
    "before/": config.archiveDays,
    "answers/": config.archiveDays,
    "codes/": config.archiveDays,
    // A large event must outlast its reference: 14 days in the queue, and as a dead letter 14 more, or 28 if refiled.
    "events/": Math.max(config.archiveDays, 45),
  };
}

// Takes over a data directory of the first release, and keeps that release off it from then on. Each step can be cut
// short and repeated: set the old file aside, put a barrier in its place, import the file, and rename it as a backup.
import { closeSync, existsSync, openSync, readdirSync, readSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Config } from "../../../shared/config/schema.ts";
import { BridgeError } from "../../../shared/errors.ts";
import { nextPosition } from "../../../shared/store/position.ts";
import { type Database, openSqlite } from "../../../shared/store/sqlite/database.ts";
import { pause } from "../../../shared/system/async.ts";
import { syncFolder } from "../../../shared/system/files.ts";
import type { ImportOptions } from "./import-format-1.ts";
import { type Lock, tryLock } from "./lock.ts";

export const FORMAT_1_FILE = "fauxqs.db";

/** "EPP2", as the barrier's SQLite `application_id`, which stands at this offset of the file. */
const BARRIER_ID = 0x45_50_50_32;
const BARRIER_ID_OFFSET = 68;
/** The first release fails on this view before it polls, and its error quotes the missing table's name. */
const BARRIER = `
  PRAGMA application_id = ${BARRIER_ID};
  CREATE VIEW sqs_queues AS SELECT * FROM "This data directory belongs to a later release of epp-bridge. Use that one.";`;

const SET_ASIDE = /^format-1\..+\.db$/;
const WAIT_MS = 100;
/** Two seconds. */
const PATIENCE = 20;

export interface UpgradeOptions extends ImportOptions {
  onNotice?(text: string): void;
}

/** Whether all of the folder's data is in this release's file. */
export function isUpgraded(folder: string): boolean {
  return isBarrier(join(folder, FORMAT_1_FILE)) && setAsideIn(folder).length === 0;
}

/** Oldest first. */
function setAsideIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => SET_ASIDE.test(name))
    .sort();
}

export async function upgrade(
  folder: string,
  database: Database,
  config: Config,
  options: UpgradeOptions,
): Promise<void> {
  const oldFile = join(folder, FORMAT_1_FILE);
  if (isUpgraded(folder)) return;

  const lock = await takeOldLock(folder, options);
  try {
    if (!isBarrier(oldFile)) {
      if (existsSync(oldFile)) putAside(oldFile, join(folder, `format-1.${nextPosition()}.db`));
      putBarrier(oldFile);
    }
    // There are several if the first release was started again in the middle of this.
    for (const name of setAsideIn(folder)) {
      options.onNotice?.(`Upgrading ${dirname(folder)} from the first release. This can be interrupted.`);
      const file = join(folder, name);
      // It brings the decoder along, which no other opening needs.
      const { importFormat1 } = await import("./import-format-1.ts");
      await importFormat1(file, database, config, options);
      renameSync(file, `${file}.bak`);
      options.onNotice?.(
        `Upgraded. "epp-bridge events index --data-dir ${dirname(folder)}" adds the earlier events to history. ${file}.bak is the old data, and can be deleted.`,
      );
    }
  } finally {
    lock.close();
  }
}

/** Every process of the first release holds this lock, and its bridge also publishes an address. */
async function takeOldLock(folder: string, { stopping, onNotice }: UpgradeOptions): Promise<Lock> {
  const addressFile = join(folder, "address.json");
  for (let tries = 0; ; tries++) {
    stopping?.throwIfAborted();
    const lock = tryLock(join(folder, "lock.db"));
    if (lock) {
      rmSync(addressFile, { force: true });
      return lock;
    }
    if (tries >= PATIENCE && existsSync(addressFile)) {
      const advice = "Stop it and run this again, which upgrades the directory. Its data was not touched.";
      throw new BridgeError(
        "usage",
        `A bridge of the first release is already running on ${dirname(folder)}. ${advice}`,
      );
    }
    if (tries === PATIENCE) onNotice?.(`Waiting for another epp-bridge command to finish with ${dirname(folder)}…`);
    await pause(WAIT_MS);
  }
}

function isBarrier(file: string): boolean {
  if (!existsSync(file)) return false;
  const id = Buffer.alloc(4);
  const descriptor = openSync(file, "r");
  readSync(descriptor, id, 0, id.length, BARRIER_ID_OFFSET);
  closeSync(descriptor);
  return id.readUInt32BE() === BARRIER_ID;
}

function putAside(file: string, to: string): void {
  // After a kill, its last writes are in the log beside it. This moves them into the file itself.
  const old = openSqlite(file);
  try {
    old.exec("PRAGMA journal_mode = DELETE");
  } finally {
    old.close();
  }
  renameSync(file, to);
}

function putBarrier(file: string): void {
  const draft = `${file}.new`;
  for (const leftover of [draft, `${draft}-journal`]) rmSync(leftover, { force: true });
  const barrier = openSqlite(draft);
  barrier.exec(BARRIER);
  barrier.close();
  renameSync(draft, file);
  // The renames must be on disk before the import is.
  syncFolder(dirname(file));
}

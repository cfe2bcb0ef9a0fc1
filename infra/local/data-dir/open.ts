// A data directory is one SQLite file, which any number of commands use beside the one bridge that runs on it.
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../../shared/config/schema.ts";
import { BridgeError, codeOf, describeError } from "../../../shared/errors.ts";
import { Database } from "../../../shared/store/sqlite/database.ts";
import { makeAllDue } from "../../../shared/store/sqlite/queues.ts";
import { expire, sqliteStore } from "../../../shared/store/sqlite/store.ts";
import type { Store } from "../../../shared/store/store.ts";
import { FORMAT_1_FILE, type UpgradeOptions, upgrade } from "./format-1.ts";
import { isLocked, type Lock, tryLock } from "./lock.ts";

/** Long enough for a command that only looks whether a bridge is running. */
const RUN_LOCK_WAIT_MS = 1000;

export const storeFolder = (path: string): string => join(path, "store");
export const databaseFile = (path: string): string => join(storeFolder(path), "bridge.db");
const runLockFile = (path: string): string => join(storeFolder(path), "run.lock");

export interface DataDir {
  store: Store;
  /** Aborts when the disk has failed. */
  broken: AbortSignal;
  /** Whether a bridge is running on it, in this process or another. */
  isRunning(): boolean;
  /** Deletes what is older than `archiveDays`. */
  expire(stopping?: AbortSignal, now?: number): Promise<void>;
  close(): Promise<void>;
}

export interface OpenOptions extends UpgradeOptions {
  /** This process is the bridge, of which there may be only one. */
  run?: boolean;
  /** For a bridge that starts again and again: an event that was put off stays so, and is not due at once. */
  keepDelays?: boolean;
}

/** An empty folder counts, as a bridge that has not run yet. */
export function isDataDir(path: string): boolean {
  if (existsSync(databaseFile(path)) || existsSync(join(storeFolder(path), FORMAT_1_FILE))) return true;
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true && readdirSync(path).length === 0;
}

export async function openDataDir(path: string, config: Config, options: OpenOptions = {}): Promise<DataDir> {
  makeFolder(path);
  let lock: Lock | undefined;
  let database: Database | undefined;
  try {
    lock = options.run ? takeRunLock(path) : undefined;
    const opened = new Database(databaseFile(path));
    database = opened;
    const store = sqliteStore(opened, config);
    await upgrade(storeFolder(path), opened, config, options);
    if (options.run && !options.keepDelays) await makeAllDue(opened);
    return {
      store,
      broken: opened.broken,
      isRunning: () => isLocked(runLockFile(path)),
      expire: (stopping, now) => expire(opened, config, stopping, now),
      async close() {
        await store.close();
        lock?.close();
      },
    };
  } catch (error) {
    database?.close();
    lock?.close();
    if (error instanceof BridgeError || options.stopping?.aborted) throw error;
    throw new BridgeError("storage", `Can't open the data in ${storeFolder(path)} (${describeError(error)}).`);
  }
}

function takeRunLock(path: string): Lock {
  const lock = tryLock(runLockFile(path), RUN_LOCK_WAIT_MS);
  if (!lock) throw new BridgeError("usage", `A bridge is already running on ${path}.`);
  return lock;
}

export function makeFolder(path: string): void {
  const ignoreFile = join(storeFolder(path), ".gitignore");
  try {
    // The archive holds frames as received, transfer codes included.
    mkdirSync(storeFolder(path), { recursive: true, mode: 0o700 });
    if (!existsSync(ignoreFile)) writeFileSync(ignoreFile, "*\n");
  } catch (error) {
    const cause = codeOf(error) ?? describeError(error);
    throw new BridgeError("usage", `Can't use ${path} as the data directory (${cause}).`);
  }
}

// One process at a time holds a data directory and runs the emulator on it. `run` lets other commands connect.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError, codeOf, describeError } from "../../shared/errors.ts";
import { closeStore, queueUrl, type Store } from "../../shared/store/store.ts";
import { type EmulatorAddress, startEmulator } from "./emulator.ts";
import { openLocalStore } from "./local-store.ts";

/** About a minute. */
const MAX_TRIES = 600;

export interface DataDir {
  store: Store;
  /** Aborts when the disk has failed. */
  broken?: AbortSignal;
  close(): Promise<void>;
}

export interface OpenOptions {
  /** This process must be the holder, and publishes the emulator's address. */
  serve?: boolean;
  /** Told once, if another command has the directory for more than a moment. */
  onWait?(text: string): void;
  stopping?: AbortSignal;
}

/** An empty folder counts, as a bridge that has not run yet. */
export function isDataDir(path: string): boolean {
  return (
    existsSync(join(path, "store", "fauxqs.db")) ||
    (statSync(path, { throwIfNoEntry: false })?.isDirectory() === true && readdirSync(path).length === 0)
  );
}

export async function openDataDir(
  path: string,
  config: Config,
  { serve = false, onWait, stopping }: OpenOptions = {},
): Promise<DataDir> {
  const folder = join(path, "store");
  const addressFile = join(folder, "address.json");
  try {
    // The archive holds frames as received, transfer codes included.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!existsSync(join(folder, ".gitignore"))) writeFileSync(join(folder, ".gitignore"), "*\n");
  } catch (error) {
    throw new BridgeError(
      "usage",
      `Can't use ${path} as the data directory (${codeOf(error) ?? describeError(error)}).`,
    );
  }
  for (let tries = 0; tries < MAX_TRIES; tries++, await sleep(100)) {
    stopping?.throwIfAborted();
    if (tries === 20) onWait?.(`Waiting for another epp-bridge command to finish with ${path}…`);
    const lock = await tryLock(join(folder, "lock.db"));
    if (lock) return hold(folder, addressFile, lock, config, serve);
    const store = await connect(addressFile, config);
    if (!store) continue;
    if (!serve) return { store, close: async () => closeStore(store) };
    closeStore(store);
    throw new BridgeError("usage", `A bridge is already running on ${path}.`);
  }
  throw new BridgeError("storage", `Another epp-bridge command is still using ${path}. Try again when it is done.`);
}

/** The system drops SQLite's file lock when the process ends, however it ends, so there is never a stale one. */
async function tryLock(file: string): Promise<DatabaseSync | undefined> {
  const { DatabaseSync } = await import("node:sqlite");
  const lock = new DatabaseSync(file);
  try {
    lock.exec("BEGIN EXCLUSIVE");
    return lock;
  } catch (error) {
    lock.close();
    if (describeError(error).includes("locked")) return undefined;
    throw error;
  }
}

async function hold(
  folder: string,
  addressFile: string,
  lock: DatabaseSync,
  config: Config,
  serve: boolean,
): Promise<DataDir> {
  rmSync(addressFile, { force: true });
  const emulator = await startEmulator(folder).catch((error: unknown) => {
    lock.close();
    throw new BridgeError("storage", `Can't open the data in ${folder} (${describeError(error)}).`);
  });
  const store = await openLocalStore(emulator, config);
  for (const endpoint of Object.keys(config.endpoints)) {
    for (const kind of ["events", "dead"] as const) await emulator.release(store, queueUrl(store, kind, endpoint));
  }
  if (serve) {
    const address: EmulatorAddress = { port: emulator.port, accessKeyId: emulator.accessKeyId };
    writeFileSync(`${addressFile}.new`, JSON.stringify(address), { mode: 0o600 });
    renameSync(`${addressFile}.new`, addressFile);
  }
  return {
    store,
    broken: emulator.broken,
    async close() {
      rmSync(addressFile, { force: true });
      closeStore(store);
      await emulator.stop();
      lock.close();
    },
  };
}

/** Undefined while the holder is starting or stopping, or is not `run`. */
async function connect(addressFile: string, config: Config): Promise<Store | undefined> {
  try {
    return await openLocalStore(JSON.parse(readFileSync(addressFile, "utf8")) as EmulatorAddress, config);
  } catch {
    return undefined;
  }
}

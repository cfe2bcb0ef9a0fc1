// Copies a data directory as it was at one moment. It only reads, and SQLite's readers never make a writer wait.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { BridgeError, codeOf, describeError } from "../../shared/errors.ts";
import { BUSY_TIMEOUT_MS, openSqlite } from "../../shared/store/sqlite/database.ts";
import { syncFolder } from "../../shared/system/files.ts";
import { FORMAT_1_FILE, isUpgraded } from "./data-dir/format-1.ts";
import { databaseFile, makeFolder, storeFolder } from "./data-dir/open.ts";

/** A megabyte. */
const PAGES_PER_STEP = 256;

export interface BackupOptions {
  stopping?: AbortSignal;
  onProgress?(text: string): void;
}

export interface Backup {
  /** It has everything that was stored before this time. */
  takenAt: string;
  bytes: number;
}

/** `destination` comes into being whole and on disk, or not at all. */
export async function backUp(dataDir: string, destination: string, options: BackupOptions = {}): Promise<Backup> {
  checkSource(dataDir);
  const target = resolve(destination);
  const draft = `${target}.partial-${randomUUID().slice(0, 8)}`;
  makeDraft(draft, destination);
  try {
    makeFolder(draft);
    const takenAt = new Date().toISOString();
    await copyDatabase(databaseFile(dataDir), databaseFile(draft), options);
    options.onProgress?.("Checking the copy");
    checkDatabase(databaseFile(draft));
    // The barrier keeps the first release off the copy too.
    const barrier = readFileSync(join(storeFolder(dataDir), FORMAT_1_FILE));
    writeFileSync(join(storeFolder(draft), FORMAT_1_FILE), barrier, { mode: 0o600, flush: true });
    syncFolder(storeFolder(draft));
    syncFolder(draft);
    renameSync(draft, target);
    syncFolder(dirname(target));
    return { takenAt, bytes: statSync(databaseFile(target)).size };
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (options.stopping?.aborted) throw new Error("Interrupted. No backup was made.");
    throw new BridgeError("storage", `Can't back up ${dataDir} to ${destination} (${describeError(error)}).`);
  }
}

function checkSource(dataDir: string): void {
  if (!holdsData(dataDir)) throw new BridgeError("usage", `${dataDir} is not a bridge's data directory.`);
  if (isUpgraded(storeFolder(dataDir))) return;
  const advice = 'To back it up as it is, stop its bridge and copy the folder. "epp-bridge run" upgrades it.';
  throw new BridgeError("usage", `${dataDir} still holds data of the first release. ${advice}`);
}

function holdsData(dataDir: string): boolean {
  try {
    return readdirSync(storeFolder(dataDir)).some((name) => name.endsWith(".db"));
  } catch (error) {
    if (codeOf(error) === "EACCES") throw new BridgeError("usage", `Can't read ${dataDir}. Run this as its owner.`);
    return false;
  }
}

function makeDraft(draft: string, destination: string): void {
  if (existsSync(destination)) {
    throw new BridgeError("usage", `${destination} already exists. A backup replaces nothing, so give a new name.`);
  }
  try {
    // Not recursive: a missing parent may be a disk that is not mounted.
    mkdirSync(draft, { mode: 0o700 });
  } catch (error) {
    const cause = codeOf(error) === "ENOENT" ? "its folder does not exist" : (codeOf(error) ?? describeError(error));
    throw new BridgeError("usage", `Can't make ${destination} (${cause}).`);
  }
}

async function copyDatabase(from: string, to: string, { stopping, onProgress }: BackupOptions): Promise<void> {
  writeFileSync(to, "", { mode: 0o600 });
  const source = openSqlite(from, { readOnly: true, timeout: BUSY_TIMEOUT_MS });
  try {
    // Outside a transaction, each write of the bridge would make the copy start over.
    source.exec("BEGIN; SELECT count(*) FROM sqlite_schema");
    await process.getBuiltinModule("node:sqlite").backup(source, to, {
      rate: PAGES_PER_STEP,
      progress({ totalPages, remainingPages }) {
        stopping?.throwIfAborted();
        onProgress?.(`Copied ${Math.floor(100 * (1 - remainingPages / totalPages))}%`);
      },
    });
  } finally {
    source.close();
  }
}

/** Pages are copied unread, so damage would otherwise pass into every backup unnoticed. */
function checkDatabase(file: string): void {
  const copy = openSqlite(file);
  try {
    const verdict = copy.prepare("PRAGMA quick_check(1)").get()?.quick_check;
    if (verdict !== "ok") throw new Error(`the data is damaged: ${verdict}`);
  } finally {
    copy.close();
  }
}

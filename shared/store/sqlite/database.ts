// One SQLite file that several processes use at once. Each holds its write lock for one short transaction at a time.
import type { DatabaseSync, DatabaseSyncOptions, SQLInputValue, StatementSync } from "node:sqlite";
import { setImmediate as nextTurn } from "node:timers/promises";
import { BridgeError, describeError } from "../../errors.ts";
import { isRefusedContent } from "../store.ts";
import { FORMAT, SCHEMA } from "./schema.ts";
import { describeWalBug, hasWalFix, WHAT_TO_INSTALL } from "./version.ts";

/** Another process locks the file while it writes, and for a moment if it is the last to close it. */
export const BUSY_TIMEOUT_MS = 20_000;
const SQLITE_BUSY = 5;

interface Write {
  work(): unknown;
  durable: boolean;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Loads node:sqlite only now: some versions of Node warn at the import, before a command can silence them. */
export function openSqlite(file: string, options: DatabaseSyncOptions = {}): DatabaseSync {
  if (!hasWalFix(process.versions)) {
    throw new BridgeError("usage", `${describeWalBug(process.versions)}. ${WHAT_TO_INSTALL}`);
  }
  return new (process.getBuiltinModule("node:sqlite").DatabaseSync)(file, options);
}

export function isBusy(error: unknown): boolean {
  return error instanceof Error && "errcode" in error && (Number(error.errcode) & 0xff) === SQLITE_BUSY;
}

export class Database {
  readonly #connection: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();
  readonly #broken = new AbortController();
  #pending: Write[] = [];
  #durable = true;

  constructor(file: string) {
    this.#connection = openSqlite(file, { timeout: BUSY_TIMEOUT_MS });
    try {
      this.#prepareFile();
    } catch (error) {
      this.#connection.close();
      throw error;
    }
  }

  /** Aborts when a write has failed, as on a full disk. */
  get broken(): AbortSignal {
    return this.#broken.signal;
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.#statement(sql).all(...values) as Row[];
  }

  get<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** For each page of a long read. Reads block, so without this a Ctrl-C or a request would wait for the last page. */
  async page<Row>(sql: string, ...values: SQLInputValue[]): Promise<Row[]> {
    await nextTurn();
    return this.all<Row>(sql, ...values);
  }

  /** For use within a write. Gives the number of rows changed. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.#statement(sql).run(...values).changes);
  }

  /** Resolves once the work is on disk. Writes of one turn of the event loop share a transaction, and so a sync. */
  write<T>(work: () => T): Promise<T> {
    return this.#enqueue(work, true);
  }

  /** For what a power cut may undo at the cost of a duplicate at worst. It is never kept without the writes before it. */
  writeUnsynced<T>(work: () => T): Promise<T> {
    return this.#enqueue(work, false);
  }

  close(): void {
    this.#flush();
    this.#connection.close();
  }

  #prepareFile(): void {
    const format = (): number => this.get<{ user_version: number }>("PRAGMA user_version")?.user_version ?? 0;
    // On macOS a plain fsync leaves the data in the drive's cache.
    this.#connection.exec("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA journal_size_limit = 67108864");
    if (format() === 0) {
      this.#connection.exec("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
      if (format() === 0) this.#connection.exec(`${SCHEMA} PRAGMA user_version = ${FORMAT}`);
      this.#connection.exec("COMMIT");
    }
    if (format() > FORMAT) throw new Error(`it has format ${format()}, which needs a later release of epp-bridge`);
  }

  #statement(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#connection.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #enqueue<T>(work: () => T, durable: boolean): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#pending.length === 0) setImmediate(() => this.#flush());
      this.#pending.push({ work, durable, resolve: resolve as Write["resolve"], reject });
    });
  }

  #flush(): void {
    if (this.#pending.length > 0) this.#settle(this.#pending.splice(0));
  }

  #settle(writes: Write[]): void {
    try {
      const results = this.#commit(writes);
      for (const [index, { resolve }] of writes.entries()) resolve(results[index]);
    } catch (error) {
      const isRefused = isRefusedContent(error);
      if (isRefused && writes.length > 1) {
        // Only one of them need be at fault.
        for (const write of writes) this.#settle([write]);
        return;
      }
      const text = `Can't write to the data directory (${describeError(error)}).`;
      const failure = new BridgeError("storage", text).causedBy(error);
      if (!isRefused && !isBusy(error)) this.#broken.abort(failure);
      for (const { reject } of writes) reject(failure);
    }
  }

  #commit(writes: Write[]): unknown[] {
    const durable = writes.some((write) => write.durable);
    if (durable !== this.#durable) this.#connection.exec(`PRAGMA synchronous = ${durable ? "FULL" : "NORMAL"}`);
    this.#durable = durable;
    this.run("BEGIN IMMEDIATE");
    try {
      const results = writes.map((write) => write.work());
      this.run("COMMIT");
      return results;
    } finally {
      if (this.#connection.isTransaction) this.run("ROLLBACK");
    }
  }
}

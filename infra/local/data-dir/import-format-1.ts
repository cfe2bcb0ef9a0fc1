// Format 1 is the SQLite file of the emulator fauxqs 2.8.0: one bucket, and the queues local-KIND-ENDPOINT.fifo.
import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import type { DatabaseSync } from "node:sqlite";
import { endpointsWanting } from "../../../shared/config/filter.ts";
import type { Config } from "../../../shared/config/schema.ts";
import { addEntry } from "../../../shared/history/entry.ts";
import { readEvent, readLetter } from "../../../shared/store/aws/messages.ts";
import { unpackEvent } from "../../../shared/store/event-body.ts";
import { type Database, openSqlite } from "../../../shared/store/sqlite/database.ts";
import { appendEvent, appendLetter } from "../../../shared/store/sqlite/queues.ts";
import { sqliteStore } from "../../../shared/store/sqlite/store.ts";
import type { Store } from "../../../shared/store/store.ts";
import { settleAll } from "../../../shared/system/async.ts";

const CHUNK_ROWS = 500;
const CHUNK_BYTES = 8_000_000;

export interface ImportOptions {
  onProgress?(text: string): void;
  stopping?: AbortSignal;
}

interface ObjectRow {
  key: string;
  body: Uint8Array;
  last_modified: string;
}

interface MessageRow {
  message_id: string;
  queue_name: string;
  body: string;
  message_attributes: string;
  sent_timestamp: number;
  approximate_receive_count: number;
  message_group_id: string;
}

/** Objects and history can be written twice. The queues can't, so they come in one transaction with the receipt. */
export async function importFormat1(
  file: string,
  database: Database,
  config: Config,
  options: ImportOptions,
): Promise<void> {
  if (database.get("SELECT 1 FROM imports WHERE file = ?", basename(file))) return;
  const store = sqliteStore(database, config);
  const old = openSqlite(file, { readOnly: true });
  try {
    for (const rows of chunksIn<ObjectRow>(old, "s3_objects", "Copied %s archived files", options)) {
      await database.writeUnsynced(() => {
        for (const { key, body, last_modified } of rows) {
          const values = [key, randomUUID(), Date.parse(last_modified), body];
          database.run("INSERT OR IGNORE INTO objects VALUES (?, ?, ?, ?)", ...values);
        }
      });
    }
    for (const rows of chunksIn<MessageRow>(old, "sqs_messages", "Added %s queued events to history", options)) {
      await settleAll(rows.map((row) => addToHistory(store, row)));
    }
    // Only now, since a delivery keeps the first state that it is given.
    for (const rows of chunksIn<MessageRow>(old, "sqs_messages", "Looked up the endpoints of %s events", options)) {
      await settleAll(rows.map((row) => addOtherEndpoints(store, config, row)));
    }
    const unstoppable = { onProgress: options.onProgress };
    await database.write(() => {
      for (const rows of chunksIn<MessageRow>(old, "sqs_messages", "Copied %s queued events", unstoppable)) {
        for (const row of rows) addToQueue(database, row);
      }
      forgetCoverage(database);
      database.run("INSERT INTO imports VALUES (?)", basename(file));
    });
  } finally {
    old.close();
  }
}

/** In the order of insertion, in which the first release itself read them back. */
function* chunksIn<Row extends { body: { length: number } }>(
  old: DatabaseSync,
  table: string,
  progress: string,
  { onProgress, stopping }: ImportOptions,
): Generator<Row[]> {
  // The first release may have been killed before it had made its tables.
  if (!old.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?").get(table)) return;
  const total = Number(old.prepare(`SELECT count(*) AS total FROM ${table}`).get()?.total);
  let chunk: Row[] = [];
  let bytes = 0;
  let done = 0;
  const rows: Iterable<unknown> = old.prepare(`SELECT * FROM ${table} ORDER BY rowid`).iterate();
  for (const row of rows as Iterable<Row>) {
    done++;
    bytes += row.body.length;
    if (chunk.push(row) < CHUNK_ROWS && bytes < CHUNK_BYTES && done < total) continue;
    stopping?.throwIfAborted();
    yield chunk;
    onProgress?.(progress.replace("%s", `${done.toLocaleString("en")} of ${total.toLocaleString("en")}`));
    chunk = [];
    bytes = 0;
  }
}

function readRow(row: MessageRow): { isDead: boolean; endpoint: string; message: Parameters<typeof readEvent>[0] } {
  const [, kind, endpoint = ""] = /^local-(events|dead)-(.+)\.fifo$/.exec(row.queue_name) ?? [];
  const message = {
    MessageId: row.message_id,
    Body: row.body,
    MessageAttributes: JSON.parse(row.message_attributes),
    Attributes: {
      MessageGroupId: row.message_group_id,
      SentTimestamp: String(row.sent_timestamp),
      ApproximateReceiveCount: String(row.approximate_receive_count),
    },
  };
  return { isDead: kind === "dead", endpoint, message };
}

async function addToHistory(store: Store, row: MessageRow): Promise<void> {
  const { isDead, endpoint, message } = readRow(row);
  const event = await unpackEvent(store.archive, row.body);
  if (!event) return;
  const fate = isDead ? ({ state: "dead", outcome: readLetter(message).reason } as const) : {};
  await addEntry(store, { event, queued: readEvent(message), endpoints: [endpoint], ...fate });
}

/** An endpoint that has already had the event must not seem never to have wanted it. */
async function addOtherEndpoints(store: Store, config: Config, row: MessageRow): Promise<void> {
  const { endpoint, message } = readRow(row);
  const event = await unpackEvent(store.archive, row.body);
  const endpoints = event ? endpointsWanting(config, event).filter((name) => name !== endpoint) : [];
  if (!event || endpoints.length === 0) return;
  await addEntry(store, { event, queued: readEvent(message), endpoints, state: "unknown" });
}

function addToQueue(database: Database, row: MessageRow): void {
  const { isDead, endpoint, message } = readRow(row);
  const event = readEvent(message);
  if (isDead) appendLetter(database, endpoint, readLetter(message), row.message_id);
  else appendEvent(database, endpoint, event, event);
}

/** If this release had the directory before, its history now lacks frames that it would vouch for. */
function forgetCoverage(database: Database): void {
  database.run("DELETE FROM objects WHERE key GLOB 'state/*/index.json'");
  database.run(
    `UPDATE objects SET body = CAST(json_remove(CAST(body AS TEXT), '$.history') AS BLOB)
     WHERE key GLOB 'state/*/poll.json'`,
  );
}

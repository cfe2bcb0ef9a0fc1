// The store in one SQLite file, and its expiry.

import type { SQLInputValue } from "node:sqlite";
import type { Config } from "../../config/schema.ts";
import { DELIVERY_STATES } from "../../history/history.ts";
import { hourOf } from "../../history/tally.ts";
import { visibilitySeconds } from "../../lambda/settings.ts";
import { archiveIn, expiryDays } from "../archive.ts";
import { earlierOf, positionAt } from "../position.ts";
import { importsKept } from "../state.ts";
import type { Store } from "../store.ts";
import { sqliteBucket } from "./bucket.ts";
import type { Database } from "./database.ts";
import { sqliteHistory } from "./history.ts";
import { sqliteQueues } from "./queues.ts";

/** Rows in one transaction, so that the bridge works on meanwhile. */
const CHUNK = 200;

/** Queues here never expire, so a large event stays for as long as one names it. */
const NOT_QUEUED = `substr(key, length('events/') + 1) NOT IN (
  SELECT event_id || '.json' FROM waiting WHERE event_id IS NOT NULL
  UNION ALL SELECT event_id || '.json' FROM dead_letters WHERE event_id IS NOT NULL)`;

export function sqliteStore(database: Database, config: Config): Store {
  return {
    queues: sqliteQueues(database, visibilitySeconds(config)),
    archive: archiveIn(sqliteBucket(database)),
    history: sqliteHistory(database),
    close: async () => database.close(),
  };
}

/** What the bucket's lifecycle rules and the table's expiry do on AWS. */
export async function expire(
  database: Database,
  config: Config,
  stopping?: AbortSignal,
  now = Date.now(),
): Promise<void> {
  const daysAgo = (days: number): Date => new Date(now - days * 86_400_000);

  async function deleteFrom(table: string, condition: string, ...values: SQLInputValue[]): Promise<void> {
    const sql = `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE ${condition} LIMIT ${CHUNK})`;
    let deleted = CHUNK;
    while (deleted === CHUNK && !stopping?.aborted) {
      deleted = await database.writeUnsynced(() => database.run(sql, ...values));
    }
  }

  for (const [prefix, days] of Object.entries(expiryDays(config))) {
    const condition = `written_at < ? AND instr(key, ?) = 1${prefix === "events/" ? ` AND ${NOT_QUEUED}` : ""}`;
    await deleteFrom("objects", condition, daysAgo(days).getTime(), prefix);
  }
  const oldest = daysAgo(config.archiveDays);
  const end = positionAt(oldest);
  const { since = end, until = end } = await importsKept(sqliteStore(database, config), config.archiveDays, now);
  // On either side of the imports. A place begins with its position, and "~" sorts after the rest.
  const expired = [
    ["", earlierOf(since, end)],
    [`${until}~`, end],
  ];
  for (const range of expired) {
    await deleteFrom("lists", "place > ? AND place < ?", ...range);
    await deleteFrom("entries", "position > ? AND position < ?", ...range);
    for (const state of [...DELIVERY_STATES, "unwanted"]) {
      await deleteFrom("deliveries", "state = ? AND place > ? AND place < ?", state, ...range);
    }
  }
  await database.writeUnsynced(() => database.run("DELETE FROM activity WHERE hour < ?", hourOf(oldest)));
}

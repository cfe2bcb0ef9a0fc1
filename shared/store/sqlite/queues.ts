// What SQS FIFO does, except that a group has one event in flight at a time, and that nothing expires.
import { randomUUID } from "node:crypto";
import { chunksOf } from "../../system/async.ts";
import { headOf } from "../event-body.ts";
import {
  BACKSTOP_REASON,
  type DeadLetter,
  MAX_RECEIVE_COUNT,
  type Outgoing,
  type QueuedEvent,
  type Queues,
  type Received,
  type StoredLetter,
} from "../queues.ts";
import type { Database } from "./database.ts";

const DEDUPLICATION_MS = 5 * 60_000;
/** Events in one transaction, which keeps a running bridge waiting. */
const CHUNK = 100;

const LETTER_COLUMNS = `message_id AS messageId, body, group_id AS "group", position, reason, attempts, failed_at AS failedAt`;

type Waiting = Omit<Received, "receipt"> & { sequence: number };

/** Within a write. */
export function appendEvent(
  database: Database,
  endpoint: string,
  { body, group, position, eventId = headOf(body)?.id }: QueuedEvent,
  { queuedAt, receiveCount }: Pick<Received, "queuedAt" | "receiveCount">,
): void {
  const isBehind = database.get("SELECT 1 FROM waiting WHERE endpoint = ? AND group_id = ? LIMIT 1", endpoint, group);
  const dueAt = isBehind ? null : queuedAt;
  const values = [endpoint, group, dueAt, receiveCount, randomUUID(), eventId ?? null, position, queuedAt, body];
  database.run("INSERT INTO waiting VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, NULL, ?)", ...values);
}

/** Within a write. */
export function appendLetter(database: Database, endpoint: string, letter: DeadLetter, messageId: string): void {
  const { body, group, position, reason, attempts, failedAt } = letter;
  const values = [messageId, endpoint, headOf(body)?.id ?? null, group, position, reason, attempts, failedAt, body];
  database.run("INSERT OR IGNORE INTO dead_letters VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", ...values);
}

export function sqliteQueues(database: Database, visibilitySeconds: number): Queues {
  function sendOnce(endpoint: string, event: Outgoing): void {
    const now = Date.now();
    database.run("DELETE FROM recently_sent WHERE sent_at < ?", now - DEDUPLICATION_MS);
    const key = `${endpoint} ${event.deduplicationId}`;
    const isNew = database.run("INSERT OR IGNORE INTO recently_sent VALUES (?, ?)", key, now) > 0;
    if (isNew) appendEvent(database, endpoint, event, { queuedAt: now, receiveCount: 0 });
  }

  function due(endpoint: string, limit: number): Waiting[] {
    return database.all<Waiting>(
      `SELECT sequence, message_id AS messageId, body, group_id AS "group", position,
              receive_count AS receiveCount, queued_at AS queuedAt, coalesce(first_received_at, ?2) AS firstReceivedAt
       FROM waiting WHERE endpoint = ?1 AND due_at <= ?2 ORDER BY due_at, sequence LIMIT ?3`,
      endpoint,
      Date.now(),
      limit,
    );
  }

  function handOut(endpoint: string, { sequence, ...waiting }: Waiting): Received[] {
    const event = { ...waiting, receipt: String(sequence) };
    if (event.receiveCount >= MAX_RECEIVE_COUNT) {
      const failure = { reason: BACKSTOP_REASON, attempts: event.receiveCount, failedAt: new Date().toISOString() };
      appendLetter(database, endpoint, { ...event, ...failure }, event.messageId);
      removeOne(endpoint, event);
      return [];
    }
    const dueAt = Date.now() + visibilitySeconds * 1000;
    const sql =
      "UPDATE waiting SET due_at = ?, first_received_at = ?, receive_count = receive_count + 1 WHERE sequence = ?";
    database.run(sql, dueAt, event.firstReceivedAt, sequence);
    return [{ ...event, receiveCount: event.receiveCount + 1 }];
  }

  function removeOne(endpoint: string, { receipt, messageId, group }: Received): void {
    if (database.run("DELETE FROM waiting WHERE sequence = ? AND message_id = ?", Number(receipt), messageId) === 0)
      return;
    database.run(
      `UPDATE waiting SET due_at = min(queued_at, ?)
       WHERE sequence = (SELECT min(sequence) FROM waiting WHERE endpoint = ? AND group_id = ?)`,
      Date.now(),
      endpoint,
      group,
    );
  }

  function lettersOf(endpoint: string, ids: string[] | undefined): StoredLetter[] {
    if (!ids) return database.all(`SELECT ${LETTER_COLUMNS} FROM dead_letters WHERE endpoint = ?`, endpoint);
    const sql = `SELECT ${LETTER_COLUMNS} FROM dead_letters WHERE endpoint = ?1 AND event_id = ?2
                 UNION ALL SELECT ${LETTER_COLUMNS} FROM dead_letters WHERE message_id = ?2 AND +endpoint = ?1`;
    return [...new Set(ids)].flatMap((id) => database.all<StoredLetter>(sql, endpoint, id));
  }

  return {
    send: (endpoint, event) => database.write(() => sendOnce(endpoint, event)),
    async sendAll(endpoint, events, onSent) {
      for (const chunk of chunksOf(events, CHUNK)) {
        await database.write(() => {
          for (const event of chunk) sendOnce(endpoint, event);
        });
        await onSent(chunk);
      }
    },
    async receive(endpoint, limit) {
      if (due(endpoint, 1).length === 0) return [];
      return database.writeUnsynced(() => due(endpoint, limit).flatMap((waiting) => handOut(endpoint, waiting)));
    },
    remove: (endpoint, events) =>
      database.writeUnsynced(() => {
        for (const event of events) removeOne(endpoint, event);
      }),
    handBack: (_endpoint, events, afterSeconds) =>
      database.writeUnsynced(() => {
        const sql = "UPDATE waiting SET due_at = ? WHERE sequence = ? AND message_id = ?";
        const dueAt = Date.now() + afterSeconds * 1000;
        for (const { receipt, messageId } of events) database.run(sql, dueAt, Number(receipt), messageId);
      }),
    async depth(kind, endpoint) {
      const sql = `SELECT count(*) AS depth FROM ${kind === "dead" ? "dead_letters" : "waiting"} WHERE endpoint = ?`;
      return database.get<{ depth: number }>(sql, endpoint)?.depth ?? 0;
    },
    async endpoints() {
      const sql = "SELECT DISTINCT endpoint FROM waiting UNION SELECT DISTINCT endpoint FROM dead_letters ORDER BY 1";
      return database.all<{ endpoint: string }>(sql).map(({ endpoint }) => endpoint);
    },
    addDeadLetter: (endpoint, letter, sourceMessageId) =>
      database.write(() => appendLetter(database, endpoint, letter, sourceMessageId)),
    async listDeadLetters(endpoint, { ids, onRead }) {
      const letters = lettersOf(endpoint, ids);
      onRead(letters.length);
      return {
        letters,
        unseen: 0,
        async remove(chosen) {
          for (const chunk of chunksOf(chosen, CHUNK)) {
            await database.write(() => {
              for (const { messageId } of chunk)
                database.run("DELETE FROM dead_letters WHERE message_id = ?", messageId);
            });
          }
        },
        release: async () => undefined,
      };
    },
  };
}

/** For a bridge that is starting: what a process that is now gone had in hand, or had put off, is due at once. */
export function makeAllDue(database: Database): Promise<unknown> {
  return database.write(() => database.run("UPDATE waiting SET due_at = ?1 WHERE due_at > ?1", Date.now()));
}

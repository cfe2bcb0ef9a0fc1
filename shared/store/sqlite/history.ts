import {
  type Activity,
  type Delivery,
  type Description,
  type EndpointHealth,
  type History,
  type List,
  type NewEntry,
  type NewStep,
  placeOf,
  type Step,
} from "../../history/history.ts";
import { activityOf, healthAfter, hourOf } from "../../history/tally.ts";
import { timeOfPosition } from "../position.ts";
import type { Database } from "./database.ts";

export function sqliteHistory(database: Database): History {
  function count({ hour, events, delivered, failed }: Activity): void {
    const sql = `INSERT INTO activity VALUES (?1, ?2, ?3, ?4)
                 ON CONFLICT DO UPDATE SET events = events + ?2, delivered = delivered + ?3, failed = failed + ?4`;
    database.run(sql, hour, events, delivered, failed);
  }

  function add({ id, position, description, body, lists, states, replace }: NewEntry): void {
    const old = database.get<{ position: string }>("SELECT position FROM entries WHERE id = ?", id);
    const receivedAt = timeOfPosition(position);
    const described = JSON.stringify(description);
    if (!old) {
      database.run("INSERT INTO entries VALUES (?1, ?2, ?2, ?3, ?4)", id, position, described, body);
      count({ hour: hourOf(receivedAt), events: 1, delivered: 0, failed: 0 });
    } else if (replace) {
      database.run("UPDATE entries SET description = ?, body = ? WHERE id = ?", described, body, id);
    } else {
      database.run("UPDATE entries SET last_position = ? WHERE id = ?", position, id);
    }
    const place = placeOf({ id, position: old?.position ?? position });
    for (const name of lists) database.run("INSERT OR IGNORE INTO lists VALUES (?, ?)", name, place);
    const sql =
      "INSERT OR IGNORE INTO deliveries (id, endpoint, place, state, outcome, queued_at) VALUES (?, ?, ?, ?, ?, ?)";
    for (const { endpoint, state, outcome = null } of states) {
      database.run(sql, id, endpoint, place, state, outcome, receivedAt.toISOString());
    }
  }

  function record({ id, position, order, step, state }: NewStep): void {
    const { kind, endpoint, at, outcome = null } = step;
    database.run("INSERT OR IGNORE INTO steps VALUES (?, ?, ?, ?)", id, order, endpoint, JSON.stringify(step));
    const insert = "INSERT OR IGNORE INTO deliveries (id, endpoint, place, state) VALUES (?, ?, ?, ?)";
    database.run(insert, id, endpoint, placeOf({ id, position }), state);
    if (kind === "attempt") {
      const sql = `UPDATE deliveries SET state = ?1, outcome = ?2, last_attempt_at = ?3, last_order = ?4, attempts = attempts + 1
                   WHERE id = ?5 AND endpoint = ?6 AND coalesce(last_order, '') < ?4`;
      database.run(sql, state, outcome, at, order, id, endpoint);
      return;
    }
    const sql = `UPDATE deliveries SET state = ?1, outcome = coalesce(?2, outcome), queued_at = iif(?1 = 'waiting', ?3, queued_at)
                 WHERE id = ?4 AND endpoint = ?5 AND NOT (?1 = 'discarded' AND state = 'delivered')`;
    database.run(sql, state, outcome, at, id, endpoint);
  }

  function changeHealth(endpoint: string, change: EndpointHealth): void {
    const sql = "INSERT INTO health VALUES (?1, ?2) ON CONFLICT DO UPDATE SET health = json_patch(health, ?2)";
    database.run(sql, endpoint, JSON.stringify(change));
  }

  return {
    add: (entry) => database.write(() => add(entry)),

    record: (steps) =>
      database.writeUnsynced(() => {
        steps.forEach(record);
        for (const [endpoint, change] of healthAfter(steps)) changeHealth(endpoint, change);
        activityOf(steps).forEach(count);
      }),

    async places(list, { from, to, limit, oldestFirst }) {
      const [source, ...values] = sourceOf(list);
      const sql = `SELECT place FROM ${source} AND place > ? AND place < ? ORDER BY place ${oldestFirst ? "ASC" : "DESC"} LIMIT ?`;
      return (await database.page<{ place: string }>(sql, ...values, from, to, limit)).map(({ place }) => place);
    },

    async entries(ids) {
      const rows = database.all<Record<"id" | "position" | "lastPosition" | "description", string>>(
        `SELECT id, position, last_position AS lastPosition, description FROM entries
         WHERE id IN (SELECT value FROM json_each(?))`,
        JSON.stringify(ids),
      );
      return rows.map(({ description, ...row }) => ({ ...row, ...(JSON.parse(description) as Description) }));
    },

    body: async (id) => database.get<{ body: string }>("SELECT body FROM entries WHERE id = ?", id)?.body,

    async deliveries(id) {
      const rows = database.all<object>(
        `SELECT endpoint, state, attempts, last_attempt_at AS lastAttemptAt, outcome, queued_at AS queuedAt
         FROM deliveries WHERE id = ? AND endpoint <> '' ORDER BY endpoint`,
        id,
      );
      return rows.map(
        (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as Delivery,
      );
    },

    async steps(id) {
      const rows = database.all<{ step: string }>(
        "SELECT step FROM steps WHERE id = ? ORDER BY step_order, endpoint",
        id,
      );
      return rows.map(({ step }) => JSON.parse(step) as Step);
    },

    async health(endpoint) {
      const row = database.get<{ health: string }>("SELECT health FROM health WHERE endpoint = ?", endpoint);
      return JSON.parse(row?.health ?? "{}") as EndpointHealth;
    },

    activity: async (sinceHour) => database.all("SELECT * FROM activity WHERE hour >= ? ORDER BY hour", sinceHour),
  };
}

/** The table and its condition, then the values for that. */
function sourceOf(list: List): [string, ...string[]] {
  if ("name" in list) return ["lists WHERE name = ?", list.name];
  if (list.endpoint) return ["deliveries WHERE endpoint = ? AND state = ?", list.endpoint, list.state];
  return ["deliveries WHERE state = ?", list.state];
}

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
import { activityOf, deliveryAfter, healthAfter, hourOf } from "../../history/tally.ts";
import { timeOfPosition } from "../position.ts";
import type { Database } from "./database.ts";

const CONDITION_COLUMNS = { state: "state", lastOrder: "last_order" };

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

  function record(newStep: NewStep): void {
    const { id, order, step } = newStep;
    database.run("INSERT OR IGNORE INTO steps VALUES (?, ?, ?, ?)", id, order, step.endpoint, JSON.stringify(step));
    const { set, addAttempts, onlyIf } = deliveryAfter(newStep);
    const { state, outcome = null, queuedAt = null, lastAttemptAt = null, lastOrder = null } = set;
    const sql = `INSERT INTO deliveries VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9) ON CONFLICT DO UPDATE
                 SET state = ?4, queued_at = coalesce(?5, queued_at), attempts = attempts + ?6, outcome = coalesce(?9, outcome),
                     last_attempt_at = coalesce(?7, last_attempt_at), last_order = coalesce(?8, last_order)
                 WHERE ${onlyIf ? `coalesce(${CONDITION_COLUMNS[onlyIf[0]]}, '') ${onlyIf[1]} ?10` : "?10 IS NULL"}`;
    const values = [state, queuedAt, addAttempts, lastAttemptAt, lastOrder, outcome, onlyIf?.[2] ?? null];
    database.run(sql, id, step.endpoint, placeOf(newStep), ...values);
  }

  function health(endpoint: string): EndpointHealth {
    const row = database.get<{ health: string }>("SELECT health FROM health WHERE endpoint = ?", endpoint);
    return JSON.parse(row?.health ?? "{}") as EndpointHealth;
  }

  function changeHealth(endpoint: string, change: EndpointHealth): void {
    database.run("REPLACE INTO health VALUES (?, ?)", endpoint, JSON.stringify({ ...health(endpoint), ...change }));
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

    health: async (endpoint) => health(endpoint),

    activity: async (sinceHour) => database.all("SELECT * FROM activity WHERE hour >= ? ORDER BY hour", sinceHour),
  };
}

/** The table and its condition, then the values for that. */
function sourceOf(list: List): [string, ...string[]] {
  if ("name" in list) return ["lists WHERE name = ?", list.name];
  if (list.endpoint) return ["deliveries WHERE endpoint = ? AND state = ?", list.endpoint, list.state];
  return ["deliveries WHERE state = ?", list.state];
}

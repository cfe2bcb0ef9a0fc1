// History in DynamoDB. docs/architecture.md lists the items. Every write but the hourly counts can be repeated,
// so none needs a transaction.
import { hash } from "node:crypto";
import pMap from "p-map";
import {
  type Activity,
  type Delivery,
  type DeliveryState,
  type Description,
  type EndpointHealth,
  type History,
  type NewEntry,
  type NewStep,
  placeOf,
  type Step,
} from "../../history/history.ts";
import { activityOf, deliveryAfter, healthAfter, hourOf } from "../../history/tally.ts";
import { settleAll } from "../../system/async.ts";
import { BY_ENDPOINT, BY_STATE, EXPIRY_ATTRIBUTE } from "../names.ts";
import { timeOfPosition } from "../position.ts";
import type { Item, Key, Table } from "./table.ts";

const CONCURRENCY = 16;
const MAX_PARTITION_KEY_BYTES = 2048;
const CONDITION_ATTRIBUTES = { state: BY_STATE.partitionKey, lastOrder: "lastOrder" };

/** A name comes from the registry or from a person's search. Only one that DynamoDB would refuse is hashed. */
function partitionOf(kind: "event" | "list", name: string): string {
  const key = `${kind}#${name}`;
  return Buffer.byteLength(key) <= MAX_PARTITION_KEY_BYTES ? key : `${kind}#sha256#${hash("sha256", name)}`;
}

const eventKey = (id: string, sk: string): Key => ({ pk: partitionOf("event", id), sk });
const healthKey = (endpoint: string): Key => ({ pk: `endpoint#${endpoint}`, sk: "health" });
const parse = <T>(json: Item[string]): T => JSON.parse(String(json)) as T;

function stateAttributes(endpoint: string, state: string): Item {
  return { [BY_STATE.partitionKey]: state, [BY_ENDPOINT.partitionKey]: `${endpoint}#${state}` };
}

export function dynamoHistory(table: Table, archiveDays: number): History {
  const expiry = (time: Date): Item => ({
    [EXPIRY_ATTRIBUTE]: Math.ceil(time.getTime() / 1000) + archiveDays * 86_400,
  });
  /** All items of an event expire together. One whose time is already over is of an import that is still kept. */
  const expiryAt = (position: string, keptFrom = timeOfPosition(position)): Item =>
    expiry(keptFrom.getTime() + archiveDays * 86_400_000 > Date.now() ? keptFrom : new Date());
  const itemsOf = (id: string, kind: string): Promise<Item[]> =>
    table.query({ partition: eventKey(id, kind).pk, between: [`${kind}#`, `${kind}$`] });

  /** All accounts share this item, so it is the first to be throttled. A chart must not cost an ack. */
  async function count({ hour, ...counts }: Activity): Promise<void> {
    const update = { set: expiry(new Date(`${hour}:59:59Z`)), add: counts };
    await table.update({ pk: "activity", sk: hour }, update).catch(() => undefined);
  }

  /** The lists come after the entry, which tells whether the event already has a place in them. */
  async function addEntry({ id, position, description, lists, replace, keptFrom }: NewEntry): Promise<void> {
    const described = { description: JSON.stringify(description) };
    const old = await table.update(eventKey(id, "entry"), {
      set: replace ? described : { lastPosition: position },
      setIfAbsent: {
        id,
        position,
        ...expiryAt(position, keptFrom),
        ...(replace ? { lastPosition: position } : described),
      },
    });
    const first = String(old?.position ?? position);
    const place = placeOf({ position: first, id });
    const activity = { hour: hourOf(timeOfPosition(first)), events: 1, delivered: 0, failed: 0 };
    await settleAll([
      table.putAll(lists.map((name) => ({ pk: partitionOf("list", name), sk: place, ...expiryAt(first, keptFrom) }))),
      ...(old ? [] : [count(activity)]),
    ]);
  }

  async function updateDelivery(steps: NewStep[]): Promise<void> {
    for (const each of steps) {
      const { endpoint } = each.step;
      const { set, addAttempts, onlyIf } = deliveryAfter(each);
      const { state, ...fields } = set;
      await table.update(eventKey(each.id, `delivery#${endpoint}`), {
        setIfAbsent: { endpoint, place: placeOf(each), ...expiryAt(each.position) },
        set: { ...stateAttributes(endpoint, state), ...fields },
        add: { attempts: addAttempts },
        onlyIf: onlyIf && [CONDITION_ATTRIBUTES[onlyIf[0]], onlyIf[1], onlyIf[2]],
      });
    }
  }

  return {
    async add(entry) {
      const { id, position, body, states, replace, keptFrom } = entry;
      const expires = expiryAt(position, keptFrom);
      const common = { place: placeOf(entry), queuedAt: timeOfPosition(position).toISOString(), ...expires };
      await settleAll([
        addEntry(entry),
        // An item of its own, since each update of an item is charged by its whole size.
        table.update(eventKey(id, "body"), { [replace ? "set" : "setIfAbsent"]: { body, ...expires } }),
        ...states.map(({ endpoint, state, outcome }) =>
          table.update(eventKey(id, `delivery#${endpoint}`), {
            setIfAbsent: { endpoint, outcome, ...stateAttributes(endpoint, state), ...common },
          }),
        ),
      ]);
    },

    async record(steps) {
      const items = steps.map(({ id, position, order, step }) => ({
        ...eventKey(id, `step#${order}#${step.endpoint}`),
        step: JSON.stringify(step),
        ...expiryAt(position),
      }));
      const byDelivery = Map.groupBy(steps, ({ id, step }) => `${id}#${step.endpoint}`).values();
      await settleAll([
        table.putAll(items),
        pMap(byDelivery, updateDelivery, { concurrency: CONCURRENCY }),
        ...Array.from(healthAfter(steps), ([endpoint, { lastSuccessAt, lastFailure }]) =>
          table.update(healthKey(endpoint), { set: { lastSuccessAt, lastFailure: JSON.stringify(lastFailure) } }),
        ),
        ...activityOf(steps).map(count),
      ]);
    },

    async places(list, { from, to, limit, oldestFirst }) {
      // BETWEEN has both ends, and refuses them in the wrong order. No place lies between an end and its stand-in.
      const between: [string, string] = [`${from}!`, justBefore(to)];
      if (between[0] > between[1]) return [];
      const range = { between, limit, backwards: !oldestFirst };
      if ("name" in list) {
        const items = await table.query({ partition: partitionOf("list", list.name), ...range });
        return items.map(({ sk }) => String(sk));
      }
      const index = list.endpoint ? BY_ENDPOINT : BY_STATE;
      const partition = String(stateAttributes(list.endpoint ?? "", list.state)[index.partitionKey]);
      return (await table.query({ index, partition, ...range })).map(({ place }) => String(place));
    },

    async entries(ids) {
      const items = await table.getAll(Array.from(new Set(ids), (id) => eventKey(id, "entry")));
      return items.map(({ id, position, lastPosition, description }) => ({
        id: String(id),
        position: String(position),
        lastPosition: String(lastPosition),
        ...parse<Description>(description),
      }));
    },

    async body(id) {
      const [item] = await table.getAll([eventKey(id, "body")]);
      return item && String(item.body);
    },

    async deliveries(id) {
      return (await itemsOf(id, "delivery")).filter(({ endpoint }) => endpoint !== "").map(toDelivery);
    },

    async steps(id) {
      return (await itemsOf(id, "step")).map(({ step }) => parse<Step>(step));
    },

    async health(endpoint) {
      const [{ lastSuccessAt, lastFailure } = {}] = await table.getAll([healthKey(endpoint)]);
      return { lastSuccessAt, lastFailure: lastFailure && parse(lastFailure) } as EndpointHealth;
    },

    async activity(sinceHour) {
      const items = await table.query({ partition: "activity", between: [sinceHour, "A"] });
      return items.map(({ sk, events, delivered, failed }) => ({ hour: sk, events, delivered, failed }) as Activity);
    },
  };
}

function toDelivery(item: Item): Delivery {
  const { endpoint, attempts = 0, lastAttemptAt, outcome, queuedAt } = item;
  const state = item[BY_STATE.partitionKey] as DeliveryState;
  return { endpoint, state, attempts, lastAttemptAt, outcome, queuedAt } as Delivery;
}

/** "ab" gives "aa~", which sorts after every other place that is before "ab". */
function justBefore(place: string): string {
  return `${place.slice(0, -1)}${String.fromCharCode(place.charCodeAt(place.length - 1) - 1)}~`;
}

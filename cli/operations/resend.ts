import { randomUUID } from "node:crypto";
import pMap from "p-map";
import { endpointsWanting } from "../../shared/config/filter.ts";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { BridgeError } from "../../shared/errors.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import type { Outgoing } from "../../shared/store/queues.ts";
import type { Bridge } from "../target/target.ts";
import { entryOf } from "./events.ts";
import { requeue } from "./requeue.ts";
import { storedEvent } from "./search.ts";

export interface Resent {
  id: string;
  endpoint: string;
  /** The event was a dead letter there, and that letter stays. */
  wasDead: boolean;
}

/** Queues the events as they were sent, in their original order. Nothing is queued if one of them can't be. */
export async function resendEvents(bridge: Bridge, ids: string[], endpoint: string | undefined): Promise<Resent[]> {
  if (endpoint !== undefined) endpointNamed(bridge.config, endpoint);
  const prepared = await pMap(new Set(ids), (id) => prepare(bridge, id, endpoint), { concurrency: 8 });
  const all = prepared.flat().sort((a, b) => (a.position < b.position ? -1 : 1));
  for (const [name, events] of Map.groupBy(all, (event) => event.endpoint)) {
    await requeue(bridge.store, { endpoint: name, events, kind: "resent", tryHistory: (use) => use() });
  }
  return all.map(({ id, endpoint, wasDead }) => ({ id, endpoint, wasDead }));
}

/** For the named endpoint whatever its filters; else for those that had the event, or if none did, want it now. */
async function prepare(bridge: Bridge, id: string, named: string | undefined): Promise<(Resent & Outgoing)[]> {
  const { config, store } = bridge;
  const { position } = await entryOf(bridge, id);
  const event = await storedEvent(store, id);
  if (!event) throw new Error(`The body of ${id} has expired. "epp-bridge replay" can make it again.`);
  const deliveries = await store.history.deliveries(id);
  const earlier = deliveries.map(({ endpoint }) => endpoint);
  const usual = earlier.length > 0 ? earlier : endpointsWanting(config, event);
  const endpoints = named === undefined ? usual.filter((name) => Object.hasOwn(config.endpoints, name)) : [named];
  if (endpoints.length === 0) {
    const cause =
      usual.length > 0 ? `${id} was for ${usual.join(", ")}, no longer configured` : `No endpoint wants ${id}`;
    throw new BridgeError("usage", `${cause}. Name one with --endpoint.`);
  }
  const queued = await packEvent(store.archive, event, position);
  return endpoints.map((endpoint) => ({
    ...queued,
    id,
    endpoint,
    wasDead: deliveries.some((each) => each.endpoint === endpoint && each.state === "dead"),
    deduplicationId: `resend-${randomUUID()}`,
  }));
}

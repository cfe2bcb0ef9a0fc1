// The account of what arrived and of what became of it. Times are ISO 8601.

import type { ObjectReference } from "../event/schema.ts";
import type { EventType } from "../event/types.ts";
import { nextPosition } from "../store/position.ts";
import type { Cause } from "../webhook/attempt.ts";

export const DELIVERY_STATES = ["waiting", "failing", "delivered", "dead", "discarded", "unknown"] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

export interface Description {
  type: EventType;
  account: string;
  /** The first hundred. With `objectCount` above that, the event has the rest. */
  objects: ObjectReference[];
  objectCount: number;
  summary: string;
  /** The login under which it was polled, from which a transfer's direction may follow. */
  clientId?: string | undefined;
}

export interface Entry extends Description {
  id: string;
  /** When it first arrived. */
  position: string;
  /** When it last did. The archive may have the frame of that poll only. */
  lastPosition: string;
}

export interface NewEntry {
  id: string;
  position: string;
  description: Description;
  body: string;
  /** The lists in which it is found. */
  lists: string[];
  /** Where an endpoint has no state yet, it gets this one. The endpoint "" stands for none. */
  states: { endpoint: string; state: DeliveryState | "unwanted"; outcome?: string | undefined }[];
  /** Take this description and body, even if the event has an entry. */
  replace?: boolean;
  /** For one that is imported, and so expires by this time and not by its position. */
  keptFrom?: Date | undefined;
}

export interface Delivery {
  endpoint: string;
  state: DeliveryState;
  /** Requests really made. */
  attempts: number;
  lastAttemptAt?: string;
  outcome?: string;
  queuedAt?: string;
}

/**
 * `attempt` is a request, and `not_sent` a delivery that failed without one. `not_queued` is an event that its queue
 * refused or gave up on. The rest are a person's doing.
 */
export type StepKind = "attempt" | "not_sent" | "not_queued" | "redriven" | "discarded" | "replayed" | "resent";

export interface Step {
  kind: StepKind;
  endpoint: string;
  at: string;
  outcome?: string | undefined;
  ms?: number | undefined;
  status?: number | undefined;
  response?: string | undefined;
  /** Of a failure. */
  cause?: Cause | undefined;
  /** The delay that this failure earned the event. */
  retryInSeconds?: number | undefined;
  /** The recipients who got a mail that others did not. */
  reached?: string[] | undefined;
}

export interface NewStep {
  id: string;
  /** The event's position. */
  position: string;
  /** A position of the step's own, which orders an event's steps. */
  order: string;
  step: Step;
  /** The delivery's state after it, unless `deliveryAfter` says otherwise. */
  state: DeliveryState;
}

export interface EndpointHealth {
  lastSuccessAt?: string;
  lastFailure?: { at: string; eventId: string; reason: string; cause?: Cause | undefined };
}

/** What an hour, such as 2026-03-01T08, has seen. */
export interface Activity {
  hour: string;
  events: number;
  delivered: number;
  failed: number;
}

/** A list that entries named when they were added, or the events whose deliveries are now in a state. */
export type List = { name: string } | { state: DeliveryState | "unwanted"; endpoint?: string | undefined };

/** Of places, without either end. A bare position will do for a place. */
interface Range {
  from: string;
  to: string;
  limit: number;
  oldestFirst?: boolean;
}

export interface History {
  /** Can be repeated: a message that is polled twice is one entry. */
  add(entry: NewEntry): Promise<void>;
  /** Takes steps of events without an entry too, since a delivery can outrun the poller's write. */
  record(steps: NewStep[]): Promise<void>;
  /** Newest first. Fewer than the limit only at the end. A list of states can lag, and repeat a place. */
  places(list: List, range: Range): Promise<string[]>;
  /** Those that exist, in any order. */
  entries(ids: string[]): Promise<Entry[]>;
  body(id: string): Promise<string | undefined>;
  /** By the endpoint's name. */
  deliveries(id: string): Promise<Delivery[]>;
  /** Oldest first. */
  steps(id: string): Promise<Step[]>;
  health(endpoint: string): Promise<EndpointHealth>;
  /** The hours from this one on that saw anything, oldest first. */
  activity(sinceHour: string): Promise<Activity[]>;
}

/** An event's place in a list: 20260301T083015123Z-0000.evt_… */
export function placeOf({ position, id }: { position: string; id: string }): string {
  return `${position}.${id}`;
}

export function idAt(place: string): string {
  return place.slice(place.indexOf(".") + 1);
}

/** Something that happens to an event now, unless the step says when. */
export function newStep(
  { id, position }: { id: string; position: string },
  state: DeliveryState,
  step: Omit<Step, "at"> & { at?: string },
): NewStep {
  return { id, position, order: nextPosition(), state, step: { at: new Date().toISOString(), ...step } };
}

// What steps do to their deliveries, to the endpoints' health and to the hourly counts. The stores only write it.
import { reasonOf } from "../webhook/attempt.ts";
import type { Activity, Delivery, EndpointHealth, NewStep } from "./history.ts";

/** A change and not a result, so that it can be written without a read, whoever else is writing. */
export interface DeliveryChange {
  /** What is undefined stays as it is. */
  set: Pick<Delivery, "state" | "outcome" | "queuedAt" | "lastAttemptAt"> & { lastOrder?: string };
  addAttempts: 0 | 1;
  /** Nothing changes unless the stored field is absent, or compares so. */
  onlyIf?: [field: "state" | "lastOrder", comparison: "<" | "<>", value: string];
}

export function deliveryAfter({ order, state, step: { kind, at, outcome } }: NewStep): DeliveryChange {
  const set = { state, outcome };
  if (kind === "attempt") {
    // A late attempt does not undo a later one, and one that is written twice counts once.
    return { set: { ...set, lastAttemptAt: at, lastOrder: order }, addAttempts: 1, onlyIf: ["lastOrder", "<", order] };
  }
  if (state === "discarded") return { set, addAttempts: 0, onlyIf: ["state", "<>", "delivered"] };
  return { set: state === "waiting" ? { ...set, queuedAt: at } : set, addAttempts: 0 };
}

export function hourOf(time: Date | string): string {
  return new Date(time).toISOString().slice(0, 13);
}

function outcomes(steps: NewStep[]): NewStep[] {
  return steps.filter(({ step }) => step.kind === "attempt" || step.kind === "not_sent");
}

/** For each endpoint, the fields that these steps change. */
export function healthAfter(steps: NewStep[]): Map<string, EndpointHealth> {
  const changes = new Map<string, EndpointHealth>();
  for (const { id, state, step } of outcomes(steps)) {
    const { endpoint, at, outcome = "", response, cause } = step;
    const reason = reasonOf({ outcome, response });
    const change = state === "delivered" ? { lastSuccessAt: at } : { lastFailure: { at, eventId: id, reason, cause } };
    changes.set(endpoint, { ...changes.get(endpoint), ...change });
  }
  return changes;
}

export function activityOf(steps: NewStep[]): Activity[] {
  const byHour = Map.groupBy(outcomes(steps), ({ step }) => hourOf(step.at));
  return Array.from(byHour, ([hour, own]) => {
    const delivered = own.filter(({ state }) => state === "delivered").length;
    return { hour, events: 0, delivered, failed: own.length - delivered };
  });
}

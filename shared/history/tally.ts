// What steps add to the endpoints' health and to the hourly counts, the same in both stores.
import { reasonOf } from "../webhook/attempt.ts";
import type { Activity, EndpointHealth, NewStep } from "./history.ts";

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
    const { endpoint, at, outcome = "", response } = step;
    const reason = reasonOf({ outcome, response });
    const change = state === "delivered" ? { lastSuccessAt: at } : { lastFailure: { at, eventId: id, reason } };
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

// Delivery takes transfer codes out of a receiver's answer before it stores it, but earlier releases found fewer.
import { excerpt } from "../../shared/errors.ts";
import type { EndpointHealth } from "../../shared/history/history.ts";
import type { Store } from "../../shared/store/store.ts";
import { storedEvent } from "./search.ts";

/** The last one, since reading a large event at each refresh would be slow. */
const known = new Map<string, { failure: string; reason: string }>();

/** Why an endpoint's last delivery failed, fit for `status`, `/healthz` and the console. */
export async function failureReason(
  store: Store,
  endpoint: string,
  { eventId, reason }: NonNullable<EndpointHealth["lastFailure"]>,
): Promise<string> {
  if (!/^(?:HTTP|SMTP) \d{3}[^:]*: /.test(reason)) return reason;
  const failure = `${eventId} ${reason}`;
  const last = known.get(endpoint);
  if (last?.failure === failure) return last.reason;
  const { masksFor } = await import("../../shared/decode/redaction/codes.ts");
  const event = await storedEvent(store, eventId);
  const masked = event ? excerpt(reason, masksFor(event), Number.POSITIVE_INFINITY) : reason;
  known.set(endpoint, { failure, reason: masked });
  return masked;
}

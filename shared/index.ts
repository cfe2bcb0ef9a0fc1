import { Webhook } from "standardwebhooks";
import type { EppEvent } from "./event/schema.ts";

export { WebhookVerificationError } from "standardwebhooks";
export type { EppEvent, EventData } from "./event/schema.ts";
export { EVENT_TYPES, type EventType } from "./event/types.ts";

type WebhookHeaders = { get(name: string): string | null } | Record<string, string | string[] | undefined>;

/**
 * The event in a webhook request. `body` is the request's body as received, not parsed.
 * Throws `WebhookVerificationError` unless a signature matches and was made within five minutes of now.
 */
export function verifyWebhook(
  body: string | Uint8Array | ArrayBuffer,
  headers: WebhookHeaders,
  secret: string,
): EppEvent {
  const payload = body instanceof ArrayBuffer ? new Uint8Array(body) : body;
  if (typeof payload !== "string" && !ArrayBuffer.isView(payload)) {
    throw new TypeError("verifyWebhook needs the raw request body. Turn off JSON parsing for this route.");
  }
  const signed = ["webhook-id", "webhook-timestamp", "webhook-signature"].map((name) => [name, header(headers, name)]);
  return new Webhook(secret).verify(payload, Object.fromEntries(signed)) as EppEvent;
}

function header(headers: WebhookHeaders, name: string): string {
  if (typeof headers.get === "function") return headers.get(name) ?? "";
  return Object.entries(headers)
    .flatMap(([key, value]) => (key.toLowerCase() === name ? (value ?? []) : []))
    .join(" ");
}

import type { Part } from "./event/schema.ts";

export { WebhookVerificationError } from "standardwebhooks";
export type { EppEvent, EventData, ObjectReference } from "./event/schema.ts";
export { EVENT_TYPES, type EventType } from "./event/types.ts";
export { verifyWebhook } from "./webhook/verify.ts";

export type Message = Part<"message">;
export type Domain = Part<"domain">;
export type Host = Part<"host">;
export type Contact = Part<"contact">;
export type Change = Part<"change">;
export type Diff = Part<"diff">;
export type Transfer = Part<"transfer">;
/** `pendingAction` and `reversal`. */
export type Outcome = Part<"pendingAction">;
export type Launch = Part<"launch">;
export type KeyRelay = Part<"keyRelay">;
export type Maintenance = Part<"maintenance">;
export type Balance = Part<"balance">;
export type Restore = Part<"restore">;
export type Verification = Part<"verification">;
export type Current = Part<"current">;
export type ServiceMessage = Part<"serviceMessage">;
export type Extra = Part<"extra">;

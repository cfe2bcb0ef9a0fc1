// The names of deployed resources, and the keys of the history table. Released stacks depend on them.
import type { SecretKind } from "../config/secrets.ts";

export type QueueKind = "events" | "dead";

export function queueName(bridge: string, kind: QueueKind, endpoint: string): string {
  return `${bridge}-${kind}-${endpoint}.fifo`;
}

export function endpointOfQueueArn(bridge: string, arn: string): string {
  return arn.slice(arn.lastIndexOf(":") + 1 + `${bridge}-events-`.length, -".fifo".length);
}

/** The last part is there because Secrets Manager mistakes a name that ends in "-" and six characters for an ARN's end. */
export function secretName(bridge: string, kind: SecretKind, name: string): string {
  return `${bridge}/${kind}/${name}/secret`;
}

export function functionName(bridge: string, role: "poller" | "delivery"): string {
  return `${bridge}-${role}`;
}

export function historyTableName(bridge: string): string {
  return `${bridge}-history`;
}

export const PARTITION_KEY = "pk";
export const SORT_KEY = "sk";
/** In seconds since the epoch. */
export const EXPIRY_ATTRIBUTE = "expiresAt";

/** Both hold deliveries alone, by their event's place, and project nothing but keys. */
export const BY_STATE = { name: "byState", partitionKey: "deliveryState", sortKey: "place" };
export const BY_ENDPOINT = { name: "byEndpoint", partitionKey: "endpointState", sortKey: "place" };

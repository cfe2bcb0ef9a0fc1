// What the stack hands to both functions. The configuration is too large for Lambda's 4 KB of environment,
// so it is a file beside the bundle.
import { BridgeError } from "../errors.ts";
import type { StoreAddress } from "../store/store.ts";

export const BUNDLED_CONFIG_FILE = "epp-bridge.json";

export type LambdaEnvironment = Record<"ARCHIVE_BUCKET" | "QUEUE_URL_PREFIX", string>;

export function storeAddress(name: string, environment: Record<string, string | undefined>): StoreAddress {
  const { ARCHIVE_BUCKET: bucket, QUEUE_URL_PREFIX: queueUrlPrefix } = environment;
  if (bucket && queueUrlPrefix) return { name, bucket, queueUrlPrefix };
  throw new BridgeError("usage", "The function's environment lacks ARCHIVE_BUCKET or QUEUE_URL_PREFIX. Deploy again.");
}

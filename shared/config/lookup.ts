import { BridgeError } from "../errors.ts";
import type { Account, Config, Endpoint } from "./schema.ts";

export function accountNamed(config: Config, name: string): Account {
  return entryNamed(config.accounts, "account", name);
}

export function endpointNamed(config: Config, name: string): Endpoint {
  return entryNamed(config.endpoints, "endpoint", name);
}

function entryNamed<T>(entries: Record<string, T>, kind: string, name: string): T {
  if (Object.hasOwn(entries, name)) return entries[name] as T;
  const known = Object.keys(entries).join(", ") || "none";
  throw new BridgeError("usage", `No ${kind} ${JSON.stringify(name)} in the configuration. It has: ${known}.`);
}

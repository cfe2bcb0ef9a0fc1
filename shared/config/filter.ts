// Which endpoints take an event. The poller, `replay` and `trigger` all ask here.
import type { EppEvent } from "../event/schema.ts";
import { holds, passes, selects } from "./pattern.ts";
import type { Config, Endpoint } from "./schema.ts";

export function endpointsWanting(config: Config, event: EppEvent): string[] {
  return Object.entries(config.endpoints)
    .filter(([, endpoint]) => filterRefusing(endpoint, event) === undefined)
    .map(([name]) => name);
}

/** The first of the endpoint's filters that keeps the event out. */
export function filterRefusing(
  { accounts, events, match }: Endpoint,
  { type, data }: EppEvent,
): "accounts" | "events" | "match" | undefined {
  if (!passes(accounts, data.account)) return "accounts";
  if (!selects(events, type)) return "events";
  if (match && !match.some((entry) => holds(entry, data))) return "match";
  return undefined;
}

export function uncoveredAccounts({ accounts, endpoints }: Config): string[] {
  return Object.keys(accounts).filter(
    (name) => !Object.values(endpoints).some((endpoint) => passes(endpoint.accounts, name)),
  );
}

// What narrows a command, or a view of the console, to some accounts, endpoints or events.
import { domainToUnicode } from "node:url";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { matchesPattern } from "../../shared/config/pattern.ts";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import { EVENT_TYPES, type EventType } from "../../shared/event/types.ts";
import { objectKey } from "../../shared/history/lists.ts";
import { pastedName } from "../options/object.ts";

export interface EventFilter {
  account?: string | undefined;
  endpoint?: string | undefined;
  type?: string | undefined;
  object?: string | undefined;
}

interface Filtered {
  type: string;
  account: string | undefined;
  objects: { id: string }[];
}

export function selectedEndpoints(config: Config, { endpoint }: EventFilter): string[] {
  if (endpoint === undefined) return Object.keys(config.endpoints);
  endpointNamed(config, endpoint);
  return [endpoint];
}

export function typesMatching(pattern: string): EventType[] {
  const types = EVENT_TYPES.filter((known) => matchesPattern(pattern, known));
  if (types.length === 0) throw new BridgeError("usage", `--type ${JSON.stringify(pattern)} matches no event type.`);
  return types;
}

/** Leaves `endpoint` to the caller. */
export function eventMatcher({ account, type, object }: EventFilter): (event: Filtered) => boolean {
  const types = type === undefined ? undefined : new Set<string>(typesMatching(type));
  const isObject = objectMatcher(object ?? "");
  return (event) =>
    (account === undefined || event.account === account) &&
    (types?.has(event.type) ?? true) &&
    (object === undefined || event.objects.some(isObject));
}

/** The name as typed counts too, since a contact's id can hold any character. */
export function namesMeant(typed: string): string[] {
  return [...new Set([typed, pastedName(typed)])];
}

function objectMatcher(typed: string): (object: { id: string }) => boolean {
  const names = namesMeant(typed);
  if (!typed.includes("*")) {
    const keys = names.map(objectKey);
    return ({ id }) => keys.includes(objectKey(id));
  }
  const patterns = names.map((name) => name.toLowerCase());
  return ({ id }) => {
    const key = objectKey(id);
    const forms = [id.toLowerCase(), key, key.includes("xn--") ? domainToUnicode(key) : key];
    return patterns.some((pattern) => forms.some((form) => matchesPattern(pattern, form)));
  };
}

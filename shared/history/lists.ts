// The lists in which an entry is found. Their names are stored.
import { domainToASCII } from "node:url";
import { dnsName } from "../decode/reading.ts";
import type { EventHead } from "../store/event-body.ts";

/** Writing more than this before the ack could outlast a run, and so block the registry's queue. */
const MAX_LISTED_OBJECTS = 20_000;

export const ALL_EVENTS = "all";
/** Events that name too many objects to be listed under each. Every search for an object looks here too. */
export const COUNTLESS_OBJECTS = "countless";

export const accountList = (account: string): string => `account#${account}`;
export const typeList = (type: string): string => `type#${type}`;
export const objectList = (id: string): string => `object#${objectKey(id)}`;

/** The same for "Bücher.example." and "xn--bcher-kva.example". */
export function objectKey(id: string): string {
  // An entry has only the first 255 characters, which must give the same key. Lower case can be longer.
  const name = dnsName(id.slice(0, 255)).slice(0, 255).toWellFormed();
  return /^[ -~]*$/.test(name) ? name : domainToASCII(name) || name;
}

export function listsOf({ type, data: { account, objects } }: EventHead): string[] {
  const named = objects.length > MAX_LISTED_OBJECTS ? [COUNTLESS_OBJECTS] : objects.map(({ id }) => objectList(id));
  return [ALL_EVENTS, accountList(account), typeList(type), ...new Set(named)];
}

import { hash } from "node:crypto";
import type { EppEvent, Part } from "../event/schema.ts";
import { hasPart } from "./reading.ts";

/** The same for the "before" and the "after" of one operation on one object (RFC 8590, section 2.2). */
export function pairingKey({ data }: EppEvent): string | undefined {
  const [object] = data.objects;
  const svTRID = data.change?.svTRID;
  return object && svTRID ? hash("sha256", JSON.stringify([data.account, object.type, object.id, svTRID])) : undefined;
}

/** `after` with `previous` and `diff`, or as it is if either half does not describe the object. */
export function withPrevious(after: EppEvent, before: EppEvent): EppEvent {
  const kind = after.data.objects[0]?.type;
  // A `domain.*` event promises that its `previous` is a domain.
  const [subject] = after.type.split(".");
  if (!hasPart(kind) || (hasPart(subject) && subject !== kind)) return after;
  const [previous, current] = [before.data[kind], after.data[kind]];
  if (!previous || !current) return after;
  const { xml, ...data } = after.data;
  return { ...after, data: { ...data, previous, diff: diffOf(previous, current), xml } } as EppEvent;
}

/** Field by field. The order of a list means nothing in EPP, so only its members are compared. */
export function diffOf(before: Record<string, unknown>, after: Record<string, unknown>): Part<"diff"> {
  const diff: Part<"diff"> = {};
  for (const field of Object.keys({ ...before, ...after })) {
    const [from, to] = [before[field], after[field]];
    if (from === to) continue;
    if (Array.isArray(from) || Array.isArray(to)) {
      const [added, removed] = [without(to, from), without(from, to)];
      if (added.length || removed.length) diff[field] = { added, removed };
    } else if (JSON.stringify(from) !== JSON.stringify(to)) {
      diff[field] = { ...(from !== undefined && { from }), ...(to !== undefined && { to }) };
    }
  }
  return diff;
}

function without(list: unknown = [], others: unknown = []): unknown[] {
  const known = new Set((others as unknown[]).map((each) => JSON.stringify(each)));
  return (list as unknown[]).filter((each) => !known.has(JSON.stringify(each)));
}

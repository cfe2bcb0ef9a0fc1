import type { Part } from "../event/schema.ts";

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

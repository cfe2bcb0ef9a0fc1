// A filter that can never hold would drop events in silence, so it is refused with the likely right one.
import * as z from "zod";
import { EVENT_TYPES } from "../event/types.ts";
import { dataField, unknownPathFault } from "./data-paths.ts";
import { nearest } from "./parse.ts";
import { comparable, matchesPattern, selects } from "./pattern.ts";

/** Undefined if the pattern matches one of `names`. */
export function patternFault(pattern: string, names: readonly string[], noun: string): string | undefined {
  if (names.some((name) => matchesPattern(pattern, name))) return undefined;
  const fault = `${JSON.stringify(pattern)} matches no ${noun}`;
  const families = names.flatMap(familiesOf);
  if (families.includes(`${pattern}.*`)) return `${fault}; did you mean "${pattern}.*"?`;
  const meant = nearest(pattern, pattern.includes("*") ? [...families, ...names] : names);
  return meant ? `${fault}; did you mean "${meant}"?` : fault;
}

/** "a.b.c" belongs to "a.*", "a.b.*", "*.b.c", "*.c" and "*.b.*". */
function familiesOf(name: string): string[] {
  const words = name.split(".");
  const ends = words.slice(1).flatMap((_, index) => {
    return [`${words.slice(0, index + 1).join(".")}.*`, `*.${words.slice(index + 1).join(".")}`];
  });
  return [...ends, ...words.slice(1, -1).map((word) => `*.${word}.*`)];
}

const eventPattern = z.string().superRefine((pattern, context) => {
  const message = patternFault(pattern.replace(/^!/, ""), EVENT_TYPES, "event type");
  if (message) context.addIssue({ code: "custom", message, continue: false });
});

export const eventsSchema = z
  .array(eventPattern)
  .min(1)
  .refine((patterns) => EVENT_TYPES.some((type) => selects(patterns, type)), "the exclusions leave no event type");

const value = z.union([z.string().min(1), z.number(), z.boolean()]);
const values = z.union([value, z.array(value).min(1)], "must be a text, a number, true or false, or a list of them");

const matchEntry = z.record(z.string(), values).superRefine((entry, context) => {
  if (Object.keys(entry).length === 0) context.addIssue("must have at least one path");
  for (const [path, wanted] of Object.entries(entry)) {
    const faults = [wanted].flat().map((pattern) => conditionFault(path, comparable(pattern)));
    const message = faults.find(Boolean);
    if (message) context.addIssue({ code: "custom", path: [path], message });
  }
});

export const matchSchema = z.array(matchEntry).min(1);

function conditionFault(path: string, pattern: string): string | undefined {
  const field = dataField(path);
  if (!field) return unknownPathFault(path);
  if (field.kind === "object" && pattern !== "*") {
    return `has fields of its own: name one of them, or use "*" to ask only that it is there`;
  }
  return field.values && patternFault(pattern, field.values, "value that it can have");
}

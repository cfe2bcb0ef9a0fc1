import { closest } from "fastest-levenshtein";
import * as z from "zod/v4/core";
import english from "zod/v4/locales/en.js";
import { BridgeError } from "../errors.ts";

const { localeError } = english();

/** Validates `value`, or throws one line that names each fault by its path. Values are never quoted: they may be secret. */
export function parseWith<T>(schema: z.$ZodType<T>, value: unknown, source: string): T {
  // Only the raw issue knows its schema. Its list of keys is handed on, and so ties it to the finished issue.
  const knownKeys = new Map<string[], string[]>();
  const result = z.safeParse(schema, value, {
    error: (issue) => {
      if (issue.code === "unrecognized_keys" && issue.inst instanceof z.$ZodObject)
        knownKeys.set(issue.keys, Object.keys(issue.inst._zod.def.shape));
      return issue.code === "invalid_type" && issue.input === undefined ? "required" : localeError(issue);
    },
  });
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => describeUnknownKey(issue.path, key, knownKeys.get(issue.keys) ?? []))
      : describeIssue(issue),
  );
  throw new BridgeError("usage", `${source}: ${faults.join("; ")}`);
}

function describeIssue(issue: z.$ZodIssue): string {
  const message = issue.code === "invalid_key" ? issue.issues[0]?.message : issue.message;
  return `${issue.path.join(".") || "top level"}: ${message}`;
}

function describeUnknownKey(path: PropertyKey[], key: string, known: string[]): string {
  // By edits alone, "timeout" would be nearer to "host" than to "timeoutSeconds".
  const typed = key.toLowerCase();
  const akin = known.filter((name) => name.toLowerCase().includes(typed) || typed.startsWith(name.toLowerCase()));
  const meant = nearest(key, akin.length > 0 ? akin : known);
  return `${[...path, key].join(".")}: unknown key${meant ? ` (did you mean "${meant}"?)` : ""}`;
}

/** The known name that takes the fewest edits to reach, for "did you mean". */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const lowered = known.map((name) => name.toLowerCase());
  return known[lowered.indexOf(closest(typed.slice(0, 200).toLowerCase(), lowered))];
}

import { distance } from "fastest-levenshtein";
import * as z from "zod/v4/core";
import english from "zod/v4/locales/en.js";
import { BridgeError } from "../errors.ts";

const { localeError } = english();

/**
 * Validates `value`, or throws one line that names each fault by its path. Values are never quoted: they may be secret.
 * `secretKeys` are those that people put here, although they belong in the secrets file.
 */
export function parseWith<T>(schema: z.$ZodType<T>, value: unknown, source: string, secretKeys: string[] = []): T {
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
      ? issue.keys.map((key) => {
          const hint = secretKeys.includes(key)
            ? " (it belongs in the secrets file)"
            : didYouMean(key, knownKeys.get(issue.keys) ?? []);
          return `${[...issue.path, key].join(".")}: unknown key${hint}`;
        })
      : describeIssue(issue),
  );
  throw new BridgeError("usage", `${source}: ${faults.join("; ")}`);
}

function describeIssue(issue: z.$ZodIssue): string {
  const message = issue.code === "invalid_key" ? issue.issues[0]?.message : issue.message;
  return `${issue.path.join(".") || "top level"}: ${message}`;
}

/** Empty unless one of the known names is near. */
export function didYouMean(typed: string, known: readonly string[]): string {
  const meant = nearest(typed, known);
  return meant === undefined ? "" : ` (did you mean "${meant}"?)`;
}

/** The known name that `typed` is a slip of the finger for, or a longer or shorter form of. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const given = typed.slice(0, 200).toLowerCase();
  const edits = (name: string): number => distance(given, name.toLowerCase());
  const byEdits = known.toSorted((a, b) => edits(a) - edits(b));
  const allowed = (name: string): number => Math.min(3, Math.max(given.length, name.length) / 3);
  const letters = (name: string): string => [...name.toLowerCase()].sort().join("");
  // Two letters that changed places count as two edits.
  const isSlip = (name: string): boolean =>
    edits(name) <= allowed(name) || (edits(name) === 2 && letters(name) === letters(given));
  // A word that several names share, such as "login", points to none of them.
  const akin = [...new Set(known)].filter((name) => given.length > 2 && isAkin(typed, name));
  return byEdits.find(isSlip) ?? (akin.length === 1 ? akin[0] : undefined);
}

/** "timeout" and "timeoutSeconds", "interval" and "pollIntervalSeconds", "hostname" and "host" */
function isAkin(typed: string, name: string): boolean {
  const words = (text: string): string => ` ${text.replace(/[\W_]+|(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase()} `;
  return words(name).includes(words(typed)) || (name.length > 3 && typed.toLowerCase().startsWith(name.toLowerCase()));
}

import * as z from "zod/v4/core";
import english from "zod/v4/locales/en.js";
import { BridgeError } from "../errors.ts";

const { localeError } = english();

/** Validates `value`, or throws one line that names each fault by its path. Values are never quoted: they may be secret. */
export function parseWith<T>(schema: z.$ZodType<T>, value: unknown, source: string): T {
  const result = z.safeParse(schema, value, {
    error: (issue) => (issue.code === "invalid_type" && issue.input === undefined ? "required" : localeError(issue)),
  });
  if (result.success) return result.data;
  throw new BridgeError("usage", `${source}: ${result.error.issues.flatMap(describeIssue).join("; ")}`);
}

function describeIssue(issue: z.$ZodIssue): string[] {
  const path = issue.path.map(String);
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => `${[...path, key].join(".")}: unknown key`);
  const message = issue.code === "invalid_key" ? issue.issues[0]?.message : issue.message;
  return [`${path.join(".") || "top level"}: ${message}`];
}

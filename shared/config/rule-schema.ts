import * as z from "zod";
import { isPlaceholder, MAX_RULE_LENGTH, PLACEHOLDER, RULE_TYPES } from "../decode/text/rules.ts";
import { isEventType } from "../event/types.ts";
import { nearest } from "./parse.ts";

const ruleSchema = z.strictObject({
  text: z
    .string()
    .regex(/\S/, "must not be empty")
    .max(MAX_RULE_LENGTH)
    .superRefine((text, context) => {
      for (const [written, name = ""] of text.replace(/\s+/g, "").matchAll(PLACEHOLDER)) {
        if (isPlaceholder(name)) continue;
        const message = `${written} is not {domain}, {host} or {contact}; use * for anything else`;
        context.addIssue({ code: "custom", message });
      }
    })
    .describe("The whole text. `{domain}`, `{host}` and `{contact}` name objects, and `*` is any run of characters."),
  type: z
    .enum(RULE_TYPES, { error: ({ input }) => describeWrongType(input) })
    .describe("The event type that it gives."),
});

function describeWrongType(type: unknown): string {
  if (typeof type !== "string") return "give an event type";
  if (isEventType(type)) return `a rule cannot give ${type}, since text does not have its data`;
  return `not an event type (did you mean "${nearest(type, RULE_TYPES)}"?)`;
}

export const rulesSchema = z
  .array(ruleSchema)
  .max(500)
  .optional()
  .describe("Types for messages by their wording, as `{ text, type }`. The first that fits the whole text wins.");

import * as z from "zod";
import { isPlaceholder, MAX_RULE_LENGTH, PLACEHOLDER } from "../decode/text/rules.ts";
import { EVENT_TYPES, type EventType, isEventType } from "../event/types.ts";
import { matchSchema } from "./filter-schema.ts";
import { didYouMean } from "./parse.ts";

/** The others promise data that only a payload has, or are the bridge's own. */
export const RULE_TYPES: EventType[] = EVENT_TYPES.filter(
  (type) =>
    !/before_change|custom_operation|keys_relayed|response_recovered|service_message|unreadable|^bridge/.test(type),
);

const textSchema = z
  .string()
  .regex(/\S/, "must not be empty")
  .max(MAX_RULE_LENGTH)
  .superRefine((text, context) => {
    for (const [written, name = ""] of text.replace(/\s+/g, "").matchAll(PLACEHOLDER)) {
      if (isPlaceholder(name)) continue;
      context.addIssue(`${written} is not {domain}, {host} or {contact}; use * for anything else`);
    }
  });

/** The poller adds these to an event that has its type, so a rule on them could never hold. */
const ADDED_LATER = /^(?:current|previous)\b/;

const ruleMatchSchema = matchSchema.superRefine((entries, context) => {
  for (const [index, entry] of entries.entries()) {
    for (const path of Object.keys(entry).filter((each) => ADDED_LATER.test(each))) {
      const message = "is added after the type is decided, so only an endpoint can match it";
      context.addIssue({ code: "custom", path: [index, path], message });
    }
  }
});

const ruleSchema = z
  .strictObject({
    text: textSchema
      .optional()
      .describe("The whole text. `{domain}`, `{host}` and `{contact}` name objects, and `*` is any run of characters."),
    match: ruleMatchSchema
      .optional()
      .describe(
        "Conditions as in an endpoint's `match`. With them, the rule applies even where a payload tells the type.",
      ),
    type: z
      .enum(RULE_TYPES, { error: ({ input }) => describeWrongType(input) })
      .describe("The event type that it gives."),
  })
  .refine(({ text, match }) => text !== undefined || match !== undefined, 'give "text", "match" or both');

function describeWrongType(type: unknown): string {
  if (typeof type !== "string") return "give an event type";
  if (isEventType(type)) return `a rule cannot give ${type}, since only a payload has its data`;
  return `not an event type${didYouMean(type, RULE_TYPES)}`;
}

export const rulesSchema = z
  .array(ruleSchema)
  .max(500)
  .optional()
  .describe("Types for messages by their `text`, a `match` on their content, or both. The first that fits wins.");

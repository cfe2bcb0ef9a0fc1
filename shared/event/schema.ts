import * as z from "zod";
import type * as objects from "./objects.ts";
import { current, message, payloadParts, serviceMessage } from "./parts.ts";
import { type EventType, TYPES_BY_PART } from "./types.ts";

const dataSchema = z
  .object({
    account: z.string().describe("The account's name in the configuration."),
    message: message.describe("The message as it stood in the queue."),
    typeFrom: z
      .enum(["text", "rule"])
      .optional()
      .describe("`text` if the type rests on the message's wording, `rule` if on one of the account's `rules`."),
    ...payloadParts.shape,
    serviceMessage: serviceMessage.optional().describe("A service message."),
    current: current.optional().describe("The registry's answer about the object, with the account's `lookUp`."),
    warnings: z.array(z.string()).optional().describe("What was guessed or repaired, for people to read."),
    test: z.literal(true).optional().describe("A sample from `epp-bridge trigger`. No registry sent it."),
    xml: z.string().describe("The frame, redacted."),
  })
  .meta({ id: "Data" });

function event<const Type extends EventType, Data extends z.ZodType>(types: readonly Type[], data: Data) {
  return z.object({
    id: z.string().regex(/^evt_[\w-]+$/),
    version: z.literal(1),
    type: z.enum(types),
    timestamp: z.string().regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
    data,
  });
}

function eventWith<Part extends keyof typeof TYPES_BY_PART & keyof EventData>(part: Part) {
  const data = dataSchema.and(z.object({ [part]: dataSchema.shape[part].unwrap() }));
  const types: readonly (typeof TYPES_BY_PART)[Part][number][] = TYPES_BY_PART[part];
  return event(types, data as unknown as z.ZodType<EventData & Required<Pick<EventData, Part>>>);
}

export const eventSchema = z
  .discriminatedUnion("type", [
    event(TYPES_BY_PART.none, dataSchema as z.ZodType<EventData>),
    eventWith("change"),
    eventWith("transfer"),
    eventWith("pendingAction"),
    eventWith("reversal"),
    eventWith("launch"),
    eventWith("keyRelay"),
    eventWith("maintenance"),
    eventWith("serviceMessage"),
  ])
  .meta({ title: "EppEvent", description: "A message from an EPP poll queue. Later releases may add fields." });

/** One member for each type, so that `Extract<EppEvent, { type: "domain.updated" }>` works too. */
type PerType<Event> = Event extends { type: infer Type }
  ? Type extends string
    ? WithPrevious<Omit<Event, "type"> & { type: Type }>
    : never
  : never;

/** An event about a domain has a domain as its `previous`, and so on. */
type WithPrevious<Event> = Event extends {
  type: `${infer Kind extends "domain" | "host" | "contact"}.${string}`;
  data: infer Data;
}
  ? Omit<Event, "data"> & { data: Omit<Data, "previous"> & { previous?: Part<Kind> } }
  : Event;

export type EppEvent = PerType<z.infer<typeof eventSchema>>;
// An interface, so that the declaration file names it where it would otherwise repeat it.
export interface EventData extends z.infer<typeof dataSchema> {}
export type Part<Name extends keyof EventData> = NonNullable<EventData[Name]>;
export type ObjectReference = z.infer<typeof objects.objectReference>;

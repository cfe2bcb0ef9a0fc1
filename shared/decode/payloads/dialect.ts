import type { Part } from "../../event/schema.ts";
import type { EventType } from "../../event/types.ts";
import type { XmlElement } from "../../xml/element.ts";
import { type Parts, type Reading, subjectOf } from "../reading.ts";
import type { TextRule } from "../text/rules.ts";
import { discoverObjects } from "./discover.ts";
import { all, at, copy, type Field, type Fields, select, shape, textsAt, time } from "./fields.ts";

export interface Dialect {
  /** As the manual's table of registries shows it. */
  registry: string;
  /** Without the version, so that a new one needs no release. */
  namespace?: RegExp;
  /** The first rule that fits a payload is used. */
  rules?: Rule[];
  /** Every one that fits is used, whatever gave the type, but a part keeps its first value. */
  duties?: Duty[];
  /** For messages without a telling payload. No namespace marks those, so they are tried on every registry's text. */
  wordings?: TextRule[];
}

/** `<o>` stands for the kind of the object that was found. */
type RuleType = EventType | `<o>.${string}`;

/** Paths are relative to the payload; `fields.ts` has their form. */
export interface Condition {
  /** By default the dialect's. */
  namespace?: RegExp;
  /** The payload's local name. */
  element: string;
  /** Each path must have a value that matches. */
  when?: Record<string, RegExp>;
  /** The message's text must match. */
  text?: RegExp;
}

/** What a message says of a check of the holder's data, or of the time by which the registrar must act. */
export interface Duty extends Condition {
  stage?: Part<"verification">["stage"];
  /** The earliest time at these paths. */
  deadline?: string[];
}

export interface Rule extends Condition {
  /** Left out where the meaning is not certain: the objects and parts are still read. */
  type?: RuleType;
  /** The type holds only if neither the text nor an account's rule gives one. */
  yields?: boolean;
  /** The payload looks like the outcome of a command of ours, but the registry acted by itself. */
  unasked?: boolean;
  /** The type is left to the text. */
  stated?: boolean;
  /** Where the payload says in words what happened. They are read like the message's text. */
  says?: string;
  /** Where the objects of each kind are named. By default, wherever the payload plainly names them. */
  objects?: Record<string, string>;
  /** Finds an object in the message's text, with a group named after its kind, if the payload has none. */
  objectInText?: RegExp;
  /** Where the payload wraps standard ones, such as `<contact:infData>`. */
  wraps?: string[];
  parts?: Field<Parts>;
  transfer?: Fields<Part<"transfer">>;
  /** Where it says when it happened. The value stays in `extra` too, since `timestamp` may not use it. */
  date?: string;
}

/** A frame can have millions of payloads, and a text of megabytes. */
const MAX_TEXT = 1000;

export function fits({ namespace, when, text }: Condition, payload: XmlElement, reading: Reading): boolean {
  if (namespace && !namespace.test(payload.ns)) return false;
  if (text && !text.test(reading.text.slice(0, MAX_TEXT))) return false;
  for (const path in when) if (!select(payload, path).some((node) => when[path]?.test(node.text))) return false;
  return true;
}

export function findObjects({ objects, objectInText }: Rule, payload: XmlElement, reading: Reading): void {
  for (const kind in objects) {
    for (const node of select(payload, objects[kind] as string)) reading.addObject(kind, node.text);
  }
  if (!objects) discoverObjects([payload], reading);
  const groups = reading.objects.length ? undefined : objectInText?.exec(reading.text.slice(0, MAX_TEXT))?.groups;
  for (const kind in groups) reading.addObject(kind, groups[kind]);
}

export function applyRule(rule: Rule, payload: XmlElement, reading: Reading): void {
  const { parts, objects } = reading;
  const kind = objects[0]?.type;
  Object.assign(parts, rule.parts?.(payload, reading));
  if (rule.says) reading.remarks.push(...textsAt(payload, rule.says).slice(0, 1));
  const type = rule.type?.replace("<o>", kind ? subjectOf(kind) : "");
  if (rule.transfer) {
    const status = statusOf(type ?? "");
    parts.transfer = { status, ...shape<object>(rule.transfer)(payload, reading), ...parts.transfer };
  }
  const happenedAt = rule.date && at(rule.date, copy(time))(payload, reading);
  if (rule.stated) reading.statedAt = happenedAt;
  // `infData` only describes the object, and a `panData` that is no outcome tells as little.
  const source = rule.text && (payload.name === "infData" || rule.unasked) ? "text" : "dialect";
  const isReplaced = rule.yields ? reading.isOpen() : rule.unasked && reading.source === "pendingAction";
  if (isReplaced) reading.source = undefined;
  reading.propose(rule.yields ? "fallback" : source, type, isReplaced ? reading.happenedAt : happenedAt, payload);
  if (source === "text" && reading.source === source) reading.why = `it is a registry's wording for <${payload.name}>`;
}

export function applyDuty({ stage, deadline = [] }: Duty, payload: XmlElement, reading: Reading): void {
  const [earliest] = deadline.flatMap((path) => copy(all(path, time))(payload, reading) ?? []).sort();
  if (stage) reading.parts.verification ??= { stage };
  if (earliest) reading.parts.deadline ??= earliest;
}

/** The status of a transfer for which the registry gave no `trStatus`. */
export function statusOf(type: string): string {
  return type.slice(type.lastIndexOf(".") + 1).replace("requested", "pending");
}

/** Duties for a payload that gives the stage as a value at `path`. */
export function stages(
  element: string,
  path: string,
  values: { [Stage in NonNullable<Duty["stage"]>]?: RegExp },
): Duty[] {
  return Object.entries(values).map(([stage, value]) => ({ element, when: { [path]: value }, stage }) as Duty);
}

/** Rules for a payload with a bare name at `path`, whose kind is the text's first word. */
export function statements(base: Rule, path: string): Rule[] {
  return ["domain", "host", "contact"].map((kind) => ({
    ...base,
    text: new RegExp(`^${kind} `, "i"),
    objects: { [kind]: path },
    stated: true,
  }));
}

export const INBOUND = { direction: () => "in" as const };
export const OUTBOUND = { direction: () => "out" as const };

import type { EventData, ObjectReference } from "../event/schema.ts";
import { type EventType, isEventType } from "../event/types.ts";
import type { XmlElement } from "../xml/element.ts";

export type Parts = Omit<
  EventData,
  "account" | "message" | "typeFrom" | "objects" | "extra" | "warnings" | "test" | "xml"
>;

/** Where a frame has several payloads, the type comes from the earliest of these. */
const SOURCES = [
  "change",
  "transfer",
  "pendingAction",
  "reversal",
  "notice",
  "dialect",
  "rule",
  "text",
  "hint",
  "fallback",
] as const;
export type Source = (typeof SOURCES)[number];

/** Kinds of object that are known by a DNS name. */
const NAMED = new Set(["domain", "host", "future", "taste"]);

/** What has been learnt from the payloads of one response so far. */
export class Reading {
  readonly parts: Parts = {};
  readonly objects: ObjectReference[] = [];
  /** The elements and attributes whose text a typed part holds. The rest goes to `extra`. */
  readonly taken = new Set<XmlElement>();
  /** Elements that a typed part holds whole, with all their descendants. */
  readonly settled = new Set<XmlElement>();
  readonly warnings: string[];
  /** The text of the message, which some registries use to tell apart what one payload can mean. */
  text = "";
  /** What the payloads say in words, such as a service message's description. */
  readonly remarks: string[] = [];
  type: EventType = "registry.message";
  source: Source | undefined;
  /** For `explain`: what gave the type, or what left it open. */
  why = "no payload tells what happened, and there is no text";
  /** For `explain`: what named the objects. */
  namedBy = "the payloads";
  happenedAt: string | undefined;
  /** When it happened, by a payload that leaves it to the text to say what. */
  statedAt: string | undefined;
  /** The payload that gave `pendingAction`. */
  outcome: XmlElement | undefined;
  #seen: Set<string> | undefined;

  constructor(warnings: string[]) {
    this.warnings = warnings;
  }

  /** A type that is not on the list, such as `host.restored`, is ignored. */
  propose(source: Source, type: string | undefined, happenedAt?: string, payload?: XmlElement): void {
    const isOutranked = this.source && SOURCES.indexOf(source) >= SOURCES.indexOf(this.source);
    if (isOutranked || !type || !isEventType(type)) return;
    this.overrule(
      source,
      type,
      payload ? `the payload <${payload.name}> of ${payload.ns} tells it` : "a payload tells it",
    );
    this.happenedAt = happenedAt;
  }

  /** Sets the type, whatever gave the present one. */
  overrule(source: Source, type: EventType, why: string): void {
    this.source = source;
    this.why = why;
    this.type = type;
    this.happenedAt ??= this.statedAt;
  }

  /** No payload tells the type. */
  isOpen(): boolean {
    return !this.source || this.source === "fallback" || this.source === "text" || this.source === "rule";
  }

  texts(): string[] {
    return this.text ? [this.text, ...this.remarks] : this.remarks;
  }

  /** For a `panData` that is no outcome. All of it goes to `extra`. */
  dropOutcome(node = this.outcome): void {
    delete this.parts.pendingAction;
    if (!node) return;
    this.taken.delete(node);
    for (const each of [...node.attributes, ...node.children]) this.dropOutcome(each);
  }

  addObject(type: string, name: string | undefined): void {
    const id = name && NAMED.has(type) ? dnsName(name) : name;
    if (!id) return;
    const [first] = this.objects;
    if (first) {
      this.#seen ??= new Set([`${first.type} ${first.id}`]);
      if (this.#seen.size === this.#seen.add(`${type} ${id}`).size) return;
    }
    this.objects.push({ type, id });
  }

  warn(warning: string): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }
}

export function dnsName(name: string): string {
  return (name.endsWith(".") ? name.slice(0, -1) : name).toLowerCase();
}

/** The three kinds of the RFCs, each of which has a part of its own. */
export function hasPart(kind: string | undefined): kind is "domain" | "host" | "contact" {
  return kind === "domain" || kind === "host" || kind === "contact";
}

/** The first word of an event type: the other kinds share `object`. */
export function subjectOf(kind: string): string {
  return hasPart(kind) ? kind : "object";
}

const MAX_NAMES = 3;

/** Why an event has its type and objects, for whoever writes a rule. It is never a part of the event. */
export function explain(reading: Reading): string[] {
  return [`Type ${reading.type}: ${reading.why}.`, explainObjects(reading)];
}

function explainObjects({ objects, namedBy }: Reading): string {
  if (objects.length === 0) return "No objects: neither a payload nor the text plainly names one.";
  const names = objects.slice(0, MAX_NAMES).map(({ type, id }) => `${type} ${id}`);
  const more = objects.length > MAX_NAMES ? ` and ${objects.length - MAX_NAMES} more` : "";
  return `Objects from ${namedBy}: ${names.join(", ")}${more}.`;
}

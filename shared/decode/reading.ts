import type { EventData, ObjectReference } from "../event/schema.ts";
import { type EventType, isEventType } from "../event/types.ts";
import type { XmlElement } from "../xml/element.ts";

export type Parts = Omit<EventData, "account" | "message" | "objects" | "extra" | "warnings" | "xml">;

/** Where a frame has several payloads, the type comes from the earliest of these. */
const SOURCES = ["change", "transfer", "pendingAction", "reversal", "notice", "dialect", "hint", "fallback"] as const;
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
  type: EventType = "registry.message";
  happenedAt: string | undefined;
  #rank: number = SOURCES.length;
  #seen: Set<string> | undefined;

  constructor(warnings: string[]) {
    this.warnings = warnings;
  }

  /** A type that is not on the list, such as `host.restored`, is ignored. */
  propose(source: Source, type: string | undefined, happenedAt?: string): void {
    const rank = SOURCES.indexOf(source);
    if (rank >= this.#rank || !type || !isEventType(type)) return;
    this.#rank = rank;
    this.type = type;
    this.happenedAt = happenedAt;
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

import type { ObjectReference } from "../../event/schema.ts";
import { attribute, textOf, type XmlElement } from "../../xml/element.ts";
import type { Reading } from "../reading.ts";
import { isUndefined, select } from "./fields.ts";
import { familyOf, identify, isDnsName } from "./namespace.ts";

/** Names of elements, in lower case without separators, that say what kind of object they hold. */
const KINDS = new Map(
  Object.entries({
    domain: "domain",
    domainname: "domain",
    domains: "domain",
    domainlist: "domain",
    fqdn: "domain",
    host: "host",
    hostname: "host",
    contact: "contact",
    contactid: "contact",
    contacthandle: "contact",
    future: "future",
    taste: "taste",
  }),
);

export function kindNamed(name: string | undefined): string | undefined {
  return name && KINDS.get(name.toLowerCase().replace(/[-_]/g, ""));
}

/** Adds the objects that payloads plainly name. */
export function discoverObjects(payloads: XmlElement[], reading: Reading): void {
  const found: ObjectReference[] = [];
  for (const payload of payloads) search(payload, undefined, 0, found);
  addSubjects(found, "domain", reading);
}

/** Beside a change, .ee lists the objects of a bulk update in `<chkData>`. */
export function discoverChecked(payloads: XmlElement[], reading: Reading): void {
  if (!payloads.some(({ name }) => name === "changeData")) return;
  for (const payload of payloads) {
    const kind = payload.name === "chkData" ? kindNamed(familyOf(payload.ns)) : undefined;
    if (!kind) continue;
    for (const { text } of select(payload, kind === "contact" ? "cd/id" : "cd/name")) {
      if (canIdentify(kind, text)) reading.addObject(kind, text);
    }
  }
}

/** Beside objects of the given kind, the others are details. Listing them would cost the event its ordering group. */
export function addSubjects(found: ObjectReference[], kind: string, reading: Reading): void {
  const hasKind = found.some(({ type }) => type === kind) || reading.objects[0]?.type === kind;
  for (const { type, id } of found) if (!hasKind || type === kind) reading.addObject(type, id);
}

/** `<contact>` can also hold a person's name or address. */
export function canIdentify(kind: string, id: string): boolean {
  return kind === "contact" ? /^[^\s@]+$/.test(id) && !isUndefined(id) : isDnsName(id);
}

const OBJECT_NAMES = new Set(["object", "objectName"]);

function search(node: XmlElement, around: string | undefined, depth: number, found: ObjectReference[]): void {
  const { name, text, attributes, children } = node;
  // <chkData> lists names that were asked about, not objects.
  if (name === "chkData" || (!text && !children.length && !attributes.length)) return;
  const own = kindNamed(name);
  const add = (type: string | undefined, id: string | undefined): void => {
    if (type && id && canIdentify(type, id)) found.push({ type, id });
  };
  if (own) add(own, text || (attribute(node, "name") ?? attribute(node, "id")));
  else if (OBJECT_NAMES.has(name) || (name === "name" && around !== "contact")) {
    add(kindNamed(attribute(node, "type")) ?? around ?? (depth === 1 ? "domain" : undefined), text);
  } else if ((name === "id" || name === "handle") && around === "contact") add(around, text);
  else if (depth === 0) add("domain", attribute(node, "domain"));
  if (!children.length) return;
  const inside = own ?? kindNamed(textOf(node, "objectType"));
  const object = inside ? undefined : identify(node);
  for (const each of children) {
    if (!object) search(each, inside, depth + 1, found);
    else if (each.name === object.identifier.name && each.text) found.push({ type: object.kind, id: each.text });
  }
}

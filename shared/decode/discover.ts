import type { ObjectReference } from "../event/schema.ts";
import { attribute, type XmlElement } from "../xml/element.ts";
import { identify, isDnsName } from "./namespace.ts";
import type { Reading } from "./reading.ts";

/** Names of elements, in lower case without separators, that say what kind of object they hold. */
const KINDS = new Map(
  Object.entries({
    domain: "domain",
    domainname: "domain",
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
  return name && (KINDS.get(name) ?? KINDS.get(name.toLowerCase().replace(/[-_]/g, "")));
}

/** Adds the objects that payloads plainly name. Hosts and contacts beside a domain are taken to be its details. */
export function discoverObjects(payloads: XmlElement[], reading: Reading): void {
  const found: ObjectReference[] = [];
  for (const payload of payloads) search(payload, undefined, 0, found);
  const hasDomain = found.some(({ type }) => type === "domain");
  for (const { type, id } of found) if (!hasDomain || type === "domain") reading.addObject(type, id);
}

function search(node: XmlElement, around: string | undefined, depth: number, found: ObjectReference[]): void {
  const { name, text, children } = node;
  // <chkData> lists names that were asked about, not objects.
  if (name === "chkData" || (!text && !children.length && !node.attributes.length)) return;
  const own = kindNamed(name);
  const add = (type: string | undefined, id: string | undefined): void => {
    if (type && id && (type === "contact" ? /^\S+$/.test(id) : isDnsName(id))) found.push({ type, id });
  };
  if (own) add(own, text || (attribute(node, "name") ?? attribute(node, "id")));
  else if (name === "name" || name === "object") {
    const kind = kindNamed(attribute(node, "type")) ?? around ?? (depth === 1 ? "domain" : undefined);
    if (kind !== "contact" || !around) add(kind, text);
  } else if ((name === "id" || name === "handle") && around === "contact") add(around, text);
  const object = own || !children.length ? undefined : identify(node);
  for (const each of children) {
    if (!object) search(each, own, depth + 1, found);
    else if (each.name === object.identifier.name && each.text) found.push({ type: object.kind, id: each.text });
  }
}

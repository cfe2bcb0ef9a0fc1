import type { ObjectReference, Part } from "../../event/schema.ts";
import { attribute, child, children, named, type XmlElement } from "../../xml/element.ts";
import { openEnvelope } from "../envelope/envelope.ts";
import { addSubjects, canIdentify, discoverObjects, kindNamed } from "../payloads/discover.ts";
import { extraOf } from "../payloads/extra.ts";
import { all, at, line, shape, transactionId, whole } from "../payloads/fields.ts";
import { Reading } from "../reading.ts";

type ServiceMessage = Part<"serviceMessage">;
type ReadPayloads = (payloads: XmlElement[], reading: Reading) => void;

export const SERVICE_MESSAGE_NAMESPACE =
  /tld-box\.at\/xmlns\/resdata|nic\.at\/xsd\/at-ext-message|norid\.no\/xsd\/no-ext-result/;

/** draft-mayrhofer-eppext-servicemessage-00, section 3.1.1. */
const SERVICE_MESSAGE = shape<ServiceMessage>({
  type: "@type",
  description: at("desc", line),
  reference: at("reftrID", shape({ clTRID: at("clTRID", transactionId), svTRID: at("svTRID", transactionId) })),
  entries: all("data/entry", (entry, reading) => {
    const name = named(entry.attributes, "name");
    if (name) reading.taken.add(name).add(entry);
    return name && { name: name.text, value: entry.text };
  }),
});
const REQUEST = shape<NonNullable<ServiceMessage["request"]>>({ clTRID: at("clTRID", transactionId) });
const RESPONSE = shape<NonNullable<ServiceMessage["response"]>>({
  code: at("result/@code", whole),
  text: at("result/msg", line),
  clTRID: at("trID/clTRID", transactionId),
  svTRID: at("trID/svTRID", transactionId),
});

/** Other registries use the same form under a namespace of their own. */
export function isServiceMessage(payload: XmlElement): boolean {
  if (payload.name !== "message") return false;
  return SERVICE_MESSAGE_NAMESPACE.test(payload.ns) || Boolean(attribute(payload, "type") && child(payload, "desc"));
}

export function readServiceMessage(payload: XmlElement, reading: Reading, readPayloads: ReadPayloads): void {
  const message: ServiceMessage = { ...SERVICE_MESSAGE(payload, reading) } as ServiceMessage;
  message.entries ??= [];
  const data = child(payload, "data");
  const command = embedded(data, "request", "command");
  const response = embedded(data, "response", "response");
  if (command) message.request = readRequest(command, reading);
  if (response) message.response = readResponse(response, reading, readPayloads);
  reading.parts.serviceMessage = message;
  if (message.description && message.description !== reading.text) reading.remarks.push(message.description);
  addNamedObjects(message, reading);
  const others = data?.children.filter(({ name }) => !["entry", "epp", "request", "response"].includes(name));
  if (others?.length && !reading.objects.length) discoverObjects(others, reading);
  reading.propose("fallback", "registry.service_message", undefined, payload);
}

/** A frame stands in its wrapper or, for legacy reasons, directly under `<data>`. Either may lack the `<epp>`. */
function embedded(data: XmlElement | undefined, wrapperName: string, name: string): XmlElement | undefined {
  const wrapper = child(data, wrapperName);
  const bare = children(data, "epp").find((frame) => child(frame, name));
  const found = child(wrapper, "epp", name) ?? child(wrapper, name) ?? child(bare, name);
  return found ?? (child(wrapper, "result") && wrapper);
}

function readRequest(command: XmlElement, outer: Reading): ServiceMessage["request"] {
  const reading = new Reading(outer.warnings);
  const verb = command.children.find(({ name }) => name !== "extension" && name !== "clTRID");
  const op = attribute(verb, "op");
  const fields = { ...(verb && { command: verb.name }), ...(op && { op }), ...REQUEST(command, reading) };
  discoverObjects(verb?.children ?? [], reading);
  return { ...fields, objects: reading.objects, ...takeRest(command, command.children, reading, outer) };
}

function readResponse(response: XmlElement, outer: Reading, readPayloads: ReadPayloads): ServiceMessage["response"] {
  const reading = new Reading(outer.warnings);
  const fields = RESPONSE(response, reading);
  const { payloads } = openEnvelope(response);
  // A service message inside this one stays in `extra`.
  readPayloads(
    payloads.filter((payload) => !isServiceMessage(payload)),
    reading,
  );
  const envelope = response.children.filter(({ name }) => name === "result" || name === "msgQ" || name === "trID");
  const rest = takeRest(response, payloads.concat(envelope), reading, outer);
  return { ...fields, objects: reading.objects, ...reading.parts, ...rest };
}

/** What is left of an embedded frame goes to its own `extra`, and not to the event's as well. */
function takeRest(frame: XmlElement, parts: XmlElement[], reading: Reading, outer: Reading): { extra?: Part<"extra"> } {
  const extra = extraOf(parts, reading);
  outer.settled.add(frame);
  return extra ? { extra } : {};
}

/** Entries are named after a kind ("domain"), or come as a pair of a kind and a name. */
function addNamedObjects({ type, entries, request, response }: ServiceMessage, reading: Reading): void {
  const declared = kindNamed(entries.find(({ name }) => /^obj(ect)?type$/i.test(name))?.value);
  const label = declared === "contact" ? /^(objectname|handle)$/i : /^(objectname|handle|name)$/i;
  const found: ObjectReference[] = [];
  for (const { name, value } of entries) {
    const kind = declared && label.test(name) ? declared : kindNamed(name);
    if (kind && canIdentify(kind, value)) found.push({ type: kind, id: value });
  }
  const subject = reading.objects[0]?.type ?? declared ?? kindNamed(/^(host|contact)/i.exec(type ?? "")?.[0]);
  addSubjects(found.concat(response?.objects ?? [], request?.objects ?? []), subject ?? "domain", reading);
}

// A registry's answer to `<info>`, as the `current` of the event that it was asked for.
import { domainToASCII } from "node:url";
import { readReply } from "../epp/reply.ts";
import type { EppEvent, ObjectReference, Part } from "../event/schema.ts";
import type { XmlElement } from "../xml/element.ts";
import type { Frame } from "../xml/frame.ts";
import { openEnvelope } from "./envelope/envelope.ts";
import { extraOf } from "./payloads/extra.ts";
import { familyOf, identify } from "./payloads/namespace.ts";
import { dnsName, hasPart, Reading } from "./reading.ts";
import { redactFrame } from "./redaction/redact.ts";
import { readDomainExtension } from "./standards/notices.ts";
import { describeObjects } from "./standards/objects.ts";

interface Options {
  at: Date;
  revealAuthInfo: boolean;
}

/** Never throws, and leaves the id, type and objects as they are. Without a usable answer it only adds a warning. */
export function withCurrent(event: EppEvent, answer: Frame | undefined, options: Options): EppEvent {
  const { warnings: earlier = [], xml, ...data } = event.data;
  const reading = new Reading([...(answer?.warnings ?? [])]);
  let current: Part<"current"> | undefined;
  try {
    if (answer) current = readAnswer(answer, data.objects, options, reading);
    else reading.warn("No answer came.");
  } catch {
    reading.warn("The decoder failed on the answer.");
  }
  const warnings = [...earlier, ...reading.warnings.map((warning) => `Look-up: ${warning}`)];
  const added = { ...(current && { current }), ...(warnings.length > 0 && { warnings }) };
  return { ...event, data: { ...data, ...added, xml } } as EppEvent;
}

function readAnswer(
  answer: Frame,
  objects: ObjectReference[],
  { at, revealAuthInfo }: Options,
  reading: Reading,
): Part<"current"> | undefined {
  const { code } = readReply(answer);
  if (code === undefined) return void reading.warn("The answer has no result code.");
  const head = { at: at.toISOString(), resultCode: code };
  if (code >= 2000) return head;
  const { root } = redactFrame(answer, revealAuthInfo);
  if (!root) return void reading.warn(`The answer could not be read: ${answer.failure}.`);
  const { payloads } = openEnvelope(root);
  const descriptions = payloads.filter(({ name }) => name === "infData");
  const own = descriptions.find((each) => objects.some((object) => describes(each, object)));
  if (!own) return void reading.warn("The answer does not describe the event's object.");
  describeObjects([own], reading);
  for (const each of descriptions) if (/^(secdns|rgp)$/.test(familyOf(each.ns))) readDomainExtension(each, reading);
  const extra = extraOf(payloads, reading);
  return { ...head, ...reading.parts, ...(extra && { extra }) };
}

/** A registry may answer with the other form of an internationalized name, and with a handle in capitals. */
function describes(description: XmlElement, { type, id }: ObjectReference): boolean {
  const found = identify(description);
  const plain = (name: string): string => (type !== "contact" && domainToASCII(dnsName(name))) || name.toLowerCase();
  return hasPart(type) && found?.kind === type && plain(found.identifier.text) === plain(id);
}

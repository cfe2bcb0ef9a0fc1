import type { XmlElement } from "../../xml/element.ts";
import type { Parts, Reading } from "../reading.ts";
import { DIALECTS } from "../registries/index.ts";
import { readChange } from "../standards/change-poll.ts";
import * as notices from "../standards/notices.ts";
import { describeObjects } from "../standards/objects.ts";
import { readPendingAction, readReversal, readTransfer } from "../standards/outcomes.ts";
import { isServiceMessage, readServiceMessage } from "../standards/service-message.ts";
import { applyDuty, applyRule, type Condition, type Dialect, findObjects, fits, type Rule } from "./dialect.ts";
import { discoverChecked, discoverObjects } from "./discover.ts";
import { select } from "./fields.ts";
import { familyOf, identify } from "./namespace.ts";

interface Standard {
  read: (payload: XmlElement, reading: Reading) => void;
  /** A second payload for the same part stays in `extra`. */
  part?: keyof Parts;
}

/** By the namespace's family and the element; else by the element alone, since registries copy them to their own. */
const STANDARDS = new Map<string, Standard>([
  ["changeData", { read: readChange, part: "change" }],
  ["trnData", { read: readTransfer, part: "transfer" }],
  ["panData", { read: readPendingAction, part: "pendingAction" }],
  ["creData", { read: notices.readCreation }],
  ["renData", { read: notices.readRenewal }],
  ["reverse panData", { read: readReversal, part: "reversal" }],
  ["reverse revData", { read: readReversal, part: "reversal" }],
  ["secdns infData", { read: notices.readDomainExtension }],
  ["rgp infData", { read: notices.readDomainExtension }],
  ["rgp upData", { read: notices.readDomainExtension }],
  ["launch infData", { read: notices.readLaunch, part: "launch" }],
  ["launch creData", { read: notices.readLaunch, part: "launch" }],
  ["keyrelay infData", { read: notices.readKeyRelay, part: "keyRelay" }],
  ["maintenance infData", { read: notices.readMaintenance, part: "maintenance" }],
]);

const DESCRIPTIONS = new Set(["infData", "creData", "renData"]);

const RULES = byElement(({ rules }) => rules);
const DUTIES = byElement(({ duties }) => duties);

/** One kind of row from all the registries' tables, each with its registry's namespace. */
function byElement<Row extends Condition>(rowsOf: (dialect: Dialect) => Row[] | undefined): Map<string, Row[]> {
  const rows = DIALECTS.flatMap(
    (dialect) => rowsOf(dialect)?.map((row) => ({ namespace: dialect.namespace, ...row })) ?? [],
  );
  return Map.groupBy(rows, ({ element }) => element);
}

/** Objects come first, since a type such as `domain.updated` takes its first word from them. */
export function readPayloads(everything: XmlElement[], reading: Reading): void {
  const payloads = everything.filter(({ children }) => children.length);
  const serviceMessage = payloads.find(isServiceMessage);
  const own = findRule(payloads, reading);
  for (const payload of payloads) {
    const object = isOfObjectMapping(payload) ? identify(payload) : undefined;
    if (object) reading.addObject(object.kind, object.identifier.text);
  }
  // Contacts sort before domains, but beside one they are its details, and the first object is the subject.
  if (reading.objects.length > 1)
    reading.objects.sort((a, b) => Number(b.type === "domain") - Number(a.type === "domain"));
  if (serviceMessage) readServiceMessage(serviceMessage, reading, readPayloads);
  if (own && own.payload !== serviceMessage) findObjects(own.rule, own.payload, reading);
  if (!reading.objects.length) {
    const mayName = (payload: XmlElement): boolean =>
      payload !== serviceMessage && !(payload === own?.payload && own.rule.objects) && !isAboutNoObject(payload);
    discoverObjects(everything.filter(mayName), reading);
    if (!reading.objects.length) discoverChecked(payloads, reading);
  }
  const standard = payloads.concat(own?.rule.wraps?.flatMap((path) => select(own.payload, path)) ?? []);
  describeObjects(
    standard.filter(({ name }) => DESCRIPTIONS.has(name)),
    reading,
  );
  for (const payload of standard) readStandard(payload, reading);
  if (own) applyRule(own.rule, own.payload, reading);
  for (const payload of everything) {
    for (const duty of DUTIES.get(payload.name) ?? [])
      if (fits(duty, payload, reading)) applyDuty(duty, payload, reading);
  }
}

function isOfObjectMapping({ name, ns }: XmlElement): boolean {
  return DESCRIPTIONS.has(name) || STANDARDS.has(name) || ns.startsWith("urn:ietf:");
}

/** A maintenance notice names the registry's own hosts. */
function isAboutNoObject({ ns }: XmlElement): boolean {
  return familyOf(ns) === "maintenance";
}

function findRule(payloads: XmlElement[], reading: Reading): { rule: Rule; payload: XmlElement } | undefined {
  for (const payload of payloads) {
    const rule = RULES.get(payload.name)?.find((each) => fits(each, payload, reading));
    if (rule) return { rule, payload };
  }
  return undefined;
}

function readStandard(payload: XmlElement, reading: Reading): void {
  const family = familyOf(payload.ns);
  const standard = STANDARDS.get(`${family} ${payload.name}`) ?? STANDARDS.get(payload.name);
  if (!standard?.part || !reading.parts[standard.part]) standard?.read(payload, reading);
  else if (identify(payload)) reading.warn(`The type describes the first <${payload.name}>; the others are in extra.`);
}

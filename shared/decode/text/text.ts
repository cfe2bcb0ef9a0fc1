// The step after the payloads: what they leave open, or put wrongly, is taken from the message's text.
import type { ObjectReference } from "../../event/schema.ts";
import { isEventType } from "../../event/types.ts";
import type { Reading } from "../reading.ts";
import { readEnglish } from "./english.ts";
import { UNDECIDED } from "./meanings.ts";
import { type AccountRule, fitRule, forRules } from "./rules.ts";
import { statusesIn } from "./statuses.ts";
import { isAbout, understand } from "./understand.ts";

export function readText(reading: Reading, rules: readonly AccountRule[] = []): void {
  if (reading.source === "pendingAction") checkOutcome(reading);
  else if (reading.source === "hint") checkHint(reading);
  if (!applyRules(rules, reading) && reading.isOpen() && reading.source !== "text") applyWording(reading);
  if (!reading.objects.length) nameObjects(reading);
  if (!reading.parts.diff && /\.(updated|suspended)$/.test(reading.type)) {
    const diff = reading.texts().map(statusesIn).find(Boolean);
    if (diff) reading.parts.diff = diff;
  }
}

/** "DOMAIN_RESTORE_PENDING", "Creation is still in progress", but not the headline "Pending transfer". */
const STILL_OPEN = /\S(?<!\b(?:the|an?|your))[ _]pending|in progress|await|being processed|_notify$/i;

/** Some registries put notices that are no outcome of a command into `panData`. */
function checkOutcome(reading: Reading): void {
  const { approved, clTRID, svTRID } = reading.parts.pendingAction ?? {};
  const { type } = understand(reading.text, reading.objects);
  const hadCommand = Boolean(clTRID ?? svTRID);
  if (hadCommand && (approved || !STILL_OPEN.test(reading.text.slice(0, 1000)))) return;
  if (!type || type.includes(".pending_action.") || !isAbout(type, reading.objects)) return;
  const isNoOutcome = type === UNDECIDED || /requested$|scheduled$|_notice$/.test(type);
  if (hadCommand && !isNoOutcome) return;
  if (isNoOutcome || approved === /rejected$|cancelled$|failed$/.test(type)) reading.dropOutcome();
  if (isEventType(type)) reading.overrule("text", type, "the text says so");
  else reading.overrule("fallback", "registry.message", "the text says that it is undecided");
}

/** `creData` and `renData` also come with messages about something else: "Domain a.example was transferred". */
function checkHint(reading: Reading): void {
  if (!/(created|renewed)$/.test(reading.type) || /creat|regist|renew/i.test(reading.text)) return;
  const { type = "" } = understand(reading.text, reading.objects);
  const differs = /\.(transfer\.\w+|suspended|expired|purged)$/.test(type);
  if (differs && isEventType(type) && isAbout(type, reading.objects))
    reading.overrule("text", type, "the text says so");
}

function applyRules(rules: readonly AccountRule[], reading: Reading): boolean {
  // A message without text can still fit "*".
  const texts = rules.length ? [reading.text, ...reading.remarks].map(forRules) : [];
  for (const rule of rules) {
    if (rule.match ? !isAbout(rule.type, reading.objects) : !reading.isOpen()) continue;
    const objects = texts.map((text) => fitRule(rule, text)).find(Boolean);
    if (!objects) continue;
    for (const { type, id } of objects) reading.addObject(type, id);
    if (!reading.objects.length) addAll(understand(reading.text, []).objects, reading);
    // The first object is the subject.
    const isSubject = ({ type }: ObjectReference): number => Number(rule.type.startsWith(`${type}.`));
    reading.objects.sort((a, b) => isSubject(b) - isSubject(a));
    reading.overrule("rule", rule.type, `the rule ${JSON.stringify(rule)} fits`);
    return true;
  }
  return false;
}

/** Over an object's data, "Domain Update" says that it happened. "Domain Renewal" may be a reminder. */
const TITLE = /^(?:domain|host|contact) ?(?:update|modification|create|creation|auto[ -]?renew(?:al)?)\.?$/i;

function applyWording(reading: Reading): void {
  const known = [...reading.objects];
  for (const text of reading.texts()) {
    const isTitle = known.length > 0 && TITLE.test(text);
    const { type = "", objects } = understand(isTitle ? `${text.replace(/\.$/, "")} completed` : text, known);
    if (!reading.objects.length) addAll(objects, reading);
    if (!isEventType(type) || !isAbout(type, reading.objects)) continue;
    reading.overrule("text", type, "the text says so");
    return;
  }
}

/** For a payload that says what happened, but not to what. */
function nameObjects(reading: Reading): void {
  if (reading.isOpen() || !/^(domain|host|contact)\./.test(reading.type)) return;
  const { objects } = readEnglish(reading.text, []);
  if (isAbout(reading.type, objects)) addAll(objects, reading);
}

function addAll(objects: ObjectReference[], reading: Reading): void {
  for (const { type, id } of objects) reading.addObject(type, id);
}

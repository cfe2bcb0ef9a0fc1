// The step after the payloads: what they leave open, or put wrongly, is taken from the message's text. The account's
// rules come first, then the registries' wordings, then plain English, whose steps `english.ts` shows on an example.
import type { ObjectReference } from "../../event/schema.ts";
import { isEventType } from "../../event/types.ts";
import type { Reading } from "../reading.ts";
import { DIALECTS } from "../registries/index.ts";
import { isProse, objectsIn, readEnglish, type Understanding } from "./english.ts";
import { type AccountRule, fitRule, forRules } from "./rules.ts";
import { wordingStands } from "./standing.ts";
import { statusesIn } from "./statuses.ts";
import { sentencesOf, type Term } from "./terms.ts";
import { tokenize } from "./tokens.ts";
import { isDoubtful } from "./vocabulary/doubts.ts";
import { LEXICON } from "./vocabulary/lexicon.ts";
import { UNDECIDED } from "./vocabulary/meanings.ts";

export function readText(reading: Reading, rules: readonly AccountRule[] = []): void {
  if (reading.source === "pendingAction") checkOutcome(reading);
  else if (reading.source === "hint") checkHint(reading);
  const isRuled = rules.some((rule) => applyRule(rule, reading));
  if (!isRuled && reading.isOpen() && reading.source !== "text") applyTexts(reading);
  // A payload can say what happened, but not to what.
  if (!reading.objects.length && !reading.isOpen() && OF_OBJECT.test(reading.type)) {
    const objects = objectsIn(reading.text);
    if (isAbout(reading.type, objects)) addAll(objects, "the text", reading);
  }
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
  const hadCommand = Boolean(clTRID ?? svTRID);
  if (hadCommand && (approved || !STILL_OPEN.test(reading.text.slice(0, 1000)))) return;
  const { type, why } = understand(reading.text, reading.objects);
  if (!type || type.includes(".pending_action.") || !isAbout(type, reading.objects)) return;
  const isNoOutcome = type === UNDECIDED || /requested$|scheduled$|_notice$/.test(type);
  if (hadCommand && !isNoOutcome) return;
  if (isNoOutcome || approved === /rejected$|cancelled$|failed$/.test(type)) reading.dropOutcome();
  if (isEventType(type)) reading.overrule("text", type, `the <panData> is no outcome, and ${why}`);
  else reading.overrule("fallback", "registry.message", STILL_UNDECIDED);
}

/** `creData` and `renData` also come with messages about something else: "Domain a.example was transferred". */
function checkHint(reading: Reading): void {
  if (!/(created|renewed)$/.test(reading.type) || /creat|regist|renew/i.test(reading.text)) return;
  const { type = "", why } = understand(reading.text, reading.objects);
  const differs = /\.(transfer\.\w+|suspended|expired|purged)$/.test(type);
  if (differs && isEventType(type) && isAbout(type, reading.objects)) reading.overrule("text", type, why);
}

/** `rulesFor` has left only those whose `match` holds. */
function applyRule(rule: AccountRule, reading: Reading): boolean {
  if (rule.match ? !isAbout(rule.type, reading.objects) : !reading.isOpen()) return false;
  // A message without text can still fit "*".
  const objects = [reading.text, ...reading.remarks].map((text) => fitRule(rule, forRules(text))).find(Boolean);
  if (!objects) return false;
  addAll(objects, "the rule", reading);
  if (!reading.objects.length) addAll(understand(reading.text, []).objects, "the text", reading);
  // The first object is the subject.
  const isSubject = ({ type }: ObjectReference): number => Number(rule.type.startsWith(`${type}.`));
  reading.objects.sort((a, b) => isSubject(b) - isSubject(a));
  reading.overrule("rule", rule.type, `the account's rule ${JSON.stringify(rule)} fits`);
  return true;
}

/** Over an object's data, "Domain Update" says that it happened. "Domain Renewal" may be a reminder. */
const TITLE = /^((?:domain|host|contact) ?(?:update|modification|create|creation|auto[ -]?renew(?:al)?))\.?$/i;
const STILL_UNDECIDED = "the text says that it is not decided yet, which no type stands for";

function applyTexts(reading: Reading): void {
  const known = [...reading.objects];
  for (const text of reading.texts()) {
    const { type, objects, why } = understand(known.length ? text.replace(TITLE, "$1 completed") : text, known);
    if (!reading.objects.length) addAll(objects, "the text", reading);
    if (type && isEventType(type) && isAbout(type, reading.objects)) {
      reading.overrule("text", type, why);
      return;
    }
    const cause = type === UNDECIDED ? STILL_UNDECIDED : type ? "the text is about another object" : why;
    if (reading.type.startsWith("registry.")) reading.why = `no payload tells what happened, and ${cause}`;
  }
}

const WORDINGS = DIALECTS.flatMap(({ registry, wordings = [] }) => wordings.map((each) => ({ ...each, registry })));
/** "[Transfer:Approved] …". NIC.LV has more of them than its table knows, and each is a headline in English. */
const TAG = /^\[[A-Za-z]+:[A-Za-z]+\]/;

/** The `known` objects are those that the payloads name. */
function understand(text: string, known: ObjectReference[]): Understanding {
  const [tag = ""] = TAG.exec(text) ?? [];
  const english = readEnglish(text.slice(tag.length), known);
  const plain = forRules(text);
  for (const wording of isProse(text) ? WORDINGS : []) {
    const objects = fitRule(wording, plain);
    // "Contact details" is no contact by the name of "details".
    if (!objects || objects.some(({ id }) => LEXICON.knows(id.toLowerCase()) || isDoubtful(id.toLowerCase()))) continue;
    if (!wordingStands(wording.type, beyond(wording.text, plain))) continue;
    if (known.length && !objects.every(({ id }) => known.some((object) => object.id === id))) break;
    const type = wording.type === "registry.message" ? UNDECIDED : wording.type;
    const why = `the text has the wording ${JSON.stringify(wording.text)} of ${wording.registry}`;
    return { type, why, objects: objects.length ? objects : english.objects };
  }
  const { type, why } = readEnglish(tag, known);
  return type && !english.type && wordingStands(type, beyond(tag, plain)) ? { ...english, type, why } : english;
}

/** What the wording's stars took. The "pending" of a status takes nothing back, and quotation marks hide nothing. */
function beyond(wording: string, text: string): Term[][] {
  const own = new Set(tokenize(wording).flatMap(({ kind, word }) => (kind === "mark" ? [] : word)));
  const tokens = tokenize(text.replace(/["“”«»]|\bpending(?=[A-Z])/g, " "));
  return sentencesOf(tokens.map((token) => (own.has(token.word) ? { ...token, kind: "name" } : token)));
}

const OF_OBJECT = /^(domain|host|contact)\./;

function isAbout(type: string, [subject]: ObjectReference[]): boolean {
  return !subject || !OF_OBJECT.test(type) || type.startsWith(`${subject.type}.`);
}

function addAll(objects: ObjectReference[], namedBy: string, reading: Reading): void {
  if (!reading.objects.length) reading.namedBy = namedBy;
  for (const { type, id } of objects) reading.addObject(type, id);
}

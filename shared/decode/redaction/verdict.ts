// Whether a run of characters could be a secret, by its shape and its place:
//
//   New auth code for contact SH8013 (a.example), valid until 2026-03-01: Zq9k4Wx7
//       term                  handle  name                    date        odd
//                             named   loose                   loose       pointed
import { isIP } from "node:net";
import { isUnlikelyName, type Shape } from "./shapes.ts";

export interface Candidate {
  /** Without the quotes, brackets and stops around it. */
  value: string;
  shape: Shape;
  /** The text up to its opening quote or bracket, that opening, and the text from the value's end. */
  before: string;
  opening: string;
  after: string;
  /** The text since the last term or secret, within a sentence. */
  sinceTerm: string | undefined;
  sinceSecret: string | undefined;
  /** That term is just "code" or "key". */
  isVague: boolean;
  /** The text has already named a domain other than this. */
  followsName: boolean;
}

/**
 * - `labelled`: "Auth code: X", "password for a.example = X"
 * - `stated`: "the code is X", "reset to X", "X is your code"
 * - `beside`: "auth code X"
 * - `pointed`: after any other colon or a dash, or in quotes
 * - `named`: "contact X", "requested by X"
 */
export type Place = "labelled" | "stated" | "beside" | "pointed" | "named" | "loose";

const word = (list: string): string => `(?<![a-zà-ž])(?:${list})`;
const endsIn = (...patterns: string[]): RegExp => new RegExp(String.raw`(?:${patterns.join("|")})\s*$`, "i");

/** An ending such as a plural's, and " for domain a.example" or " (a.example)" */
const OF_OBJECT = String.raw`^[a-zà-žа-я]{0,3}["')\]]?(?:\s+(?:for|of)(?:\s+[^\s:]+){1,4}|\s*[([][^()[\]]+[)\]])?`;
const LABEL = new RegExp(String.raw`${OF_OBJECT}\s*[:=：]>?\s*$`, "i");
const OBJECT_ONLY = new RegExp(String.raw`${OF_OBJECT}\s*$`, "i");
const BESIDE = /^\p{L}{0,3}\s*$/u;
const VERB = endsIn(
  `${word("is|was|are|now|reads|becomes|lautet")}:?`,
  // Elsewhere, "is" may as well be followed by "expired", unless the code is "new".
  String.raw`${word("neue|nouve|nuev|nuov|nov|now[ey]|nieuw|ny|uusi")}.*\s(?:ist|est|es|è|é|är|er|je|jest|on):?`,
);
/** These need no term earlier in their sentence. */
const ASSIGNMENT = endsIn(
  String.raw`${word("(?:re)?set|changed|updated|modified|regenerated")}(?:\s+(?:for|from|by|on)(?:\s+\S+){1,3})?\s+(?:to|from):?`,
  String.raw`replaced\s+(?:by|with)|${word(String.raw`new\s+value`)}|${word("value|new|old|it|one")}(?:["']?\s*[:=]|\s+is(?:\s+now)?:?)`,
);
const INSTRUCTION = endsIn(
  String.raw`${word("use|using|enter|with")}(?:\s+[a-z -]{0,20}(?:code|info|key|password|token))?`,
);
const ENGLISH = /\b(?:the|for|has|can|with|your|new|and|issued|generated)\b/i;
const TERM_AFTER =
  /^\S{0,2}\s+(?:is|(?:(?:was|has\s+been)\s+\w+\s+)?as)\s+(?:now\s+)?(?:your|the)\s+(?:\S+\s+){0,2}\S*(?:code|info|key|password|token|pin)/i;
const POINTER = endsIn("[:=：→⇒➜«]|[-=]>", String.raw`\s[-–—]`);

const AS_LABEL = String.raw`(?:["']?\s*[:=#]|\s+is)?`;
const ID_NOUN = endsIn(
  String.raw`(?:[ck]onta[ck]t|registrant|handle|nsset|keyset|(?:\b|_|ro|tr|cl|contact|message)id)${AS_LABEL}`,
);
const OWNER = endsIn(
  word("domain|registrar|user|username|account|login|client|tag|ticket|case|order|ref|reference") + AS_LABEL,
  word("for|of|by|für|von|voor|van|pour|per|för|dla|pro"),
  String.raw`${word("transfer|transferred|sent|moved|given|request")}(?:\s+\S+){0,4}\s+(?:to|from)`,
);
const NAME_NOUN = endsIn(String.raw`(?:domain|host|name|server|mail|address|\bip|sent\s+to)(?:e?s|\(s\))?${AS_LABEL}`);

/** What may follow a value. Anything else shows that a word begins a phrase, or is a label. */
const PHRASE_END =
  /^(?:\s*$|[^\s:=]|\s*\n|\s+(?:[^a-zà-žа-я\s]|(?:for|and|valid|until|before|on|at|as|to|is|was|has|please|expires|issued|generated)\b))/i;
const IN_LIST = /(?:[,;]|\band|\.\p{L}+)$/u;
const UNIT = /^\s+(?:minute|hour|day|week|month|year|character|attempt)/i;
const USUAL_ENDING = /\.(?:[a-z]{2}|com|net|org|info|biz|example|test|xn--.*)$/i;
/** RFC 5730, section 3 */
const RESULT_CODE = /^[12][0-5]0\d$/;
const COMPACT_DATE = /^20[2-4]\d(?:0\d|1[0-2])[0-3]\d$/;

export function placeOf({ value, shape, before, opening, after, sinceTerm, sinceSecret, isVague }: Candidate): Place {
  const isAwaited = sinceTerm !== undefined;
  if (isAwaited && LABEL.test(sinceTerm)) return isVague ? "pointed" : "labelled";
  if (TERM_AFTER.test(after) || ASSIGNMENT.test(before) || INSTRUCTION.test(before)) return "stated";
  // "Contact: X" names a contact, but "New auth code for your account: X" does not name an account.
  const endsLabel = isAwaited && /(?:[:=]|\bis)\s*$/.test(before);
  const isId = /^(?:[A-Z]+:)?#?[\w.-]+$/.test(value) && (!endsLabel || shape === "handle");
  if (isAwaited && BESIDE.test(sinceTerm)) return opening && shape !== "name" ? "stated" : "beside";
  if (isId && ID_NOUN.test(before)) return "named";
  if (isAwaited && VERB.test(before)) return "stated";
  // "An auth code of X was given to a.example" has its owner elsewhere.
  const isQuantity = /^\s+of\s+$/.test(sinceTerm ?? "") && /\s(?:to|for)\s+(?:domain\s+)?\S+\.\w/.test(after);
  if (shape !== "odd" && !endsLabel && !isQuantity && OWNER.test(before)) return "named";
  const isSetApart = isAwaited && (opening ? shape !== "name" : /\n\s*\n\s*$/.test(sinceTerm));
  if (isSetApart && OBJECT_ONLY.test(sinceTerm)) return "pointed";
  if (isAwaited && (POINTER.test(before) || (/["'“„«‘`]/.test(opening) && shape !== "name"))) return "pointed";
  // "1234 5678", and a code that was wrapped
  return sinceSecret?.trim() === "" ? "beside" : "loose";
}

export function couldBeSecret(candidate: Candidate, place: Place): boolean {
  const { value, shape, before, after, isVague } = candidate;
  if (place === "named" || shape === "date" || (shape === "number" && UNIT.test(after))) return false;
  if (shape === "name") return isCodeLikeName(candidate, place);
  if (place === "labelled") {
    // "Invalid password: a password must…"
    const isPlain = shape === "common" || /^\p{L}{1,4}$/u.test(value);
    return !isPlain || (/\p{L}/u.test(value) && PHRASE_END.test(after));
  }
  const isExpected = place !== "loose" && !isVague;
  if (isExpected && /\bis:?$/.test(before) && /^[A-Z][a-z]{3,}$/.test(value)) return PHRASE_END.test(after);
  if (shape === "word") return value.length >= 6 && isCodeLikeWord(candidate, place);
  if (shape === "number") {
    const digits = /^\d+$|^\d{3,}(?:-\d{3,})+$/.test(value) ? value.length : 0;
    return isExpected ? digits >= 4 && !RESULT_CODE.test(value) : digits >= 5 && !COMPACT_DATE.test(value);
  }
  return shape !== "common" && value.length >= (isExpected || shape === "odd" ? 4 : 6);
}

/** "Wrong authInfo: a.example" names a domain, and "Auth code for a.example: blue.sky" has only room for one. */
function isCodeLikeName({ value, before, after, sinceTerm, followsName }: Candidate, place: Place): boolean {
  if (NAME_NOUN.test(before) || isIP(value)) return false;
  if (place === "loose") return followsName && isUnlikelyName(value) && !IN_LIST.test(before);
  if (TERM_AFTER.test(after) || (place === "stated" && !INSTRUCTION.test(before))) return true;
  if (sinceTerm === undefined) return false;
  if (followsName || isUnlikelyName(value) || /^\S{0,2}\s+\(?(?:for|domain)\b/i.test(after)) return true;
  return place !== "pointed" && !USUAL_ENDING.test(value) && !/wrong|invalid|incorrect|missing|expired/i.test(before);
}

function isCodeLikeWord({ value, before, after, isVague }: Candidate, place: Place): boolean {
  // Few English words follow "auth code" that are not `common`, or a verb's "-s".
  if (place === "beside" && !isVague && /^[A-Za-z-]+[^s]$/.test(value) && ENGLISH.test(before + after)) return true;
  if ((place === "stated" || place === "pointed") && PHRASE_END.test(after)) return true;
  const standsOut = /^[A-Z-]+$/.test(value) && /\p{Ll}/u.test(before.slice(-9) + after.slice(0, 9));
  if (place === "loose") return standsOut && value.length >= 8 && !after.startsWith(":");
  return standsOut || /[a-z][A-Z]/.test(value);
}

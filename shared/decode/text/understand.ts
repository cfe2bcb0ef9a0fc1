// What a text says, by the registries' own wordings and else as plain English.
import type { ObjectReference } from "../../event/schema.ts";
import { DIALECTS } from "../registries/index.ts";
import { DOUBT, isPlainReason, REASON, RETRACTION, REVERSAL } from "./doubt.ts";
import { isProse, readEnglish, type Understanding } from "./english.ts";
import { isKnown } from "./lexicon.ts";
import { UNDECIDED } from "./meanings.ts";
import { fitRule, forRules, type TextRule } from "./rules.ts";

/** By their first two characters, which are never a star or a placeholder. */
const WORDINGS = new Map<string, TextRule[]>();
/** What stands before the first star or placeholder, without spaces: "deletecompleted:" */
const OPENINGS = new Map<TextRule, string>();
for (const rule of DIALECTS.flatMap(({ wordings }) => wordings ?? [])) {
  WORDINGS.set(beginningOf(rule.text), [...(WORDINGS.get(beginningOf(rule.text)) ?? []), rule]);
  OPENINGS.set(
    rule,
    rule.text
      .slice(0, 30)
      .toLowerCase()
      .replace(/[*{].*| /g, ""),
  );
}

function beginningOf(text: string): string {
  return text.slice(0, 2).toLowerCase();
}

/** The `known` objects are those that the payloads name. */
export function understand(text: string, known: ObjectReference[]): Understanding {
  if (!isProse(text)) return { objects: [] };
  // Their openings exclude most wordings, without a pattern being compiled or run.
  const start = text.slice(0, 80).toLowerCase().replace(/\s+/g, "");
  const rules = WORDINGS.get(beginningOf(text))?.filter((rule) => start.startsWith(OPENINGS.get(rule) ?? "")) ?? [];
  const plain = rules.length ? forRules(text) : text;
  for (const rule of rules) {
    const objects = fitRule(rule, plain);
    // "Contact details" is no contact by the name of "details".
    if (!objects || objects.some(({ id }) => isKnown(id.toLowerCase()) || DOUBT.test(id))) continue;
    if (addsDoubt(plain, rule)) continue;
    if (known.length && !objects.every(({ id }) => known.some((object) => object.id === id))) break;
    const type = rule.type === "registry.message" ? UNDECIDED : rule.type;
    return { type, objects: objects.length ? objects : readEnglish(text, known).objects, wording: rule };
  }
  return readEnglish(text, known);
}

/** A star stands for dates, reasons and the like. It must not swallow a "not" or an "unless". */
function addsDoubt(text: string, rule: TextRule): boolean {
  const own = new Set(rule.text.toLowerCase().split(/[^a-z]+/));
  const words = text.toLowerCase().replace(/(?<!\S)\S+[.@]\w+/g, "§");
  const others = words.replace(/[a-z]+/g, (word) => (own.has(word) ? "§" : word));
  const [sentence = ""] = others.split(/[.!] /);
  const [statement = ""] = sentence.split(REASON);
  if (!isPlainReason(sentence.slice(statement.length))) return true;
  const isRefusal = /rejected|cancelled|failed|requested|message/.test(rule.type);
  return DOUBT.test(statement) || (!isRefusal && REVERSAL.test(statement)) || RETRACTION.test(words);
}

export function isAbout(type: string, [subject]: ObjectReference[]): boolean {
  return !subject || !/^(domain|host|contact)\./.test(type) || type.startsWith(`${subject.type}.`);
}

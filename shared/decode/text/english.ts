// Reads a text as plain English: which objects it names, and what it states about them.
import type { ObjectReference } from "../../event/schema.ts";
import { OBJECT } from "./clause.ts";
import { CONDITION, DOUBT, REASON, RETRACTION } from "./doubt.ts";
import type { Referents } from "./interpret.ts";
import { isTopic } from "./lead.ts";
import { findObjects, subjectsAmong } from "./objects.ts";
import type { TextRule } from "./rules.ts";
import { typeOfBoth } from "./sequence.ts";
import { readStatement, type Statement } from "./statement.ts";
import { tokenize } from "./tokens.ts";
import { wordsOf } from "./words.ts";

export interface Understanding {
  /** Absent where the text states nothing for certain. */
  type?: string;
  objects: ObjectReference[];
  /** The registry's wording that it has. */
  wording?: TextRule;
}

/** Room for a list of a few thousand names. */
const MAX_LENGTH = 100_000;
const MAX_SENTENCES = 30;
/** "[Domain:Registered] …" */
const TAG = /^\[([A-Za-z]+):([A-Za-z]+)\] ?/;
/** The words before a name that only say its kind: "name server §0", "contact with id §1". */
const LABEL = /(?<= |^)(?:name ?servers?|(?:contact (?:with )?)?(?:id|handle|code)) (?:: )?(?=§)/g;
/** "If you believe this is a mistake, contact us" takes nothing back. */
const ADVICE = /^(?:if|should) you (?:believe|think|feel|have already|already|did not)\b/;
/** A sentence with one of these says something that a later one must not be taken for. */
const EVENTFUL = /\b(?:transfer|renew|delet|expir|restor|suspen|regist(?:ered|ration)|creat|updat|purg)/;

/** Whether the text is words, and not the XML or JSON that some registries put in its place. */
export function isProse(text: string): boolean {
  return text !== "" && text.length <= MAX_LENGTH && !/^(?:<[\w?]|\{\s*")/.test(text);
}

export function objectsIn(text: string): ObjectReference[] {
  return readEnglish(text, []).objects;
}

/** The `known` objects are those that the payloads name. A statement about others gives no type. */
export function readEnglish(text: string, known: ObjectReference[]): Understanding {
  if (!isProse(text)) return { objects: [] };
  const tokens = tokenize(text.replace(TAG, "").replace(/\((?:e?s)\)/g, ""));
  findObjects(tokens, known);
  const named = subjectsAmong(tokens.map(({ object }) => object).filter((object) => object !== undefined));
  const referents: Referents = { lists: [], kind: known[0]?.type };
  const sentences = wordsOf(tokens, referents.lists)
    .replace(LABEL, "")
    .split(/ ?[.!;](?: (?!:)|$)/)
    .filter(Boolean);
  if (sentences.length > MAX_SENTENCES) return { objects: named };
  const statement = mainStatement(sentences, referents) ?? taggedStatement(text, sentences, referents);
  if (!statement) return { objects: named };
  const { type } = statement;
  if (/^(account|registry)\./.test(type)) return { type, objects: named.filter((object) => object.type === "domain") };
  const objects = statement.objects.length ? statement.objects : named;
  const isOfKind = objects.every((object) => type.startsWith(object.type) || !type.includes("."));
  const agrees = known.length === 0 || statement.objects.every((object) => known.includes(object));
  return isOfKind && agrees ? { type, objects } : { objects: named };
}

/** The first statement, unless what stands around it takes it back or says otherwise. */
function mainStatement(sentences: string[], referents: Referents): Statement | undefined {
  let main: Statement | undefined;
  for (const sentence of sentences) {
    // "It has been deleted" is about the first statement's object.
    const kind = sentence.startsWith("it ") ? main?.objects[0]?.type : undefined;
    const statement = readStatement(sentence, { ...referents, kind: referents.kind ?? kind });
    if (!statement) {
      if (main && ADVICE.test(sentence)) continue;
      // "Any questions?" takes nothing back.
      if (RETRACTION.test(sentence.includes("§") ? sentence : sentence.replace("?", ""))) return undefined;
      const isEventful = EVENTFUL.test(sentence) && !isTopic(sentence);
      if (!main && (isEventful || CONDITION.test(sentence))) return undefined;
    } else if (!main) {
      main = statement;
      if (namesOthers(statement, referents)) return undefined;
    } else if (statement.type === main.type) main.objects.push(...statement.objects);
    else {
      const { objects } = main;
      const isOfOthers = objects.length > 0 && !statement.objects.every((object) => has(objects, object));
      const type = typeOfBoth(main.type, statement.type);
      if (!type || isOfOthers) return undefined;
      main.type = type;
    }
  }
  return main;
}

/** The tag says what happened, unless the sentence after it casts doubt on that. */
function taggedStatement(text: string, sentences: string[], referents: Referents): Statement | undefined {
  const [, subject, event] = TAG.exec(text) ?? [];
  const [first = ""] = sentences[0]?.split(REASON) ?? [];
  if (!subject || DOUBT.test(first) || sentences.some((sentence) => RETRACTION.test(sentence))) return undefined;
  return readStatement(wordsOf(tokenize(`${subject} ${event}`), []), referents);
}

/** "a.example was renewed and b.example deleted" */
function namesOthers({ objects, rest }: Statement, { lists }: Referents): boolean {
  if (!rest.includes(OBJECT)) return false;
  const others = [...rest.matchAll(/§(\d+)/g)].flatMap(([, index]) => lists[Number(index)] ?? []);
  return others.some((other) => other.type === objects[0]?.type && !has(objects, other));
}

function has(objects: ObjectReference[] | undefined, { id }: ObjectReference): boolean {
  return objects?.some((object) => object.id === id) ?? false;
}

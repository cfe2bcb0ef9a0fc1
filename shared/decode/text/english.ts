// Reads a text as plain English. For "Notice: the transfer of a.example was approved by Acme because it was paid":
//
// 1. tokens.ts     Words, names, numbers and marks.
// 2. objects.ts    The name a.example is a domain.
// 3. terms.ts      By vocabulary/: notice, mark, transfer, of, object, be, approved, by, unknown, because, be, due.
// 4. clause.ts     Up to "Acme", the core is "transfer" and "approved", which vocabulary/meanings.ts has as
//                  `domain.transfer.approved`. "By Acme" is a circumstance, in which a word may be unknown.
// 5. statement.ts  That clause is one reading of the sentence, with "because it was paid" as an aside.
// 6. standing.ts   Nothing negates, hedges or denies it, so it stands.
// 7. Here          No other statement in the text says otherwise, so it gives the type.
//
// A registry's own wording belongs in its table in ../registries, and only what any registry might say in vocabulary/.
import type { ObjectReference } from "../../event/schema.ts";
import { findObjects } from "./objects.ts";
import { objectionAround, objectionTo } from "./standing.ts";
import { MAX_CLAUSE_TERMS, type Statement, statementsIn } from "./statement.ts";
import { is, sentencesOf, type Term, upTo, wordsOf } from "./terms.ts";
import { tokenize } from "./tokens.ts";

export interface Understanding {
  /** An event type or `UNDECIDED`. Absent where the text states nothing for certain. */
  type?: string;
  objects: ObjectReference[];
  /** What gave the type, or what left it open. */
  why: string;
}

/** Room for a list of a few thousand names. */
const MAX_LENGTH = 100_000;
const MAX_SENTENCES = 30;
const MAX_READINGS = 5;

/** Whether the text is words, and not the XML or JSON that some registries put in its place. */
export function isProse(text: string): boolean {
  return text !== "" && text.length <= MAX_LENGTH && !/^(?:<[\w?]|\{\s*")/.test(text);
}

export function objectsIn(text: string): ObjectReference[] {
  return readEnglish(text, []).objects;
}

/** The `known` objects are those that the payloads name. A statement about others gives no type. */
export function readEnglish(text: string, known: ObjectReference[]): Understanding {
  if (!isProse(text)) return { objects: [], why: "the text is markup or too long to be read" };
  const tokens = tokenize(text.replace(/\(e?s\)/g, ""));
  const named = findObjects(tokens, known);
  const sentences = sentencesOf(tokens);
  const main =
    sentences.length > MAX_SENTENCES ? "the text has too many sentences" : mainStatement(sentences, known[0]?.type);
  if (typeof main === "string") return { objects: named, why: main };
  const { type, clause } = main;
  const why = `the words "${wordsOf(clause)}" say so`;
  if (/^(account|registry)\./.test(type)) return { type, objects: named.filter((each) => each.type === "domain"), why };
  const objects = main.objects.length ? main.objects : named;
  const isOfKind = !type.includes(".") || objects.every((object) => type.startsWith(object.type));
  const agrees = known.length === 0 || main.objects.every((object) => known.includes(object));
  return isOfKind && agrees ? { type, objects, why } : { objects: named, why: "the text is about another object" };
}

/** The first statement with what later ones add to it, or why there is none. */
function mainStatement(sentences: Term[][], known: string | undefined): Statement | string {
  const readings = sentences.map((sentence) => readSentence(sentence, known));
  const start = readings.findIndex((reading) => typeof reading !== "string");
  let main = readings[start] ?? readings[0] ?? "the text has no words";
  if (typeof main === "string") return main;
  const kind = known ?? main.objects[0]?.type;
  const unread: Term[][] = [];
  for (const sentence of sentences.slice(start + 1)) {
    // "It has been deleted" is about the first statement's object.
    const next = readSentence(sentence, sentence[0]?.fillers[0] === "it" ? kind : known);
    if (typeof next === "string") unread.push(sentence);
    else main = together(main, next);
    if (typeof main === "string") return main;
  }
  return objectionAround(main, sentences.slice(0, start), unread) ?? main;
}

/** The first of its statements that stands, or why none does. */
function readSentence(sentence: Term[], implied: string | undefined): Statement | string {
  let objection: string | undefined;
  for (const statement of statementsIn(sentence, implied).take(MAX_READINGS)) {
    const against = objectionTo(statement);
    if (!against) return withSecondVerb(statement, implied);
    objection ??= `the text reads as ${statement.type}, but ${against}`;
  }
  const unknown = sentence.find((term) => is(term, "unknown"));
  return objection ?? (unknown ? `the text has the unknown word "${unknown.words}"` : "the text states no known event");
}

/** "a.example has expired and | has been deleted" */
function withSecondVerb(first: Statement, implied: string | undefined): Statement | string {
  const rest = upTo(first.rest, (term) => is(term, "reason")).slice(0, MAX_CLAUSE_TERMS);
  const start = rest.findIndex(({ words }, index) => words === "and" && is(rest[index + 1], "have", "be", "verb"));
  const second = start >= 0 && readSentence(rest.slice(start + 1), first.objects[0]?.type ?? implied ?? "domain");
  return typeof second === "object" ? together(first, second) : first;
}

/** A consequence or cause of the first statement: "a.example has expired. It will be deleted." */
const SIDE_EFFECT = /deletion\.scheduled|expiring|updated|suspended|^account/;
/** Other pairs contradict each other: "a.example was renewed and deleted". */
const PAIRS: [first: RegExp, second: RegExp, counts: "first" | "second"][] = [
  // "a.example was transferred and renewed for a year", "a.example was renewed and its deletion stopped"
  [/transfer\.approved|restored|renewed/, /deletion\.cancelled/, "first"],
  [/transfer\.approved|restored/, /\.renewed/, "first"],
  // "a.example expired and has been renewed automatically", "a.example expired and has been deleted"
  [/expired/, /renewed/, "second"],
  [/expired|suspended/, /deleted|purged/, "second"],
  [/deleted/, /purged/, "second"],
];

function together(first: Statement, second: Statement): Statement | string {
  if (first.type === second.type) return { ...first, objects: [...first.objects, ...second.objects] };
  const ids = new Set(first.objects.map(({ id }) => id));
  const pair = PAIRS.find(([earlier, later]) => earlier.test(first.type) && later.test(second.type));
  const counts = SIDE_EFFECT.test(second.type) ? "first" : pair?.[2];
  if (!counts || (ids.size > 0 && second.objects.some(({ id }) => !ids.has(id)))) {
    return `the text says both ${first.type} and ${second.type}`;
  }
  return { ...{ first, second }[counts], objects: first.objects };
}

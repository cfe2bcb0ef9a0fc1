// Step 3: tokens become sentences of terms, by the vocabulary.
import type { ObjectReference } from "../../event/schema.ts";
import type { Token } from "./tokens.ts";
import { DOUBTS, type Doubt, isDoubtful, keyOfValue } from "./vocabulary/doubts.ts";
import { LEXICON, type Role, roleOf, type Sense } from "./vocabulary/lexicon.ts";

/** A phrase of the vocabulary, an unknown word, a value, a mark, or a list of objects. */
export interface Term {
  role: Role;
  sense: Sense;
  /** In lower case, and where they begin. Of a phrase with several senses, the first term has them. */
  words: string;
  at: number;
  /** The words before it that add nothing, such as "the". They are no terms. */
  fillers: string[];
  doubts: Doubt[];
  objects: ObjectReference[];
}

export function is(term: Term | undefined, ...wanted: (Role | Sense)[]): boolean {
  return term !== undefined && (wanted.includes(term.role) || wanted.includes(term.sense));
}

export function has(terms: Term[], ...wanted: (Role | Sense)[]): boolean {
  return terms.some((term) => is(term, ...wanted));
}

/** The terms before the first that ends them. */
export function upTo(terms: Term[], ends: (term: Term) => boolean): Term[] {
  const end = terms.findIndex(ends);
  return end < 0 ? terms : terms.slice(0, end);
}

export function wordsOf(terms: Term[]): string {
  return terms.flatMap(({ fillers, words }) => [...fillers, words || []].flat()).join(" ");
}

export function sentencesOf(all: Token[]): Term[][] {
  const tokens = withoutQuotations(all).filter(({ kind, word }) => kind !== "mark" || /[.!?;:,()–—-]/.test(word));
  const sentences: Token[][] = [[]];
  for (const [index, token] of tokens.entries()) {
    if (!/^[.!;]$/.test(token.word)) sentences.at(-1)?.push(token);
    else if (endsSentence(tokens, index)) sentences.push([]);
    else if (tokens[index - 1]?.word === "no") sentences.at(-1)?.pop();
  }
  return sentences.map(termsOf).filter((terms) => terms.length > 0);
}

/** Not in "deleted!: a.example", "invoice no. 17", "Acme Ltd. has", "a.example. has" and "a.example; b.example". */
function endsSentence(tokens: Token[], index: number): boolean {
  const [before, mark, next, afterNext] = [-1, 0, 1, 2].map((offset) => tokens[index + offset]);
  if (!before || !next) return true;
  if (next.word === ":") return false;
  if (mark?.word === ";") return !before.object || !next.object || (afterNext?.kind ?? "mark") !== "mark";
  if (/^(no|nr|ref|approx)$/.test(before.word)) return next.kind === "name" || !/\d/.test(next.raw);
  return !/^[a-z]+$/.test(next.raw) || !(before.kind === "name" || /^(ltd|inc|corp|co|llc|pty)$/.test(before.word));
}

const QUOTES = new Map(Object.entries({ '"': '"', "'": "'", "“": "”", "‘": "’", "’": "’", "«": "»", "`": "`" }));

/** Words in quotes are somebody else's, and become one token. A name or status in quotes is only set off. */
function withoutQuotations(tokens: Token[]): Token[] {
  const words = tokens.map(({ word }) => word);
  let end = -1;
  return tokens.flatMap((token, index): Token | Token[] => {
    const closing = QUOTES.get(token.word);
    if (index <= end) return [];
    if (!closing) return token;
    end = words.includes(closing, index + 1) ? words.indexOf(closing, index + 1) : words.length;
    const inside = tokens.slice(index + 1, end);
    const hasWords = inside.some(({ kind, object }) => kind === "word" && !object);
    return hasWords ? { ...token, kind: "opaque", word: words.slice(index + 1, end).join(" ") } : inside;
  });
}

function termsOf(tokens: Token[]): Term[] {
  const keys = tokens.map((_, index) => keyOf(tokens, index));
  const doubts = doubtsOf(tokens, keys);
  const terms: Term[] = [];
  const fillers: string[] = [];
  for (let start = 0, end = 0; start < tokens.length; start = end) {
    const { key = "unknown", length } = LEXICON.at(keys, start);
    end = start + length;
    const phrase = tokens.slice(start, end);
    const words = phrase.map(({ word }) => word).join(" ");
    const objects = phrase.flatMap(({ object }) => object ?? []);
    const shared = { objects, at: phrase[0]?.at ?? 0, doubts: doubts.slice(start, end).flat() };
    for (const [index, sense] of (key.split(" ") as Sense[]).entries()) {
      if (sense === "filler") fillers.push(words);
      else add({ ...shared, role: roleOf(sense), sense, words: index ? "" : words, fillers: fillers.splice(0) }, terms);
    }
  }
  return terms;
}

/** The token as the vocabulary writes it. */
function keyOf(tokens: Token[], index: number): string {
  const { kind, word, raw, object } = tokens[index] as Token;
  const [before, next] = [tokens[index - 1], tokens[index + 1]];
  if (object) return "{object}";
  if (word === ",") return "{comma}";
  if (kind === "word" || word === "?") return word;
  if (kind !== "id" || !/^[a-z_-]+$/.test(word)) return `{${kind}}`;
  // Capitals are a unit in "12.50 EUR", an id in "registrar ACME", and otherwise a word, which may be "NOT".
  if (isDoubtful(word)) return word;
  if (/^[A-Z]{3}$/.test(raw) && (before?.kind === "number" || next?.kind === "number")) return "{unit}";
  return /^(registrar|reseller|account|user)$/.test(before?.word ?? "") ? "{id}" : word;
}

/** For each token, the doubts that it is a part of. They are found apart from the senses, whose phrases they overlap. */
function doubtsOf(tokens: Token[], keys: string[]): Doubt[][] {
  const values = tokens.map(({ kind, word }, index) => {
    const key = keys[index] as string;
    return key === "{number}" || key === "{id}" ? keyOfValue(word) : kind === "opaque" ? word : key;
  });
  const doubts = tokens.map((): Doubt[] => []);
  for (let start = 0; start < tokens.length; start++) {
    const { key, length } = DOUBTS.at(values, start);
    if (key === "harmless") start += length - 1;
    else if (key) for (const each of doubts.slice(start, start + length)) each.push(key);
  }
  return doubts;
}

/** Objects of one kind in a row become one term, and so do statuses. */
function add(term: Term, terms: Term[]): void {
  const index = is(term, "object", "status") ? terms.findLastIndex(({ words }) => !/^(,|and)$/.test(words)) : -1;
  const list = terms[index];
  if (list?.sense === term.sense && list.objects[0]?.type === term.objects[0]?.type) {
    list.objects.push(...term.objects);
    terms.length = index + 1;
  } else terms.push(term);
}

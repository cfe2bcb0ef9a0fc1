// Step 5: where in a sentence its statement may be, between what leads up to it and what follows it.
import { type Clause, readClause } from "./clause.ts";
import { is, type Term, upTo, wordsOf } from "./terms.ts";

/** "Dear Acme, | registry notice: | a.example was deleted | for abuse | and can be restored" */
export interface Statement extends Clause {
  leadIn: Term[];
  title: Term[];
  clause: Term[];
  /** All that follows the clause: the tail, which is still about it, and then asides, which speak for themselves. */
  rest: Term[];
  tail: Term[];
  asides: Aside[];
  /** The clause or a payload names the objects. */
  isNamed: boolean;
}

/** Each may hold more doubt than the one before, and only a later kind ends an aside. */
const ASIDE_KINDS = ["explanation", "reason", "sequel"] as const;

export interface Aside {
  kind: (typeof ASIDE_KINDS)[number];
  terms: Term[];
}

export const MAX_CLAUSE_TERMS = 50;
const LEAD_IN = /^(?:as|at|on|in|per|dear|hello|hi|if|unless)\b/;
/** Besides marks and reasons, these can follow a whole clause: "deleted | with effect from 1 May". */
const FOLLOWS =
  /^(?:and|but|if|unless|by|with|for|on|at|in|as|under|until|effective|during|within|per|upon|resulting|to|from|using|via|through|along|together|pending|starting|ahead|before)(?: |$)/;
/** "and can be restored", ", no action is needed" */
const SEQUEL =
  /^(?:[,:(–—-]|and|but(?= (?:it |you )?can)) (?:and )?(?:no (?:further )?action|(?:(?:it|you|they|we|the [a-z]+) )?(?:will|can|cannot|may|must|should|needs?|requires?))\b/;
/** "and no longer resolves" */
const CONSEQUENCE = /^(?:[,:(–—-]|and) (?:and )?(?:it |they |the [a-z]+ )?(?:is )?no longer\b/;

/** Every reading of the sentence that means something, the fullest first. Whether one stands is not decided here. */
export function* statementsIn(sentence: Term[], implied: string | undefined): Generator<Statement> {
  const leadIn = leadInOf(sentence);
  const body = sentence.slice(leadIn.length);
  const head = upTo(body, (term) => is(term, "object"));
  const titleEnds = [head.findIndex((term) => is(term, "announcement")), head.findIndex(isColon)];
  for (const start of new Set([0, ...titleEnds.map((index) => index + 1)])) {
    for (let end = Math.min(body.length, start + MAX_CLAUSE_TERMS); end > start; end--) {
      const meaning = canEndBetween(body[end - 1], body[end]) && readClause(body.slice(start, end), implied);
      if (!meaning) continue;
      const [title, clause, rest] = [body.slice(0, start), body.slice(start, end), body.slice(end)];
      const isNamed = meaning.objects.length > 0 || implied !== undefined;
      yield { ...meaning, leadIn, title, clause, rest, isNamed, ...cutAsides(rest, meaning) };
    }
  }
}

export function isColon({ words }: Term): boolean {
  return /^[:–—-]$/.test(words);
}

/** "Due to non-payment, | …", "Due to a court order | the domain …" */
function leadInOf(sentence: Term[]): Term[] {
  const [first] = sentence;
  if (!is(first, "cause", "because") && !LEAD_IN.test(first?.words ?? "")) return [];
  const { length } = upTo(sentence, (term) => term.words === "," || is(term, "object"));
  if (sentence[length]?.words === ",") return sentence.slice(0, length + 1);
  const runsIn = is(first, "cause") && is(sentence[length - 1], "domain") && !is(sentence[length - 2], "preposition");
  return runsIn ? sentence.slice(0, length - 1) : [];
}

function canEndBetween(last: Term | undefined, next: Term | undefined): boolean {
  return !is(last, "be") && (!next || (is(next, "mark", "reason") && next.words !== ")") || FOLLOWS.test(next.words));
}

type Said = Pick<Clause, "type" | "senses">;

export function cutAsides(rest: Term[], said: Said): Pick<Statement, "tail" | "asides"> {
  const [tail, asides]: [Term[], Aside[]] = [[], []];
  const rank = (kind: Aside["kind"] | undefined): number => (kind ? ASIDE_KINDS.indexOf(kind) : -1);
  for (const [index, term] of rest.entries()) {
    const kind = asideAt([{ ...term, fillers: [] }, ...rest.slice(index + 1, index + 10)], said);
    if (kind && rank(kind) > rank(asides.at(-1)?.kind)) asides.push({ kind, terms: [] });
    (asides.at(-1)?.terms ?? tail).push(term);
  }
  return { tail, asides };
}

/** The kind of aside that begins with these terms. */
export function asideAt(terms: Term[], { type, senses }: Said): Aside["kind"] | undefined {
  const words = wordsOf(terms);
  // A threat is no less one for its way out: "will be deleted | unless it is renewed".
  const isThreat = senses.some((sense) => sense === "future" || sense === "scheduled" || sense === "expire");
  const isWayOut = isThreat && /^(?:unless|if (?:\S+ ){0,6}(?:not|no))\b/.test(words);
  if (isWayOut || is(terms[0], "advice") || SEQUEL.test(words)) return "sequel";
  if (is(terms[0], "reason")) return "reason";
  // "Renewal failed | : not enough credit", "suspended | pending a review"
  const isCause = /rejected$|failed$/.test(type) && /^(?:[:(–—-] \S+|, not enough|, no) \S/.test(words);
  const isUntil = is(terms[0], "pending") && (senses.includes("suspended") || senses.includes("locked"));
  return isCause || isUntil || CONSEQUENCE.test(words) ? "explanation" : undefined;
}

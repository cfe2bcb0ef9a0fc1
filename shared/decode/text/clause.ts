// Step 4: what a run of terms means. Its core gives the type, and must be understood whole. Its circumstances, such as
// "by Acme Ltd", may hold any word.
import type { ObjectReference } from "../../event/schema.ts";
import { isEventType } from "../../event/types.ts";
import { has, is, type Term, upTo, wordsOf } from "./terms.ts";
import type { Sense } from "./vocabulary/lexicon.ts";
import { meaningOf, UNDECIDED } from "./vocabulary/meanings.ts";
import { settle } from "./vocabulary/senses.ts";

export interface Clause {
  /** An event type, or `UNDECIDED`. */
  type: string;
  objects: ObjectReference[];
  senses: Sense[];
  core: Term[];
  /** Each begins with its preposition. */
  circumstances: Term[][];
  /** Who did it, and what is said in passing: "The registry has …", "a.example (ROID D1) was …" */
  inserted: Term[];
}

/** These say what they are about without an object: "Transfer requested." */
const SELF_EVIDENT = /transfer|renew|registrant_change|restore\.|deletion\.cancelled|dns_check|^account|^registry/;

/** `implied` is the kind of object that the payloads or an earlier statement name. */
export function readClause(terms: Term[], implied: string | undefined): Clause | undefined {
  const parts = partsOf(terms);
  const said = withoutAdjectives(parts.core.filter(hasMeaning));
  const named = said.flatMap(({ objects }) => objects);
  const kinds = new Set(named.map(({ type }) => type));
  for (const { role, sense } of said) if (role === "kind") kinds.add(sense.replace(/s$/, ""));
  if (implied) kinds.add(implied);
  const kind = kinds.has("domain") ? "domain" : [...kinds][0];
  const senses = settle(said.filter((term) => !is(term, "object", "kind")).map(({ sense }) => sense));
  if (kinds.size > 1) {
    // A host or contact beside a domain is a part of it. "Removed" without "from" is that part's own end.
    if (kind !== "domain" || kinds.size > 2 || (senses.includes("removed") && !has(terms, "from"))) return undefined;
    senses.push(has(said, "contacts") || (kinds.has("host") && !senses.includes("updated")) ? "detail" : "linked");
  }
  const meaning = meaningOf(senses) ?? "";
  const type = meaning.startsWith(".") ? (kind ?? "domain") + meaning : meaning;
  const isPossible = type === UNDECIDED || (isEventType(type) && suits(type, kind, senses));
  return isPossible ? { ...parts, type, senses, objects: named.filter((object) => object.type === kind) } : undefined;
}

function hasMeaning(term: Term): boolean {
  return !is(term, "label", "mark", "number", "have", "be");
}

function suits(type: string, kind: string | undefined, senses: Sense[]): boolean {
  if (!kind) return SELF_EVIDENT.test(type) || senses.includes("status");
  // A domain's password is its transfer code.
  return /^(account|registry)\./.test(type) ? !type.includes("password") : type.startsWith(kind);
}

function partsOf(terms: Term[]): Pick<Clause, "core" | "circumstances" | "inserted"> {
  const [core, circumstances, inserted]: [Term[], Term[][], Term[]] = [[], [], []];
  /** The circumstance that the next term may belong to. */
  let open: Term[] | undefined;
  for (const [index, term] of terms.entries()) {
    const [previous, next, last] = [terms[index - 1], terms[index + 1], core.findLast(hasMeaning)];
    if (is(previous, "object")) inserted.push(...insertionIn(terms.slice(index)));
    else if (!last && !open) inserted.push(...speakerIn(terms.slice(index)));
    if (inserted.includes(term)) continue;
    if (open && belongsTo(open, term)) open.push(term);
    else if (is(term, "of")) open = undefined;
    else if (!addsNothing(term, last, next)) {
      // "Below" is both: "below the minimum amount".
      const opens = is(term, "preposition") || (/(below|under|than)$/.test(term.words) && next?.fillers.length);
      open = opens ? [term] : undefined;
      if (open) circumstances.push(open);
      if (!is(term, "preposition")) core.push(term);
    }
  }
  return { core, circumstances, inserted };
}

/** "by order of the admin contact" and "to your account", but not "to the holder" */
function belongsTo([preposition]: Term[], term: Term): boolean {
  if (is(preposition, "by") && is(term, "of", "holder", "contact", "request", "email")) return true;
  return is(term, "unknown", "id", "number", "mark", "label", "actor", "registrar", "account");
}

/** "Name server" before its name, and the ids of "RO-17 Domain …" and "Invoice INV-17", but not of "X509 for …" */
function addsNothing(term: Term, last: Term | undefined, next: Term | undefined): boolean {
  if (!is(term, "id")) return /^name ?servers?$/.test(term.words) && is(next, "object");
  return last ? is(last, "action", "thing", "registrar", "low") : is(next, "domain") || next?.words === ":";
}

/** "Registrar 17 | has deleted a.example", but neither "Registrar 17 was suspended" nor "Registrar changed for …" */
function speakerIn(terms: Term[]): Term[] {
  // "System | auto-renewal executed"
  if (is(terms[0], "actor") && is(terms[1], "auto", "action", "lock")) return terms.slice(0, 1);
  const name = upTo(terms, (term) => !is(term, "party", "unknown", "id", "number"));
  const [verb, next] = terms.slice(name.length).filter((term) => term.words && !is(term, "have", "auto"));
  if (!is(verb, "verb", "future") || !next || is(next, "mark", "preposition", "be")) return [];
  if (is(name[0], "party") && name.length <= 2) return name;
  // An unknown name passes for a registrar's only here: "Acme Ltd | has requested the transfer".
  const isOfTransfer = has(terms, "transfer") && /^(\S+ (the|an?|your)|requests) /.test(wordsOf([verb as Term, next]));
  return isOfTransfer && name.length <= 4 && !/ly$| the /.test(wordsOf(name)) ? name : [];
}

/** Between a name and its verb: "(ROID D1)", "(registrant: Jo Smith)", ", which expired on 1 May," */
function insertionIn([opening, ...rest]: Term[]): Term[] {
  const isBracket = opening?.words === "(" && is(rest[0], "party", "reference", "id");
  const isRelative = opening?.words === "," && /^(which|(\w+ly )?\w+ed (by|to|on|for|with)) /.test(wordsOf(rest));
  const { length } = upTo(rest, (term) => term.words === (isBracket ? ")" : ",") || is(term, "object"));
  const isClosed = is(rest[length], "mark") && is(rest[length + 1], "have", "be", "verb", "state");
  return (isBracket || isRelative) && isClosed ? [opening, ...rest.slice(0, length + 1)] : [];
}

/** In "Expired domain a.example was deleted" and "We rejected the pending transfer", these only describe. */
function withoutAdjectives(terms: Term[]): Term[] {
  // In "Pending delete removed", "pending" is a part of what was removed.
  const isVerb = (term: Term): boolean =>
    is(term, "verb") && !is(term, "removed", "added", "lifted", "released", "disabled");
  return terms.filter((term, index) => {
    const [next, afterNext] = terms.slice(index + 1);
    if (is(term, "pending", "requested", "scheduled")) {
      const describes = is(is(next, "kind") ? afterNext : next, "action", "application");
      return !describes || !terms.toSpliced(index, 2).some(isVerb);
    }
    const describes = is(term, "created", "expired", "deleted", "suspended", "locked") && is(next, "kind", "object");
    return !describes || !terms.slice(index + 2).some(isVerb);
  });
}

// Step 6: whether a statement stands. A wrong type is worse than none, so any one objection is enough.
import { type Aside, asideAt, cutAsides, isColon, type Statement } from "./statement.ts";
import { has, is, type Term, upTo, wordsOf } from "./terms.ts";
import type { Doubt } from "./vocabulary/doubts.ts";

/** How to find the term that objects, and what is then said of it. */
const OBJECTIONS: [find: (statement: Statement) => Term | undefined, says: string][] = [
  [doubt, "puts it in doubt"],
  [deniedInSentence, "denies it"],
  [question, "makes it a question"],
  [generality, "makes it a general rule"],
  [titleAsSubject, "may be what it is about"],
  [labelAsSubject, "may be what it is about"],
  [otherObject, "is another object"],
  [laterVerb, "may be the sentence's own verb"],
  [strangeCircumstance, "may change its meaning"],
];

/** Why the statement does not stand in its own sentence. */
export function objectionTo(statement: Statement): string | undefined {
  return OBJECTIONS.map(([find, says]) => objection(find(statement), says)).find(Boolean);
}

/** "If you believe this is a mistake, contact us" takes nothing back, and nor does "Any questions?". */
const ADVICE = /^(?:if|should) you (?:believe|think|feel|(?:have )?already|did not)\b/;
const EVENTFUL = /(?:^| )(?:transfer|renew|delet|expir|restor|suspen|regist(?:ered|ration)|creat|updat|purg)[^.]*$/;

/** Why it does not stand between these sentences, which state nothing that is understood. */
export function objectionAround({ type }: Statement, before: Term[][], after: Term[][]): string | undefined {
  const others = [...before, ...after.filter((terms) => !ADVICE.test(wordsOf(terms)))];
  const said = others.flatMap((terms) => (has(terms, "object") ? terms : terms.filter(({ words }) => words !== "?")));
  const earlier = before.filter((terms) => !isTopic(terms)).flat();
  const earlierEvent = earlier.find(({ words }) => EVENTFUL.test(words));
  return (
    objection(doubtIn(said, ["retraction"]) ?? doubtIn(earlier, ["condition"]), "puts it in doubt") ??
    objection(denial(type, others.flatMap(beforeReason)), "denies it") ??
    objection(earlierEvent, "tells of another event first")
  );
}

/** Whether a registry's wording stands with what its stars took: dates and reasons, but no "not" or "unless". */
export function wordingStands(type: string, sentences: Term[][]): boolean {
  const [first = []] = sentences;
  const own = beforeReason(first);
  return !(
    doubtIn(own, /rejected|cancelled|failed|requested|message/.test(type) ? UNSAID : ANY) ??
    doubtInAsides(cutAsides(first.slice(own.length), { type, senses: [] }).asides) ??
    doubtIn(sentences.flat(), ["retraction"]) ??
    denial(type, sentences.flatMap(beforeReason))
  );
}

/** Where in the text a sentence stops being certain: at its reason, or at once if it is in doubt before that. */
export function certainEnd(sentence: Term[]): number | undefined {
  const own = upTo(sentence, (term) => term !== sentence[0] && is(term, "reason"));
  return doubtIn(own, UNSAID) ? 0 : sentence[own.length]?.at;
}

function objection(term: Term | undefined, says: string): string | undefined {
  return term && `"${term.words}" ${says}`;
}

const UNSURE: Doubt[] = ["retraction", "condition", "hedge"];
const UNSAID: Doubt[] = [...UNSURE, "negation"];
const ANY: Doubt[] = [...UNSAID, "reversal"];
/** A reason may be negative and unsure of itself ("because it appears to be unused"), a sequel conditional too. */
const NOT_IN_ASIDE: Record<Aside["kind"], Doubt[]> = {
  explanation: UNSURE,
  reason: ["retraction", "condition"],
  sequel: ["retraction"],
};

/** Each part of a sentence has the kinds of doubt that it must be free of. The core has only known phrases. */
function doubt(statement: Statement): Term | undefined {
  const { leadIn, title, inserted, circumstances, tail, asides } = statement;
  return (
    doubtIn(leadIn, asideAt(leadIn, statement) === "sequel" ? NOT_IN_ASIDE.sequel : UNSURE) ??
    doubtIn(title, [...ANY, "quoting"]) ??
    doubtIn([...inserted, ...circumstances.flat()], UNSAID) ??
    doubtIn(tail, ANY) ??
    doubtInAsides(asides)
  );
}

/** A few words after the last comma are about the statement again: "…, we believe". */
function doubtInAsides(asides: Aside[]): Term | undefined {
  const ending = asides.at(-1)?.terms.slice(1).slice(-4) ?? [];
  const afterthought = ending.slice(upTo(ending, ({ words }) => words === ",").length);
  return (
    asides.map(({ kind, terms }) => doubtIn(terms, NOT_IN_ASIDE[kind])).find(Boolean) ??
    doubtIn(afterthought, ["hedge"])
  );
}

function deniedInSentence({ type, leadIn, title, clause, rest }: Statement): Term | undefined {
  // "Completed after 5 days with errors" gives no reason.
  const own = upTo(rest, (term) => is(term, "reason") && term.words !== "after");
  return denial(type, [...leadIn, ...title, ...clause, ...own]);
}

/** "Domain deleted: 0", "… completed with code 2104". Bad news stands with an error, and an amount may be 0. */
function denial(type: string, terms: Term[]): Term | undefined {
  if (/^account|notice$|bounced$|message$/.test(type)) return undefined;
  return doubtIn(terms, /rejected$|failed$|broken$/.test(type) ? ["denial"] : ["denial", "failure"]);
}

/** Of a phrase such as "with errors", the word that says most. */
function doubtIn(terms: Term[], kinds: Doubt[]): Term | undefined {
  const found = terms.filter(({ doubts }) => doubts.some((kind) => kinds.includes(kind)));
  return found.find((term) => !is(term, "mark", "preposition")) ?? found[0];
}

/** Without its mark: "Has a.example been deleted" */
function question({ clause }: Statement): Term | undefined {
  const isInverted = is(clause[1], "object", "kind") || /^\w+ (the|your|this) /.test(wordsOf(clause));
  return isInverted && /^(has|have|was|were|is|are|will) /.test(wordsOf(clause)) ? clause[0] : undefined;
}

/** "Domains are deleted after 30 days", "Expired domains will be deleted" */
function generality({ type, isNamed, core }: Statement): Term | undefined {
  if (isNamed || type.startsWith("account.")) return undefined;
  const isForecast = /deletion|expiring/.test(type);
  return core.find((term) => term.words === "are" || (isForecast && is(term, "domains", "contacts")));
}

/** "SSL certificate: a.example has expired", but not "Registry notice: …" or "Acme: domain a.example has expired" */
function titleAsSubject({ title, core }: Statement): Term | undefined {
  const last = title.findLast((term) => !is(term, "mark"));
  const isNeutral =
    is(last, "announcement", "notice", "actor", "number", "id") || /nic$|^status$/.test(last?.words ?? "");
  const hasOwnSubject = has(core, "kind", "transfer", "trade", "balance", "password");
  return isNeutral || hasOwnSubject || isTopic(title) ? undefined : last;
}

/** "The reminder for a.example was deleted", but not "The transfer command for a.example was rejected" */
function labelAsSubject({ type, core, clause }: Statement): Term | undefined {
  return core.find((term, index) => {
    const isOfAction = is(term, "procedure") && is(core[index - 1], "action");
    if (!is(term, "label") || isOfAction || type === "account.balance_low") return false;
    const rest = upTo(clause.slice(clause.indexOf(term) + 1), isColon);
    if (is(rest[0], "for", "of")) return has(rest, "verb", "be", "have", "expire");
    return /^(?:is|was|has|will|expires)\b/.test(wordsOf(rest));
  });
}

/** "a.example was renewed and b.example deleted", "Domain expired: the certificate of a.example" */
function otherObject({ type, isNamed, objects, rest: all }: Statement): Term | undefined {
  const rest = beforeReason(all);
  const next = rest.find((term) => !is(term, "mark", "kind", "number"));
  const namesFollow = is(rest[0], "mark") && is(next, "object");
  if (!isNamed && !namesFollow && !type.startsWith("account.")) return rest.find((term) => is(term, "object"));
  const ids = new Set(objects.map(({ id }) => id));
  return rest.find((term) => term.objects.some((other) => other.type === objects[0]?.type && !ids.has(other.id)));
}

const FINITE =
  /^(?:has|have|is|are|was|were|will|did|does|expire[ds]|approved|completed|deleted|closed|timed|ended|lapsed|stopped)\b/;

/** It shows that the clause was only the subject: "The request to transfer a.example | to Acme has expired". */
function laterVerb({ core, circumstances, rest, tail, asides }: Statement): Term | undefined {
  const isHeadline = !has(core, "verb", "low");
  const inRest = beforeReason(rest).find((term, index) => {
    const previous = rest[index - 1];
    // "Transfer request | (17) has expired", "Transfer request | : expired"
    const resumes = previous?.words === ")" || (index > 1 && rest[0]?.words === "," && previous?.words === ",");
    if (resumes) return is(term, "have", "be", "verb");
    return isHeadline && FINITE.test(term.words) && (is(term, "verb") || is(previous, "object"));
  });
  // "The transfer requested | due to a dispute was cancelled"
  const cause = asides.find(({ terms }) => is(terms[0], "cause"))?.terms ?? [];
  const inCause = cause.find(
    (term, index) => is(cause[index - 1], "be") && is(term, "cancelled", "rejected", "withdrawn", "lifted"),
  );
  const inCircumstance = [...circumstances.flat(), ...circumstanceOf(tail)].find(({ words }) => FINITE.test(words));
  return inCircumstance ?? inRest ?? inCause;
}

/** Of these, "to" or "from" can be said: "transferred to Acme", but not "removed from the watch list". */
const MOVES = /transfer|registrant_change|renewed|restored|^registry|detail|linked|status|lock\b|holder|pending\b/;

function strangeCircumstance({ type, senses, isNamed, core, circumstances, tail }: Statement): Term | undefined {
  if (type.startsWith("account.")) return undefined;
  const mayMove = MOVES.test([type, ...senses].join(" "));
  const last = circumstanceOf(tail);
  // "Renewal for hosting of a.example failed"
  const inClause = circumstances.find((terms) => {
    if (is(terms[0], "for")) return has(terms, "unknown");
    return is(terms[0], "to", "from") && !mayMove && (has(terms, "unknown", "id") || /deleted|created/.test(type));
  });
  // "Transfer requested | for a certificate"
  const isForOther = last[0]?.words === "for" && !isNamed && !has(core, "domain");
  if (inClause || isForOther || (is(last[0], "to", "from") && !mayMove)) return (inClause ?? last)[0];
  // "registered | for the auction", "registered | with another registrar"
  const isCreation = type.endsWith(".created");
  return last.find(
    (term) => is(term, "elsewhere", "cancellation") || (isCreation && /other|different/.test(term.words)),
  );
}

/** A tail up to its first break: "for abuse" in "for abuse (case 17)". */
function circumstanceOf(tail: Term[]): Term[] {
  return upTo(tail, (term) => is(term, "mark") || /^(and|but)\b/.test(term.words));
}

function beforeReason(terms: Term[]): Term[] {
  return upTo(terms, (term) => is(term, "reason"));
}

/** Words that only announce what follows: "Domain expiry notice", "Transfer of a.example" */
function isTopic(terms: Term[]): boolean {
  return terms.every((term) => is(term, "kind", "action", "auto", "label", "preposition", "sign"));
}

// The phrases that can keep a text from meaning what it seems to. `standing.ts` says where each kind does.
import { Phrases } from "./phrases.ts";

const BY_KIND = {
  // "Domain not deleted", "The domain can be deleted"
  negation: "not, no, never, neither, nor, none, nobody, nothing, cannot, without, who, could, should, must, can",
  // "… if the holder agrees"
  condition:
    "if, unless, whether, provided, providing, assuming, suppose, supposing, supposed, subject to, in case, once, " +
    "in the event, as soon as, as long as, when, whenever, otherwise, except, depending, would, on condition, " +
    "conditional, conditionally, in principle, in part, (on|upon) (payment|receipt|approval|confirmation)",
  // "… may have been deleted", "…, according to the customer"
  hedge:
    "may, might, possible, possibly, probable, probably, presumably, likely, unlikely, apparently, alleged, " +
    "allegedly, reportedly, supposedly, seem, seems, seemed, seemingly, appear, appears, claims, claimed, believe, " +
    "believes, think, thinks, guess, expect, expects, expected, say, says, said, according to, rumor, rumour, " +
    "rumored, rumoured, unverified, uncertain, unclear, almost, nearly, hopefully, to be confirmed, tbc, hope, " +
    "suspect, assume, doubt, as far as, in theory, potentially, provisional, provisionally, tentative, " +
    "tentatively, partial, partially, not sure, we hear",
  // "… Please disregard this message.", "… This is only a test."
  retraction:
    "ignore, disregard, mistake, mistaken, mistakenly, in error, erroneous, erroneously, untrue, false, or not, " +
    "(incorrect|incorrectly) sent, not (true|correct|the case|confirmed|really|happen|happened), maybe, perhaps, " +
    "unconfirmed, is (wrong|incorrect), (a|only|just) test, test (message|only|notification), example, sample, " +
    "template, simulated, simulation, dry run, reverted, reversed, undone, rolled back, retracted, retraction, ?",
  // "Domain deleted and restored", "Transfer approved, pending review", "Domain deleted, or renewed"
  reversal:
    "but, however, although, though, yet, pending, awaiting, restored, reinstated, cancelled, canceled, rejected, " +
    "denied, refused, declined, withdrawn, revoked, aborted, failed, failure, unsuccessful, unsuccessfully, error, " +
    "lifted, test, ({comma}|{mark}) or",
  // "The reseller wrote: …"
  quoting: "wrote, writes, quote, quoted, subject, re, fwd, draft, question, query, claim, complaint, ticket, preview",
  // "Domain deleted: 0", "0 domains deleted", "Result: N"
  denial: "0, {mark} (n|nok|ko|null|nil|n/a), (result|outcome|success|successful) ({mark}|) (n|no|nok|ko|none|off)",
  // "… completed with errors", "… with code 2104", "Status: failed"
  failure:
    "{failure}, (code|rc|result|status|response) ({mark}|is|was|) ({code}|fail|failed|failure|error|unsuccessful), " +
    "error (code|) ({mark}|) ({number}|{code}), " +
    "(with|{mark}|{comma}) ({number}|some|an|a|several|) (error|errors|failures|faults|problem|problems|issues)",
  // They only look like one of the above.
  harmless:
    "pending (delete|deletion|purge|release) (period|phase|stage|state|status), " +
    "would like to (inform|notify|advise|remind|tell|let), (0|{failure}) ({unit}|day|days|errors), " +
    "({mark}|{comma}|) (errors|error|error code|code|rc) ({mark}|) 0, " +
    "(fee|price|cost|amount) ({mark}|) (0|{failure}), request {failure}, " +
    "(id|ref|number|ticket|case|order|registrar|iana) ({mark}|) {failure}",
};

export type Doubt = keyof typeof BY_KIND;
export const DOUBTS: Phrases<Doubt> = new Phrases(BY_KIND);

/** RFC 5730's codes for "pending" and for failures (section 3), but for those that could be a year. Also "E17". */
const FAILURE = /^(?:1001|2[1-5]0\d|-1|e(?:rr)?-?\d+)$/;
/** Those, and HTTP's. */
const CODE = /^(?:200\d|[45]\d\d)$/;

/** A number or an id as the table writes it. */
export function keyOfValue(word: string): string {
  if (FAILURE.test(word)) return "{failure}";
  if (CODE.test(word)) return "{code}";
  return word === "0" ? word : "{number}";
}

/** Such a word is never a name, even in capitals. */
export function isDoubtful(word: string): boolean {
  const { key } = DOUBTS.at([word], 0);
  return key === "negation" || key === "condition" || key === "hedge" || key === "retraction";
}

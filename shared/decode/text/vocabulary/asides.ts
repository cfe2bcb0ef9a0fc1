// The phrases that stand around a statement's meaning. `phrases.ts` shows how to write one.

/** All but "of" begin a circumstance, such as "by the registry". */
export const PREPOSITIONS = {
  by:
    "by, (at|on|upon) (the|) request of, on behalf of, via, through, (owned|held|managed|sponsored) by, " +
    "belonging to, of registrar, at (the|your|its) (holder|registrant|registrar|owner|customer|reseller|own|) request",
  to: "to, into",
  from: "from",
  for:
    "for, on, at, in, with, until, till, as of, effective, per, regarding, against, about, concerning, " +
    "in (our|the) ({number}|) (registry|) (registry|register|database|system|systems|records)",
  of: "of",
};

/** They add nothing to a headline ("Transfer notice"), but can be a subject ("The notice for it was deleted"). */
export const LABELS = {
  notice: "notification, notice, message, alert, warning, reminder, info, event",
  reference:
    "note, result, outcome, id, roid, number, ref, reference, " +
    "(minimum|warning|notification|configured|) (threshold|limit|level) (set|)",
  procedure: "operation, command, transaction, action",
};

/** What follows them may well be negative: "… because it was not paid". */
export const REASONS = {
  cause: "due to, because of, owing to, following, pursuant to, as a result of",
  because:
    "because, since, after, reason, caused by, on account of, on the grounds, based on, in response to, " +
    "as (a consequence of|part of|per|requested|it|the|there|they|no), {comma} as, until (the|you|your|it), " +
    "while (the|we|it), in (line|accordance|compliance) with, " +
    "for (non-payment|non-renewal|failure|failing|failed|not|lack|violating|violation|violations|breach|breaching), " +
    "so (it|you|that|the|we), without (a|) (refund|notice|charge), (in order|) to (prevent|avoid|protect|comply), " +
    "according to (the|our) (registry|abuse|dispute|registration|) (policy|rules|terms)",
  advice: "please, kindly",
};

export const OTHERS = {
  have: "has, have, had",
  be: "is, are, was, were, be, been",
  announcement:
    "(inform|informing|notify|notifying|advise|advising|remind|reminding|tell|telling) you (that|), " +
    "let you know (that|)",
  // Places to which a domain can go without being transferred, deleted or changed
  elsewhere: "auction, quarantine, zone, queue, list, mistake, someone, somebody, (in|by) error, watchlist, cache",
  // They are in no meaning, and keep their words from one: "Your balance was low" may be over by now
  formerly:
    "(was|were|had been) (still|too|very|) (low|below|under|negative|insufficient|pending|on hold|in progress), " +
    "(was|were|had been) (running|expiring|being|due|going to|about to|to be), " +
    "(is|are) (currently|) registered (until|till|with|by), (was|were) (created|registered) in {number}, be not",
  // Words that add nothing
  filler:
    "the, a, an, your, our, its, it, this, these, now, just, today, yesterday, prepaid, " +
    "without (being renewed|renewal), successfully, new, also, there, got, congratulations, pending investigation, " +
    "first, second, consecutive, one, two, three, five, ten, hereby, recently, officially, temporarily, " +
    "administratively, forcibly, finally, fully, duly, critically, remaining, current, approximately, fyi, name, " +
    "very, too, getting, currently, manually, immediately, attention, important, urgent, epp, unused, unlinked, " +
    "orphan, orphaned, unassociated, inbound, outbound, incoming, outgoing, away, foreign, server, client, year, " +
    "years, month, months, day, days, utc, gmt, dear (registrar|customer|partner|client), " +
    "(please|kindly) (note|be advised|be informed|be aware) (that|), his, her, their, again, earlier, overnight, " +
    "correctly, properly, formally, completely, promptly, mandatory, below listed, listed below, above mentioned, " +
    "mentioned, object, week, weeks, hour, hours, cet, cest, am, pm, (we|this is to|we can) confirm that, " +
    "be (advised|aware|informed) (that|), " +
    "this is (a|an) (automatic|automated|friendly|courtesy|) (reminder|notice|notification|message) that, " +
    "for your information, good news, minimum, configured, defined, agreed, specified, ago, sorry, " +
    "(limit|threshold|level) you (have|) (set|configured|chose), one-year, two-year, annual, yearly, " +
    "action (required|needed), rgp, final, " +
    "and (all|) (its|the) (subordinate|associated|linked|) (hosts|contacts|host objects), " +
    "another {number} (year|years|month|months), last night, this morning, unfortunately, regrettably, " +
    "take (place|effect), then, subsequently, therefore, consequently, accordingly, thus, heads up, named, called, " +
    "the following, from (our|the) ({number}|) (registry|) (registry|register|database|system|systems|records), " +
    "(was not|has not been) renewed and",
};

// The phrases for what happened and how it stands, by their sense. `phrases.ts` shows how to write one.

/** What was done to an object, or to a request. */
export const VERBS = {
  created:
    "created, registered, allocated (to you|), provisioned, set up, added to the (registry|register|database), " +
    "thank you for registering",
  updated:
    "updated, modified, amended, edited, altered, corrected, adjusted, reset, regenerated, " +
    "(made|applied) (a|) (change|changes) to, (change|changes) (were|was|has been|have been) made",
  changed: "changed, replaced",
  deleted:
    "deleted, (entered|entering|in|moved to|moved into|placed in) (the|) redemption (grace|) (period|), quarantined, " +
    "(placed|put) in quarantine, erased, garbage collected, deregistered, de-registered, destroyed, " +
    "(moved|sent) (to|into) quarantine, entered quarantine, no longer exists, ceased to exist, " +
    "(gone|went|fallen|put|now) (in|into) (the|) redemption (grace|) (period|)",
  terminated: "terminated",
  removed: "removed",
  purged:
    "purged, dropped, permanently (deleted|removed), (deleted|removed) permanently, " +
    "(finally|definitively|irrevocably) (deleted|removed)",
  renewed: "renewed, extended, prolonged, thank you for renewing",
  transferred:
    "(transferred|transfered) (out|out of|), (added to|removed from) your portfolio, left your (account|portfolio), " +
    "moved to (another|a new|a different) registrar, now under your (management|sponsorship), " +
    "now (sponsored|managed) by (you|another registrar), " +
    "you are (now|no longer) the (sponsor|registrar|sponsoring registrar|registrar of record), " +
    "has a new (registrar|sponsor), has (changed|switched) (its|) (registrar|sponsor), lost to another registrar, " +
    "now belongs to registrar, moved to registrar, left your (management|sponsorship), moved to (us|you), " +
    "handed over to registrar",
  traded:
    "traded, (transferred|changed) to (a|the|) (registrant|holder|owner) ({id}|), " +
    "changed (hands|owner|owners|ownership), has a new (registrant|holder|owner)",
  restored:
    "restored, undeleted, redeemed, restored from (the|) (redemption|quarantine) (period|), reinstated, " +
    "(recovered|reinstated) from (the|) (redemption|quarantine) (period|)",
  expired:
    "expired, lapsed, (reached|passed) its (expiry|expiration) date, " +
    "(past|beyond) (its|the) (expiry|expiration) (date|), " +
    "reached the end of its (term|registration period|registration), already expired",
  suspended: "suspended, taken (down|offline), (placed|put|) under suspension",
  locked:
    "locked, unlocked, blocked, unblocked, frozen, unfrozen, unsuspended, reactivated, on hold, " +
    "(placed|put|set|) on (server|client|) hold, (taken|) off hold, (removed|released) from (server|client|) hold, " +
    "no longer (locked|blocked|suspended|on hold), transfer (locked|unlocked), " +
    "(locked|unlocked) (for|against) (transfer|transfers|updates|changes), active again",
  deactivated: "deactivated",
  activated: "activated",
  added: "added, entered, put, imposed, set, applied, placed, assigned, enabled, now has, saved",
  lifted: "lifted, cleared, unset",
  disabled: "disabled",
  released: "released",
  generated: "generated",
  requested:
    "requested, submitted, made, filed, (asked|wants|wishes) to, lodged, raised, asked for, applied for (the|a|an), " +
    "selected for, requesting, requests (the|a), requests to, (asks|intends|would like) to, is requesting",
  started: "initiated, started, begun, opened, commenced, began, launched, triggered, initiating",
  received: "received",
  approved:
    "approved, accepted, granted, acked, authorized, authorised, auto-approved, auto acknowledged, auto-acknowledged",
  confirmed: "confirmed",
  done:
    "completed, complete, successful, succeeded, success, processed, executed, finished, done, registry initiated, " +
    "ended successfully, carried out, performed, finalized, finalised, went through, gone through, concluded, " +
    "effected, fulfilled, (taken|took) (place|effect), now effective, occurred",
  passed: "passed",
  rejected: "rejected, denied, declined, refused, nacked, disapproved, turned down, dismissed",
  failed:
    "failed, failure, unsuccessful, unable to, we (were|are) unable to, could not, was not possible, " +
    "(ended|completed) unsuccessfully, not successful, did not succeed, could not be (completed|processed), " +
    "did not (pass|go through), (found|reported|detected) (errors|problems), " +
    "could not be (performed|executed|carried out|done), (registry|system) (was|is|has been) unable to",
  cancelled: "cancelled, canceled",
  withdrawn:
    "withdrawn, aborted, stopped, revoked, called off, withdrew, abandoned, annulled, rescinded, halted, discontinued",
};

export const STATES = {
  pending:
    "(still|) pending, (still|) in progress, being processed, being, awaiting, awaits, waiting for, underway, " +
    "under way, ongoing, in process, under review",
  unapproved:
    "(pending|awaiting|waiting for|awaits|requires|needs) (your|) (approval|confirmation|response|decision|authorization|authorisation), " +
    "(needs|requires|awaits|awaiting) your (action|attention)",
  required: "required, requires, needed, needs, necessary, (must|needs to|has to|have to) (be|complete|undergo)",
  scheduled: "scheduled, planned, (marked|flagged|queued|due) for, slated, (slated|earmarked|tagged) for",
  unscheduled:
    "no longer (be|) deleted, will no longer be deleted, no longer (scheduled|marked|flagged|queued) for deletion, " +
    "no longer pending (delete|deletion), no longer (scheduled|marked|flagged|queued) for (removal|cancellation)",
  future:
    "will, shall, to be, soon, shortly, tomorrow, upcoming, nears, nearing, impending, approaching, " +
    "next (week|month), (only|) {number} (day|days|week|weeks) (left|remain|remaining|) (until|before), imminent, " +
    "next (year|{number}), " +
    "(in|within) (less than|about|the next|) ({number}|a|one|two|three|five|seven|ten|thirty|sixty) (day|days|hour|hours|week|weeks|month|months), " +
    "(going|about|set) to, due to be",
  expire:
    "expire, expires, expiring, runs out, (up|due) for renewal, (close|near) to (its|) (expiry|expiration) (date|), " +
    "lapse, lapses, (expiry|expiration) (warning|reminder), " +
    "(will|shall|about to|soon) reach its (expiry|expiration) (date|), reaches its (expiry|expiration) (date|), " +
    "will be expired, {number} (day|days) (to|until|before) (expiry|expiration), due to expire",
  ended: "ended, (come|came) to an end",
  ends: "end, ends, ending",
  auto: "auto, automatic, automatically",
  available:
    "and (is|) (now|) available for (re-registration|registration), and (is|) (now|) available (again|), " +
    "and (is|) (now|) available to (the public|register|anyone)",
  inactive: "but (is|it is|) not (yet|) (activated|active|delegated|published)",
  verified: "verified, validated",
  reported: "reported, detected, complaint",
  ok: "ok",
  error: "(error|errors) (while|during|)",
  bounced: "bounced, undeliverable, could not be delivered, undelivered, bounce",
  due: "due, overdue, unpaid, issued, credited, paid",
  booked: "debited, charged",
  ready: "available, ready, attached, sent",
  low:
    "(you are|) low (on|), insufficient, non-sufficient, not sufficient, not enough, " +
    "(almost|nearly|) (exhausted|depleted|used up), negative, (running|run|ran) (out|low) (of|on|), out of, " +
    "(fallen|fell|dropped|) (below|under), less than, lower than, " +
    "(minimum|warning|notification|) (threshold|level) (has been|was|is|) reached, " +
    "reached (the|your|its) (minimum|warning|notification|) (threshold|level), " +
    "(gone|went|sunk|dipped|falls|drops) (below|under), (close|near) to (zero|the limit|your limit|its limit), " +
    "(too|) short, (lack|shortage) of, empty, overdrawn, beneath, critical, (reached|hit|at) zero, " +
    "(threshold|limit) (has been|was|is|) (breached|crossed|hit), (fallen|fell|dropped|down) to",
};

/** Phrases that have several senses at once. */
export const COMPOUNDS = {
  "requested to": "requested to",
  "failed to": "failed to",
  "added by": "(placed|put) under",
  "payment done": "funds (have been|were) (added|received|credited)",
  "request trade": "(request|application|order) to change (the|) (registrant|holder|owner|ownership)",
  "detail changed": "has (a|) new (ip|) (address|addresses|nameservers|name servers), renamed",
  "abuse reported": "(abuse|phishing|malware|spam) (report|notice|notification|alert)",
  "requested transfer": "requests transfer, applied for transfer, transfer (was|has been|) applied for",
  "email bounced": "(e-mail|email|mail) delivery (has|) (failed|failure)",
  "auto renew": "autorenew, autorenewal",
  "auto renewed": "autorenewed, (entered|in) (the|its|) auto (renew|renewal) (grace|) period",
  "auto deleted": "autodeleted",
  "auto delete": "autodelete, autodeletion",
  "account booked": "account (has been|was) credited",
  "pending transfer":
    "(awaiting|waiting for|awaits) transfer (approval|confirmation), " +
    "approve or (reject|deny|decline) (the|this|) (pending|) transfer",
  "balance low":
    "deposit is (running|too|) low, credit limit (has been|was|is|) (reached|exceeded), " +
    "(reached|exceeded) (your|the|its) credit limit, " +
    "(approaching|nearing|near|close to|over) (your|the|its) credit limit, " +
    "no (funds|credit|money) (left|remaining|available), " +
    "(reached|hit|crossed) (the|your|its) low (balance|credit) (threshold|limit|level|mark), " +
    "deposit (has|) (fallen|fell|dropped|is) (below|under)",
  "request create": "(request|application|order) to (register|create)",
  "request restore": "(request|application|order) to restore",
  "request update": "(request|application|order) to (update|modify)",
  "request renew": "(request|application|order) to renew",
  "request delete": "(request|application|order) to delete",
  "failed renewed cause": "not (been|) (auto|automatically|) renewed (because|due to|owing to|for lack)",
};

// The senses that depend on the others of their clause.
import type { Sense } from "./lexicon.ts";

/** The first choice that has one of its `beside` in the clause counts. One without any always does. */
type Choice = [means: Sense, ...beside: Sense[]];

/** What a registration can undergo as the domain itself. */
const FATES: Sense[] = ["expire", "expired", "expiry", "ended", "ends", "renew", "renewed", "deleted", "cancelled"];
const OF_ACCOUNT: Choice = ["filler", "balance", "password", "payment"];

const CHOICES: { [Said in Sense]?: Choice[] } = {
  // "The registration of a.example has expired", "Registration completed"
  registration: [["filler", ...FATES, "suspended", "restored", "transferred", "updated"], ["create"]],
  // "The registration has ended", "The suspension has ended", "The verification has ended"
  ended: [
    ["expired", "registration"],
    ["lifted", "suspension", "lock"],
    ["done", "verification"],
  ],
  ends: [["expire", "registration"]],
  // A headline that its statement repeats: "Domain suspension: a.example was suspended"
  suspension: [["filler", "suspended"]],
  expiry: [["filler", "expire", "expired"]],
  renew: [["filler", "renewed"]],
  // "The expiry date was extended", "The expiry date was changed"
  deadline: [["expiry", "future", "renewed"], ["filler", "passed"], ["detail"]],
  // "The expiry date has passed", "DNS check passed"
  passed: [["expired", "deadline"], ["done"]],
  // "Deletion started", "Transfer started"
  started: [["added", "delete"], ["requested"]],
  // "Transfer awaiting approval". A deletion that awaits it is not yet scheduled.
  unapproved: [["requested", "delete"], ["pending"]],
  // "Transfer terminated", "Domain terminated"
  terminated: [["cancelled", "transfer", "trade"], ["deleted"]],
  // "Hold disabled", "Domain disabled"
  disabled: [
    ["lifted", "lock", "detail", "suspension", "delete", "auto", "renew", "transfer", "status"],
    ["suspended"],
  ],
  // "A new auth code was generated", "Invoice generated"
  generated: [["updated", "detail"], ["due"]],
  // "Transfer withdrawn". A cancelled domain is deleted, but a stopped or withdrawn one may not be.
  withdrawn: [["cancelled", "transfer", "trade", "delete", "suspension", "verification"]],
  // "Transfer cancellation", "Cancellation of a.example completed"
  cancellation: [["cancellation", "transfer", "trade", "delete", "renew", "update", "request"], ["delete"]],
  // "The transfer of a.example to the new registrant"
  successor: [["filler", "transfer", "transferred", "trade", "traded"], ["holder"]],
  transfer: [["trade", "successor"]],
  transferred: [["traded", "successor"]],
  // "Hold released". "Domain released" is a transfer at one registry and a deletion at another.
  released: [["purged", "available"], ["lifted"]],
  available: [["filler", "released", "purged", "deleted", "removed"]],
  // "Registry lock deactivated", "Domain deactivated"
  activated: [["added", "lock", "detail"], ["locked"]],
  deactivated: [["lifted", "lock", "detail"], ["suspended"]],
  // "Registered, but not activated", "The attempt to renew failed", "Below the required minimum"
  inactive: [["filler", "created"]],
  attempt: [["filler", "failed"]],
  required: [["filler", "low"]],
  // "Changed from ok to serverHold", "Zone check OK"
  ok: [["filler", "status", "detail"], ["done"]],
  // "Your account is out of funds", "You have a low balance"
  account: [OF_ACCOUNT],
  registrar: [OF_ACCOUNT],
  actor: [[...OF_ACCOUNT, "bill"]],
  // "E-mail bounced", "E-mail changed"
  email: [["email", "bounced"], ["detail"]],
};

/** Each sense as it is meant here, without those that add nothing. */
export function settle(senses: Sense[]): Sense[] {
  const fits = ([, ...beside]: Choice): boolean => !beside.length || beside.some((other) => senses.includes(other));
  return senses.map((sense) => CHOICES[sense]?.find(fits)?.[0] ?? sense).filter((sense) => sense !== "filler");
}

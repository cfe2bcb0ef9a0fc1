// What the senses of a clause mean together, in any order. Senses that are in no row mean nothing certain.
import { expand } from "./phrases.ts";

/** It has not been decided yet, and no type says so. */
export const UNDECIDED = "undecided";

/** Sets of senses, written like phrases, and their type. One that begins with a dot takes the object's kind. */
export const MEANINGS: [senses: string, type: string][] = [
  // "Domain a.example registration successful"
  ["created (done|), create (request|) (done|approved|confirmed), create confirmation", ".created"],
  // "Host ns1.a.example was added"
  ["added", "host.created"],
  // "Contact C-1 was modified", "Domain update completed"
  ["(updated|changed) (auto|done|), update (request|) done, update (requested|) added", ".updated"],
  // "Name servers of a.example were changed", "DS record added to a.example", "Status change"
  ["detail (updated|changed|added|removed|lifted), detail update (done|)", ".updated"],
  // "Contact C-1 was removed from a.example". Its being updated or deleted is no change to the domain.
  ["linked (changed|added|removed), linked detail changed", ".updated"],
  // "a.example was unlocked", "Hold lifted", "Status serverHold was set"
  ["locked (auto|status|), (lock|status|lock status) (detail|) (added|removed|lifted)", ".updated"],
  ["status (detail|) (updated|changed|update), suspension (lifted|removed|cancelled)", ".updated"],
  // "a.example was deleted", "Delete completed"
  ["(deleted|removed) (done|), delete (request|) done, delete (confirmation|completion), cancelled", ".deleted"],
  ["auto (deleted|removed), auto delete done", ".auto_deleted"],
  ["purged (auto|), purge done", ".purged"],
  // "a.example will be deleted on 1 May", "Force delete set", "Pending delete"
  [
    "(future|scheduled|future scheduled) (auto|) (deleted|removed|purged|delete|purge), future (auto|) cancelled",
    "domain.deletion.scheduled",
  ],
  [
    "pending (detail|) delete (added|), delete added, cutoff added, expired future deleted",
    "domain.deletion.scheduled",
  ],
  // "Deletion of a.example was cancelled"
  ["unscheduled, delete (request|) cancelled, (pending|) (detail|) delete lifted", "domain.deletion.cancelled"],
  ["(pending|scheduled) (detail|) delete removed", "domain.deletion.cancelled"],
  // "a.example was renewed for 1 year"
  [
    "renewed (done|expiry|), renew (request|) (done|approved|confirmed), renew (confirmation|completion|added)",
    ".renewed",
  ],
  ["auto renewed (done|), auto renew (done|confirmed|confirmation)", ".auto_renewed"],
  // "a.example could not be renewed", "Auto-renewal failed"
  ["failed (auto|) (renew|renewed), renew (auto|request|) (rejected|failed|error|rejection)", "domain.renewal_failed"],
  // "a.example expires in 30 days"
  ["expire (future|scheduled|future scheduled|), expiry future", "domain.expiring"],
  ["expired", "domain.expired"],
  ["suspended (auto|status|), suspension (done|added)", "domain.suspended"],
  // "Restore requested", "Restore completed"
  ["restore (request|) (requested|pending|received), restore request", "domain.restore.requested"],
  ["report (received|requested|approved)", "domain.restore.reported"],
  ["restored (done|), restore done, restore (request|) approved", "domain.restored"],
  // "Transfer request received", "a.example is being transferred"
  [
    "transfer (request|) (requested|pending), transfer request (received|created|added|), pending (transferred|transfer added)",
    ".transfer.requested",
  ],
  ["transferred (auto|done|), transfer (auto|) done, transfer (request|) (auto|) approved", ".transfer.approved"],
  ["registrar changed, transfer completion", ".transfer.approved"],
  [
    "transfer (request|) (auto|) rejected, transfer (request|) (failed|rejection), failed transferred",
    ".transfer.rejected",
  ],
  ["transfer (request|) (auto|) cancelled, transfer cancellation (confirmed|done|)", ".transfer.cancelled"],
  // "Change of registrant requested", "The holder of a.example was changed"
  ["trade (request|) (requested|pending), trade request (received|)", "domain.registrant_change.requested"],
  ["traded, holder changed, trade done, trade (request|) (approved|confirmed)", "domain.registrant_change.approved"],
  ["trade (request|) (rejected|failed)", "domain.registrant_change.rejected"],
  ["trade (request|) cancelled", "domain.registrant_change.cancelled"],
  // "Registration request was rejected", "Registrant confirmed domain update"
  ["(update|delete) (request|) (approved|confirmed), application (approved|done)", ".pending_action.approved"],
  ["(create|update|delete|restore|application) (request|) (rejected|failed)", ".pending_action.rejected"],
  // "Domain creation is pending"
  ["(create|update|renew|application) (request|) (pending|requested), delete (request|) requested", UNDECIDED],
  // "Registrant verification failed", "Contact C-1 has been verified"
  [
    "verification (request|) (requested|pending|done|approved|rejected|failed|cancelled|expired|due|required|future), " +
      "verification (request|detail ready|detail required|holder requested), verified (detail|holder|) (required|failed|)",
    ".verification_notice",
  ],
  // "DNS check failed"
  ["check (detail|) done", "domain.dns_check.passed"],
  ["check (detail|) failed", "domain.dns_check.failed"],
  // "Phishing was reported on a.example"
  ["abuse reported (received|requested|)", "domain.abuse_reported"],
  // "Your balance is low", "Insufficient funds"
  ["balance low (future|)", "account.balance_low"],
  // "Your password will expire in 5 days"
  [
    "password expire (future|), password expiry (future|), password required changed future",
    "account.password_expiring",
  ],
  // "Payment received", "Invoice 17 is overdue"
  [
    "(payment|bill) (received|done|due|created|failed|rejected|confirmed), bill (auto|ready|), balance due, (account|balance) booked, booked payment",
    "account.billing_notice",
  ],
  // "E-mail to contact C-1 bounced"
  ["email (holder|) bounced", "registry.email_bounced"],
];

/** Spelled out on first use, like the phrases. */
let types: Map<string, string> | undefined;

export function meaningOf(senses: string[]): string | undefined {
  types ??= new Map(MEANINGS.flatMap(([row, type]) => expand(row).map((each) => [keyOf(each.split(" ")), type])));
  return types.get(keyOf(senses));
}

function keyOf(senses: string[]): string {
  return [...new Set(senses)].sort().join(" ");
}

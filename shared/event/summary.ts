// Built from the type and a few identifiers. Free text (the message, a reason, `who`) can hold anything, so none is used.
import type { EppEvent, EventData, ObjectReference } from "./schema.ts";

const MAX_LENGTH = 300;

/** "Transfer of a.example to us" + " was approved". */
const STEPS: Record<string, string> = {
  requested: "was requested",
  approved: "was approved",
  rejected: "was rejected",
  cancelled: "was cancelled",
};

/** By the type without its first word. "%" stands for the objects, and "was|were" is chosen by their number. */
const SENTENCES: Record<string, string> = {
  created: "% was|were created",
  renewed: "% was|were renewed",
  auto_renewed: "% was|were renewed automatically",
  deleted: "% was|were deleted",
  auto_deleted: "% was|were deleted automatically",
  purged: "% was|were purged for good",
  before_change: "The registry recorded % as it|they stood before a change",
  restored: "% was|were restored",
  "restore.requested": "A restore of % was requested",
  "restore.reported": "The restore report for % was filed",
  "deletion.scheduled": "% is|are scheduled for deletion",
  "deletion.cancelled": "% will no longer be deleted",
  expired: "% has|have expired",
  renewal_failed: "% could not be renewed",
  suspended: "% was|were suspended",
  abuse_reported: "% was|were reported for abuse",
  auth_info_issued: "A transfer code was issued for %",
  keys_relayed: "DNSSEC keys were relayed for %",
  delegation_broken: "% has|have lost a name server",
  "dns_check.passed": "% passed the registry's DNS check",
  "dns_check.failed": "% failed the registry's DNS check",
  verification_notice: "The registry sent a verification notice for %",
  "reversal.approved": "The reversal of a command was approved",
  "reversal.rejected": "The reversal of a command was rejected",
  unreadable: "The registry sent a message that could not be read",
  test: "This is a test event from the bridge",
};

const MAINTENANCE: Record<string, string> = {
  create: "The registry announced maintenance",
  update: "The registry changed its maintenance",
  delete: "The registry called off its maintenance",
  courtesy: "The registry sent a reminder of its maintenance",
  end: "The registry ended its maintenance",
};

type Writer = (data: EventData) => string;

/** Sentences that tell more where the event does. */
const WRITERS: Record<string, Writer> = {
  updated: update,
  custom_operation: ({ change }) => `The registry ran ${opt`the operation ${change?.op}` || "an operation"} on %`,
  expiring: (data) => `% will expire ${opt`on ${day(data.expiresAt ?? data.domain?.expiresAt)}` || "soon"}`,
  "application.updated": ({ launch }) => `The application for % ${opt`is now ${launch?.status}` || "was updated"}`,
  response_recovered: (data) =>
    `The response to a command${about(data, "for")} came by poll${opt`, with code ${data.serviceMessage?.response?.code}`}`,
  balance_low: ({ balance }) => `The account's balance is low${opt`: ${balance?.available} is left`}`,
  billing_notice: (data) => `The registry sent a billing notice${about(data)}`,
  password_expiring: ({ expiresAt }) => `The EPP password will expire ${opt`on ${day(expiresAt)}` || "soon"}`,
  email_bounced: (data) => `An e-mail from the registry${about(data)} bounced`,
  maintenance: ({ maintenance }) =>
    (own(MAINTENANCE, maintenance?.pollType) ?? "The registry announced maintenance") +
    opt` from ${minute(maintenance?.startsAt)}` +
    opt` until ${minute(maintenance?.endsAt)}`,
  service_message: (data) =>
    `The registry sent a service message${opt` of type ${data.serviceMessage?.type}`}${about(data)}`,
};

/** One plain sentence for people. It holds no secret and no contact's personal data. */
export function summaryOf({ type, data }: EppEvent): string {
  const [kind = "", ...rest] = type.split(".");
  const caseType = data.change?.case?.type?.toUpperCase();
  const inCase = caseType === "URS" || caseType === "UDRP" ? ` in a ${caseType} case` : "";
  const template = sentenceOf(rest, data) + inCase + verification(data) + state(type, data);
  const sentence = template
    .replace(/(\w+)\|(\w+)/g, data.objects.length > 1 ? "$2" : "$1")
    .replace("%", (_, at) => nameObjects(data.objects, kind, at === 0));
  return `${cut(sentence, MAX_LENGTH - 1)}.`;
}

function sentenceOf(words: string[], data: EventData): string {
  const [family, last = ""] = words;
  const step = own(STEPS, last);
  if (step && family === "transfer") return transfer(last, step, data);
  if (step && family === "registrant_change") return `A change of registrant for % ${step}`;
  if (step && family === "pending_action") return `A pending command${about(data, "for")} ${step}`;
  const key = words.join(".");
  return own(WRITERS, key)?.(data) ?? own(SENTENCES, key) ?? `The registry sent a message${about(data)}`;
}

function transfer(last: string, step: string, { transfer }: EventData): string {
  const { direction, requestedBy } = transfer ?? {};
  if (direction === "in") return `Transfer of % to us ${step}`;
  const away = direction === "out" ? " away from us" : "";
  if (last === "requested") return `Transfer of %${away} ${step}${opt` by ${requestedBy}`}`;
  return `Transfer of %${away}${opt` to ${requestedBy}`} ${step}`;
}

function update({ diff, change, domain }: EventData): string {
  // RFC 8590's own example of a URS lock shows it only by the statuses that the domain now has.
  const added = diff?.statuses?.added ?? (change?.case && !diff ? domain?.statuses : undefined) ?? [];
  const removed = diff?.statuses?.removed ?? [];
  const has = (statuses: unknown[], pattern: RegExp): boolean => statuses.some((each) => pattern.test(String(each)));
  if (has(added, /Hold$/)) return "% was|were put on hold";
  if (has(added, /Prohibited$/)) return "% was|were locked";
  if (has(removed, /Hold$/)) return "% was|were taken off hold";
  if (has(removed, /Prohibited$/)) return "% was|were unlocked";
  const fields = Object.keys(diff ?? {}).filter((field) => field !== "updatedAt" && field !== "updatedBy");
  return `% was|were updated${opt` (${fields.join(", ")})`}`;
}

function verification({ verification, deadline }: EventData): string {
  if (verification?.stage === "required") return `; the holder must be verified${opt` by ${day(deadline)}`}`;
  return verification ? `; the holder's verification ${verification.stage}` : "";
}

/** What the look-up adds to the message. */
function state(type: string, { current }: EventData): string {
  if (current?.resultCode === 2303) return "; the registry no longer has it";
  const { statuses, expiresAt } = current?.domain ?? {};
  if (statuses?.some((status) => status.endsWith("Hold"))) return "; it is now on hold";
  return /renew|restored|expir/.test(type) ? opt`; its expiry date is now ${day(expiresAt)}` : "";
}

function about({ objects }: EventData, word = "about"): string {
  return objects.length ? ` ${word} %` : "";
}

/** "a.example", "contact C-1 and 2 more", or "a domain" where none is named. */
function nameObjects([first, ...others]: ObjectReference[], kind: string, isFirstWord: boolean): string {
  const capital = (word: string): string => (isFirstWord ? word.charAt(0).toUpperCase() + word.slice(1) : word);
  if (!first) return capital(kind === "object" ? "an object" : `a ${kind}`);
  const label = first.type === "domain" ? "" : `${capital(plain(first.type, 20))} `;
  return `${label}${plain(first.id, 120)}${opt` (${first.unicode})`}${others.length ? ` and ${others.length} more` : ""}`;
}

/** A phrase around a value of the registry's, or nothing without the value. */
function opt([before, after]: TemplateStringsArray, value: string | number | undefined): string {
  return value ? `${before}${plain(String(value), 60).replace(/[%|]/g, " ")}${after}` : "";
}

function plain(value: string, length: number): string {
  return cut(value, length).replace(/[\p{C}\p{Z}]+/gu, " ");
}

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

function day(time: string | undefined): string | undefined {
  return time?.slice(0, 10);
}

function minute(time: string | undefined): string | undefined {
  return time?.includes("T") ? `${day(time)} ${time.slice(11, 16)} UTC` : time;
}

function own<Value>(table: Record<string, Value>, key = ""): Value | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** For a log line or a table: "shop.example", or "shop.example +2". */
export function objectNames(objects: { id: string }[]): string {
  const [first] = objects;
  if (!first) return "-";
  return `${first.id.slice(0, 255)}${objects.length > 1 ? ` +${objects.length - 1}` : ""}`;
}

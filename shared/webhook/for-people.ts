// An event in a few lines, for a chat or a mail. They come from typed fields, since free text can hold personal data.
import { quoteFrom } from "../decode/redaction/codes.ts";
import { excerpt } from "../errors.ts";
import type { EppEvent, EventData, Part } from "../event/schema.ts";
import { summaryOf } from "../event/summary.ts";

const MAX_LISTED = 10;
const MAX_VALUE_LENGTH = 255;
export const MAX_LINE_LENGTH = 700;

/** Of any other field, only the name is shown: its value may be personal, or a transfer code. */
const SHOWN_FIELDS = new Set([
  ...["name", "statuses", "rgpStatuses", "nameservers", "hosts", "addresses"],
  ...["nsset", "keyset", "sponsor", "expiresAt"],
]);
/** They differ after every change. */
const BOOKKEEPING = new Set(["updatedAt", "updatedBy"]);

/** Types that say nothing without the registry's own words. */
const FALLBACKS = new Set(["registry.message", "registry.service_message"]);
/** Signs that those words are not for a chat or a mail. */
const UNFIT = [
  /<[/?]|\/>|^[{[]["{]/, // </a>, <a/>, {"a": 1}
  /\S@\S+\.\S/, // holder@a.example
  /\+\d[\d .()-]{6}/, // +1.2025550142
  /[ck]onta[ckt]t|registrant|holder|owner|person|address|titula|inhaber|halter/i,
];

/** Each is a label and its value, which is empty where the event has none. The first line is the summary. */
const FACTS: [label: string, value: (event: EppEvent) => string | undefined][] = [
  ["Account", ({ data }) => data.account],
  ["Deadline", deadlineOf],
  ["Verification", ({ data }) => data.verification?.stage],
  ["Text", (event) => (FALLBACKS.has(event.type) ? wordingOf(event) : undefined)],
  ["Case", ({ data }) => data.change?.case && words(data.change.case.type?.toUpperCase(), data.change.case.id)],
  ["Balance", ({ data }) => data.balance && balanceOf(data.balance)],
  ["Changed", ({ data }) => changesOf(data.diff ?? {})],
  ["Statuses", ({ data }) => (data.diff ? undefined : list((data.domain ?? data.host ?? data.contact)?.statuses))],
  ["Objects", ({ data }) => (data.objects.length > 1 ? list(data.objects.map(({ id }) => id)) : undefined)],
  ["Zones", ({ data }) => list(data.maintenance?.tlds)],
];

/** Printable text, not yet escaped, with the event's id in the last line. Undefined if `event` is not a whole event. */
export function linesFor(event: Uint8Array): string[] | undefined {
  try {
    return linesOf(JSON.parse(new TextDecoder().decode(event))).map((line) => excerpt(line, [], MAX_LINE_LENGTH));
  } catch {
    return undefined;
  }
}

function linesOf(event: EppEvent): string[] {
  const facts = FACTS.flatMap(([label, read]) => {
    const value = read(event);
    return value ? `${label}: ${value}` : [];
  });
  const mark = event.data.test ? "[Test] " : "";
  return [mark + summaryOf(event), ...facts, `Event: ${event.id} (${event.type})`];
}

function deadlineOf({ type, timestamp, data }: EppEvent): string | undefined {
  if (data.deadline) return when(data.deadline);
  // It is absent where only the text has a date, and in an event that an earlier release queued.
  if (type.endsWith(".transfer.requested")) return when(data.transfer?.actionAt);
  if (type === "domain.deletion.scheduled") return nextDateIn(data.message.text, timestamp);
  if (type === "domain.expired") return undefined;
  const expiry = type === "domain.expiring" ? data.domain?.expiresAt : undefined;
  return when(data.restore?.reportDueAt ?? data.expiresAt ?? expiry);
}

/** Registries give a deletion's dates in the text alone. */
function nextDateIn(text: string | undefined, timestamp: string): string | undefined {
  const dates = text?.match(/\b\d{4}-\d\d-\d\d/g) ?? [];
  const [next] = dates.filter((date) => date > timestamp).toSorted();
  return next && `${next} (the next date in the registry's text)`;
}

function wordingOf(event: EppEvent): string {
  const { id, data } = event;
  const text = (data.serviceMessage?.description ?? data.message.text)?.slice(0, 2000);
  const isAboutContact = data.objects.some(({ type }) => type === "contact");
  if (text && !isAboutContact && !UNFIT.some((sign) => sign.test(text))) return quoteFrom(event, text, MAX_LINE_LENGTH);
  return `not shown here; run epp-bridge events show ${id}`;
}

function when(time: string | undefined): string | undefined {
  return time?.replace(/T(\d\d:\d\d).*/, " $1 UTC");
}

function balanceOf({ available, threshold, thresholdType, creditLimit }: Part<"balance">): string {
  const parts = [
    available && `${available} available`,
    threshold && `threshold ${threshold}${thresholdType === "PERCENT" ? "%" : ""}`,
    creditLimit && `credit limit ${creditLimit}`,
  ];
  return list(parts.filter(Boolean));
}

/** "statuses added serverHold and removed ok; email" */
function changesOf(diff: NonNullable<EventData["diff"]>): string {
  const changes = Object.entries(diff).filter(([field]) => !BOOKKEEPING.has(field));
  const phrases = changes.map(([field, { added, removed, from, to }]) => {
    if (!SHOWN_FIELDS.has(field)) return field;
    if (!added && !removed) return `${field} from ${shown(from ?? "nothing")} to ${shown(to ?? "nothing")}`;
    const steps = [added?.length && `added ${list(added)}`, removed?.length && `removed ${list(removed)}`];
    return `${field} ${steps.filter(Boolean).join(" and ")}`;
  });
  return phrases.join("; ");
}

function list(values: unknown[] = []): string {
  const rest = values.length > MAX_LISTED ? ` and ${values.length - MAX_LISTED} more` : "";
  return values.slice(0, MAX_LISTED).map(shown).join(", ") + rest;
}

function words(...values: (string | undefined)[]): string {
  return values.filter(Boolean).map(shown).join(" ");
}

/** A host's address is an object; every other shown value is a text. */
function shown(value: unknown): string {
  return excerpt(String((value as { address?: string }).address ?? value), [], MAX_VALUE_LENGTH);
}

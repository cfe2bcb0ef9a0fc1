// Times as people type and paste them. All are UTC unless they name a zone.
import { InvalidArgumentError } from "commander";

export const TIME_EXAMPLES = "2026-03-01, 1.3.2026, 2026-03-01T08:00Z, today, yesterday, or 90m, 12h, 7d, 2w ago";

const DAY_MS = 86_400_000;
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: DAY_MS, w: 7 * DAY_MS };
const DAYS_BACK = new Map([
  ["today", 0],
  ["yesterday", 1],
]);
const MONTHS = "january february march april may june july august september october november december".split(" ");

/** A capital M is left out: it could be months. */
const SPAN = /^(\d{1,5}) ?([smhdwSHDW]|(?:sec|second|min|minute|hour|day|week)s?)(?: ago)?$/;
const WITH_CLOCK = /^(.+?)(?:T|,? )(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|GMT|([+-]\d\d:?\d\d))?$/i;
const DATE_FORMS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/,
  /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})$/,
  /^(?<day>\d\d?)\.?[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})$/,
  /^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})$/,
  // Americans put the month first and others the day, so these count only where just one of them gives a date.
  /^(?<day>\d\d?)[-/](?<month>\d\d?)[-/](?<year>\d{4})$/,
  /^(?<month>\d\d?)[-/](?<day>\d\d?)[-/](?<year>\d{4})$/,
];

/** The start of a day that was given without a time. */
class Day extends Date {}

export function parseTime(typed: string): Date {
  const text = typed.replace(/\s+/g, " ").trim();
  if (text.toLowerCase() === "now") return new Date();
  const [, amount, unit = ""] = SPAN.exec(text) ?? [];
  if (amount) return new Date(Date.now() - Number(amount) * (UNIT_MS[unit.charAt(0).toLowerCase()] ?? 0));
  const [, date = text, clock, zone = "Z"] = WITH_CLOCK.exec(text) ?? [];
  const [day, otherDay] = daysMeant(date.toLowerCase());
  if (otherDay)
    throw new InvalidArgumentError(`${date} could be ${day} or ${otherDay}. Give a time with the year first.`);
  const time = clock ? new Date(`${day}T${clock.replace(/^\d:/, "0$&")}${zone}`) : new Day(`${day}T00:00Z`);
  if (day && !Number.isNaN(time.getTime())) return time;
  throw new InvalidArgumentError(`Give a time such as ${TIME_EXAMPLES}.`);
}

/** Each day that the text can mean, as 2026-03-01. */
function daysMeant(text: string): string[] {
  const daysBack = DAYS_BACK.get(text);
  if (daysBack !== undefined) return [new Date(Date.now() - daysBack * DAY_MS).toISOString().slice(0, 10)];
  const days = DATE_FORMS.flatMap((form) => {
    const { year, month, day } = form.exec(text)?.groups ?? {};
    if (!year || !month || !day) return [];
    const monthNumber = Number(month) || MONTHS.findIndex((name) => name.startsWith(month)) + 1;
    const iso = `${year}-${String(monthNumber).padStart(2, "0")}-${day.padStart(2, "0")}`;
    // Date rolls 30 February over into March.
    return new Date(iso).toJSON()?.startsWith(iso) ? iso : [];
  });
  return [...new Set(days)];
}

export interface Period {
  since?: Date | undefined;
  until?: Date | undefined;
}

/** A period ends before `until`. But where that is the very day in which it begins, it ends with that day. */
export function endOf({ since, until }: Period): Date | undefined {
  if (!since || !(until instanceof Day)) return until;
  const nextDay = new Date(until.getTime() + DAY_MS);
  return since >= until && since < nextDay ? nextDay : until;
}

/** The day that `until` names, if the period leaves it out. People often expect otherwise. */
export function dayLeftOut(period: Period): string | undefined {
  const end = endOf(period);
  return end instanceof Day ? end.toISOString().slice(0, 10) : undefined;
}

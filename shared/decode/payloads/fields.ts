import { squeeze, type XmlElement } from "../../xml/element.ts";
import { dnsName, Reading } from "../reading.ts";

/** Reads a value and marks its source as taken. What it can't read stays untaken, and so reaches `extra`. */
export type Field<T> = (node: XmlElement, reading: Reading) => T | undefined;
/** A string stands for the text at that path. */
export type Fields<T> = { [Key in keyof T]?: Field<T[Key]> | (string extends T[Key] ? string : never) };

/** A path is local names joined by "/", and may end in "@attribute". "*" is any name. */
export function select(node: XmlElement, path: string): XmlElement[] {
  let found = [node];
  for (const step of path.split("/")) {
    const name = step.replace("@", "");
    const owners = found;
    found = [];
    for (const { children, attributes } of owners) {
      for (const each of step === name ? children : attributes)
        if (name === "*" || each.name === name) found.push(each);
    }
  }
  return found;
}

/** The values at a path. They are not taken, and so stay in `extra`. */
export function textsAt(node: XmlElement, path: string): string[] {
  return select(node, path).flatMap((each) => each.text || []);
}

/** Reads the node at a path, taking the first of its name at each step. */
export function at<T>(path: string, read: Field<T>): Field<T> {
  const steps = path.split("/");
  return (node, reading) => {
    let found: XmlElement | undefined = node;
    for (const step of steps) found = found && select(found, step)[0];
    return found && read(found, reading);
  };
}

export function all<T>(path: string, read: Field<T>): Field<T[]> {
  return (node, reading) => {
    const values = select(node, path)
      .map((each) => read(each, reading))
      .filter((value) => value !== undefined);
    return values.length ? values : undefined;
  };
}

/** Reads without taking, so that the value stays in `extra` too. Receivers may be reading it there. */
export function copy<T>(read: Field<T>): Field<T> {
  return (node, reading) => read(node, new Reading(reading.warnings));
}

export function either<T>(first: Field<T>, second: Field<T>): Field<T> {
  return (node, reading) => first(node, reading) ?? second(node, reading);
}

export function both<T>(first: Field<T[]>, second: Field<T[]>): Field<T[]> {
  return (node, reading) => {
    const [a, b] = [first(node, reading), second(node, reading)];
    return a && b ? a.concat(b) : (a ?? b);
  };
}

/** An object of the fields that have a value. Without the `required` one, which must be listed first, nothing is taken. */
export function shape<T>(fields: Fields<NoInfer<T>>, required?: string): Field<T> {
  const readers = Object.entries<Field<unknown> | string>(fields as Record<string, string>).map(([key, field]) => ({
    key,
    read: typeof field === "string" ? at(field, text) : field,
  }));
  return (node, reading) => {
    let result: Record<string, unknown> | undefined;
    for (const { key, read } of readers) {
      const value = read(node, reading);
      if (value !== undefined) {
        result ??= {};
        result[key] = value;
      } else if (key === required) return undefined;
    }
    return result as T | undefined;
  };
}

export function scalar<T>(convert: (text: string, reading: Reading) => T | undefined): Field<T> {
  return (node, reading) => {
    const value = node.text ? convert(node.text, reading) : undefined;
    if (value !== undefined) reading.taken.add(node);
    return value;
  };
}

// What some registries write where they have no value.
const UNDEFINED = /^(?:undef(?:ined)?|-{1,9})$/i;
const NOTHING = /^(?:null|nil|none|unknown|n\/a|0)$/i;
/** Year 0 or 1, the zero of Unix, Excel or SQL Server in any zone, and the last year there is. */
const NO_DATE = /^(?:000[01]-|1970-01-01|1969-12-31|1900-01-01|1899-12-3[01]|1753-01-01|9999-)/;

/** For a name that people choose. A registrar or a contact may be called "NULL". */
export function isUndefined(value: string): boolean {
  return UNDEFINED.test(value);
}

function unless<T>(placeholders: RegExp[], read: Field<T>): Field<T> {
  return (node, reading) => {
    if (!placeholders.some((placeholder) => placeholder.test(node.text))) return read(node, reading);
    reading.warn("A placeholder stands in place of a value; it is in extra as the registry wrote it.");
    return undefined;
  };
}

const BOOLEANS = new Map(Object.entries({ 1: true, true: true, 0: false, false: false }));

export const text: Field<string> = scalar((value) => value);
/** The id of a registrar or a contact. */
export const id: Field<string> = unless([UNDEFINED], text);
export const transactionId: Field<string> = unless([UNDEFINED, NOTHING], text);
export const line: Field<string> = scalar(squeeze);
export const hostname: Field<string> = scalar((value) => dnsName(value) || undefined);
export const flag: Field<boolean> = scalar((value) => BOOLEANS.get(value.toLowerCase()));
export const whole: Field<number> = scalar((value) => (/^\d{1,15}$/.test(value) ? Number(value) : undefined));
export const money: Field<string> = scalar((value) => (/^[+-]?\d+(\.\d+)?$/.test(value) ? value : undefined));
export const prose: Field<{ text: string; lang?: string }> = shape({ text: line, lang: "@lang" }, "text");

export const time: Field<string> = unless(
  [UNDEFINED, NOTHING, NO_DATE],
  scalar((value, reading) => {
    const parsed = parseTime(value);
    if (!parsed) reading.warn("A date could not be read; it is in extra as the registry wrote it.");
    else if (parsed.zoneless) reading.warn("A time without a zone was read as UTC.");
    return parsed?.iso;
  }),
);

/** "2026-03-02", "2026-03-02 09:15 UTC", "2026-03-02T09:15:04,5+0230" */
const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:(Z|UTC|GMT)|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;

/** ISO 8601 in UTC to the millisecond, or a bare date. Spellings that could mean two days are not guessed at. */
export function parseTime(value: string): { iso: string; zoneless: boolean } | undefined {
  const [, date, clock, second = "00", fraction = "", utc, sign, hours, minutes = "0"] = TIME.exec(value) ?? [];
  // `Date` would read 30 February as a day in March.
  if (!date || !new Date(date).toJSON()?.startsWith(date)) return undefined;
  if (!clock) return { iso: date, zoneless: false };
  const local = `${date}T${clock}:${second}.${`${fraction}000`.slice(0, 3)}Z`;
  const offset = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : 0;
  const iso = new Date(Date.parse(local) - offset * 60_000).toJSON();
  return iso?.length === local.length ? { iso, zoneless: !utc && !sign } : undefined;
}

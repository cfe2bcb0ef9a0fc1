// Events and dead letters as a table for a spreadsheet, for the commands and the console.
import { domainToUnicode } from "node:url";
import { stringify } from "csv-stringify/sync";
import { printable } from "../terminal/output.ts";
import type { LetterRow } from "./dead-letters.ts";
import type { EventRow } from "./events.ts";

/** Excel holds 32,767 characters in a cell, and spills the rest into rows of its own. */
const MAX_CELL = 32_000;
/** Also after a comma or semicolon: an Excel that expects the other delimiter starts a cell there, quotes or not. */
const FORMULA_START = /(?<=^|[,;])(?="*[=+\-@＝＋－＠])/g;
/** Excel would turn the contact ids 00123, 1E5 and 3-4 into numbers or dates. */
const NUMBER_LIKE = /^\d[\d.,:/eE+-]*$/;

type Columns<Row> = Record<string, (row: Row) => string | number>;
type Listed = EventRow | LetterRow;

const COMMON: Columns<Listed> = {
  id: ({ id }) => text(id),
  "receivedAt (UTC)": ({ receivedAt }) => time(receivedAt),
  account: ({ account = "" }) => text(account),
  type: ({ type }) => text(type),
  objects: ({ objects }) => list(objects.map(({ id }) => id)),
  unicode: ({ objects }) => list(objects.flatMap(({ id }) => (id.includes("xn--") && domainToUnicode(id)) || [])),
};

export const EVENT_COLUMNS: Columns<EventRow> = {
  ...COMMON,
  summary: ({ summary }) => text(summary),
  deliveries: ({ deliveries }) =>
    list(deliveries.map(({ endpoint, state, outcome }) => `${endpoint}: ${state}${outcome ? ` (${outcome})` : ""}`)),
};

export const LETTER_COLUMNS: Columns<LetterRow> = {
  ...COMMON,
  endpoint: ({ endpoint }) => text(endpoint),
  "failedAt (UTC)": ({ failedAt }) => time(failedAt),
  attempts: ({ attempts }) => attempts,
  reason: ({ reason }) => text(reason),
};

export interface CsvOptions {
  delimiter?: string | undefined;
  /** For all parts of a table but the first. */
  continues?: boolean;
}

/** Without the byte-order mark, Excel would not read UTF-8. */
export function toCsv<Row>(columns: Columns<Row>, rows: Row[], { delimiter = ",", continues }: CsvOptions): string {
  const options = { delimiter, record_delimiter: "windows", quoted_match: /[,;]/ } as const;
  const cells = rows.map((row) => Object.values(columns).map((cell) => cell(row)));
  return continues ? stringify(cells, options) : stringify([Object.keys(columns), ...cells], { ...options, bom: true });
}

/** One line that stays text. */
function text(value: string): string {
  const line = printable(value.replace(/\s+/g, " ").trim()).replace(FORMULA_START, "'");
  if (line.length > MAX_CELL) return `${line.slice(0, MAX_CELL).toWellFormed()}… (cut to fit the cell)`;
  return NUMBER_LIKE.test(line) ? `'${line}` : line;
}

function list(items: string[]): string {
  const cell = text(items.join(", "));
  return cell.length > MAX_CELL ? `${cell}, ${items.length} in all` : cell;
}

/** Excel takes "2026-03-01 08:30:15" for a time in every language, and the form with T and Z for text. */
function time(iso: string): string {
  return text(iso.slice(0, 19).replace("T", " "));
}

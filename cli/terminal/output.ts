// Registries and receivers choose much of what we print, so nothing reaches the terminal with its control characters.
import type { Log, LogFields } from "../../shared/lambda/runtime.ts";

const UNPRINTABLE = /[\p{Cc}\u2028-\u202E\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

export function printLine(text = ""): void {
  printText(`${printable(text)}\n`);
}

/** For lines that are already printable. */
export function printText(text: string): void {
  endProgress();
  process.stdout.write(text);
}

export function printJson(value: unknown, indent?: number): void {
  endProgress();
  // Line breaks here are the indentation's; those inside strings are already escaped.
  process.stdout.write(
    `${JSON.stringify(value, null, indent).replace(UNPRINTABLE, (found) => (found === "\n" ? found : escaped(found)))}\n`,
  );
}

/** One result: as data with --json, else as a sentence. */
export function printResult(json: boolean | undefined, value: object, text: string): void {
  if (json) printJson(value);
  else printLine(text);
}

export function printTable(header: string[], rows: (string | number)[][]): void {
  const cells = [header.map((title) => title.toUpperCase()), ...rows].map((row) =>
    row.map((cell) => printable(String(cell))),
  );
  const widths = header.map((_, column) => cells.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0));
  for (const row of cells)
    printLine(
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    );
}

const CLEAR_LINE = "\r\x1b[K";
let lastProgressAt = Date.now();
let progressShown = false;

/** For the person, not the script: goes to stderr. */
export function notice(text: string): void {
  endProgress();
  process.stderr.write(`${printable(text)}\n`);
}

/** Rewrites one line on a terminal; elsewhere adds a line every five seconds. */
export function progress(text: string): void {
  const { isTTY } = process.stderr;
  if (Date.now() - lastProgressAt < (isTTY ? 100 : 5000)) return;
  lastProgressAt = Date.now();
  progressShown = isTTY;
  process.stderr.write(isTTY ? `${CLEAR_LINE}${printable(text)}…` : `${printable(text)}…\n`);
}

function endProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

export function logTo(write: (level: keyof Log, message: string, fields: LogFields) => void): Log {
  return {
    info: (message, fields) => write("info", message, fields),
    warn: (message, fields) => write("warn", message, fields),
    error: (message, fields) => write("error", message, fields),
  };
}

export const SILENT: Log = logTo(() => undefined);

/** With --json, lines of the shape that the Lambdas log. */
export function terminalLog(json: boolean | undefined): Log {
  return logTo((level, message, fields) => {
    const timestamp = new Date().toISOString();
    if (json) return printJson({ level: level.toUpperCase(), message, timestamp, ...fields });
    const details = Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
    printLine(`${timestamp} ${level.toUpperCase().padEnd(5)} ${message}  ${details.join(" ")}`);
  });
}

import type { Command } from "commander";
import { objectNames } from "../../shared/event/summary.ts";
import { toRow, withLetters } from "../operations/dead-letters.ts";
import type { EventFilter } from "../operations/filter.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { type CsvChoice, withCsvOptions, withFilterOptions } from "../options/selection.ts";
import { withTarget } from "../target/open.ts";
import { printJson, printLine, printTable, printText } from "../terminal/output.ts";
import { age } from "../terminal/words.ts";
import { terminalWork } from "../terminal/work.ts";

export function define(command: Command): void {
  withCsvOptions(withFilterOptions(command))
    .addHelpText(
      "after",
      examples(
        "dlq list",
        "dlq list --endpoint billing --type 'domain.transfer.*'",
        "dlq list --object shop.example --json",
        "dlq list --csv > letters.csv",
      ),
    )
    .action(action(list));
}

async function list(options: EventFilter & CsvChoice & GlobalOptions): Promise<void> {
  const rows = await withTarget(options, (target) =>
    withLetters(target, { ...options, ids: [] }, terminalWork(), async ({ letters }) => letters.map(toRow)),
  );
  if (options.json) {
    for (const row of rows) printJson(row);
    return;
  }
  if (options.csv) {
    const { LETTER_COLUMNS, toCsv } = await import("../operations/csv.ts");
    return printText(toCsv(LETTER_COLUMNS, rows, options));
  }
  if (rows.length === 0) return printLine("No dead letters.");
  printTable(
    ["id", "endpoint", "object", "type", "age", "attempts", "reason"],
    rows.map((row) => [
      row.id,
      row.endpoint,
      objectNames(row.objects),
      row.type,
      age(row.receivedAt),
      row.attempts,
      row.reason,
    ]),
  );
}

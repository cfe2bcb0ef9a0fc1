import { type Command, InvalidArgumentError, Option } from "commander";
import { type Wording, wordingLines } from "../../shared/decode/wordings.ts";
import { timeOfPosition } from "../../shared/store/position.ts";
import { lacksEarlierEvents } from "../operations/coverage.ts";
import { type EventRow, listEvents } from "../operations/events.ts";
import { SEARCH_STATES, type Search } from "../operations/search.ts";
import { groupByWording } from "../operations/wordings.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { type CsvChoice, untilOf, withCsvOptions, withFilterOptions } from "../options/selection.ts";
import { parseTime, TIME_EXAMPLES } from "../options/time.ts";
import { withTarget } from "../target/open.ts";
import { type Bridge, commandFor } from "../target/target.ts";
import { printEvents } from "../terminal/events.ts";
import { notice, printJson, printLine, printText, progress } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";

const DEFAULT_LIMIT = 50;
const PAGE = 500;
/** Entries between two lines of progress. */
const STRIDE = 2000;

interface ListOptions extends Search, CsvChoice, GlobalOptions {
  limit?: number;
  wordings?: boolean;
}

export function define(command: Command): void {
  withFilterOptions(command)
    .addOption(new Option("--state <state>", "only events with a delivery in this state").choices(SEARCH_STATES))
    .option("--since <time>", `received from then on (UTC): ${TIME_EXAMPLES}`, parseTime)
    .option("--until <time>", "received before then; the same day as --since gives that whole day", parseTime)
    .option("--limit <n>", `at most this many; 0 for all (default: ${DEFAULT_LIMIT}, and all with --csv)`, parseLimit)
    .addOption(
      new Option("--wordings", "group all that match by their wording, most frequent first, each as a rule").conflicts(
        "csv",
      ),
    );
  withCsvOptions(command)
    .addHelpText(
      "after",
      examples(
        "events list --object shop.example",
        "events list --endpoint billing --state failing",
        "events list --since yesterday --until yesterday --csv > events.csv",
        "events list --type registry.message --wordings",
      ),
    )
    .action(
      action((options: ListOptions) =>
        withTarget(options, (bridge) => list(bridge, { ...options, until: untilOf(options) })),
      ),
    );
}

function parseLimit(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, or 0 for all.");
}

async function list(bridge: Bridge, options: ListOptions): Promise<void> {
  const limit = (options.limit ?? (options.csv ? 0 : DEFAULT_LIMIT)) || Number.POSITIVE_INFINITY;
  if (options.wordings) {
    const wordings = await groupByWording(bridge, pages(bridge, options, Number.POSITIVE_INFINITY));
    return printWordings(wordings.slice(0, limit), options.json);
  }
  if (options.json) {
    for await (const rows of pages(bridge, options, limit)) for (const row of rows) printJson(row);
    return;
  }
  const print = options.csv ? await csvPrinter(options) : (rows: EventRow[]) => printEvents(rows, printLine);
  let found = 0;
  for await (const rows of pages(bridge, options, limit + 1)) {
    print(rows.slice(0, limit - found));
    found += rows.length;
  }
  const nothing = `History has no such event. It reaches back ${count(bridge.config.archiveDays, "day")}.`;
  if (found === 0) (options.csv ? notice : printLine)(nothing);
  if (found > limit) notice("There are earlier ones. --limit 0 shows all.");
  if (await lacksEarlierEvents(bridge))
    notice(`History lacks events that the archive has. ${commandFor(bridge, "events index")} adds them.`);
}

async function csvPrinter({ delimiter }: CsvChoice): Promise<(rows: EventRow[]) => void> {
  const { EVENT_COLUMNS, toCsv } = await import("../operations/csv.ts");
  let parts = 0;
  return (rows) => printText(toCsv(EVENT_COLUMNS, rows, { delimiter, continues: parts++ > 0 }));
}

async function* pages(bridge: Bridge, search: Search, limit: number): AsyncGenerator<EventRow[]> {
  let left = limit;
  let before: string | undefined;
  do {
    const { rows, next } = await listEvents(bridge, search, {
      limit: Math.min(left, PAGE),
      before,
      maxExamined: STRIDE,
    });
    yield rows;
    left -= rows.length;
    before = next;
    if (before && left > 0) progress(`Searched back to ${timeOfPosition(before).toISOString()}`);
  } while (before !== undefined && left > 0 && process.stdout.writable);
}

function printWordings(wordings: Wording[], json: boolean | undefined): void {
  if (json) {
    for (const wording of wordings) printJson(wording);
    return;
  }
  for (const line of wordings.flatMap(wordingLines)) printLine(line);
  if (wordings.length === 0) printLine("No such events.");
  else notice('Paste a rule into the account\'s "rules", and give it the type that its messages should have.');
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { timeOfPosition } from "../../shared/store/position.ts";
import { lacksEarlierEvents } from "../operations/coverage.ts";
import { type EventRow, listEvents } from "../operations/events.ts";
import { SEARCH_STATES, type Search } from "../operations/search.ts";
import { groupByWording, type Wording } from "../operations/wordings.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withFilterOptions } from "../options/selection.ts";
import { parseTime } from "../options/time.ts";
import { withTarget } from "../target/open.ts";
import type { Bridge } from "../target/target.ts";
import { commandFor } from "../target/target.ts";
import { printEvents } from "../terminal/events.ts";
import { notice, printJson, printLine, progress } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";

const DEFAULT_LIMIT = 50;
const PAGE = 500;
/** Entries between two lines of progress. */
const STRIDE = 2000;

interface ListOptions extends Search, GlobalOptions {
  limit?: number;
  wordings?: boolean;
}

export function define(command: Command): void {
  withFilterOptions(command)
    .addOption(new Option("--state <state>", "only events with a delivery in this state").choices(SEARCH_STATES))
    .option("--since <time>", "received from then on: 2026-03-01, 2026-03-01T08:00Z, or 90m, 12h, 7d ago", parseTime)
    .option("--until <time>", "received before then", parseTime)
    .option("--limit <n>", `at most this many; 0 for all (default: ${DEFAULT_LIMIT})`, parseLimit)
    .option("--wordings", "group all that match by their wording, most frequent first, each as a rule")
    .addHelpText(
      "after",
      examples(
        "events list --object shop.example",
        "events list --endpoint billing --state failing",
        "events list --type registry.message --wordings",
      ),
    )
    .action(action((options: ListOptions) => withTarget(options, (bridge) => list(bridge, options))));
}

function parseLimit(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, or 0 for all.");
}

async function list(bridge: Bridge, options: ListOptions): Promise<void> {
  const limit = (options.limit ?? DEFAULT_LIMIT) || Number.POSITIVE_INFINITY;
  if (options.wordings) {
    const wordings = await groupByWording(bridge, pages(bridge, options, Number.POSITIVE_INFINITY));
    return printWordings(wordings.slice(0, limit), options.json);
  }
  if (options.json) {
    for await (const rows of pages(bridge, options, limit)) for (const row of rows) printJson(row);
    return;
  }
  const [found, isIncomplete] = await Promise.all([
    Array.fromAsync(pages(bridge, options, limit + 1)),
    lacksEarlierEvents(bridge),
  ]);
  const rows = found.flat();
  printEvents(rows.slice(0, limit), printLine);
  if (rows.length === 0)
    printLine(`History has no such event. It reaches back ${count(bridge.config.archiveDays, "day")}.`);
  if (rows.length > limit) notice("There are earlier ones. --limit 0 shows all.");
  if (isIncomplete)
    notice(`History lacks events that the archive has. ${commandFor(bridge, "events index")} adds them.`);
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
  for (const { account, count: amount, rule, example } of wordings) {
    printLine(`// ${count(amount, "message")} at ${account}, such as ${example.id}`);
    printLine(`{ "text": ${JSON.stringify(rule.text)}, "type": ${JSON.stringify(rule.type)} },`);
  }
  if (wordings.length === 0) printLine("No events with a text.");
  else notice('Paste a rule into the account\'s "rules", and give it the type that its messages should have.');
}

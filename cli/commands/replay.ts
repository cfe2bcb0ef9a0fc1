import type { Command } from "commander";
import { objectNames } from "../../shared/event/summary.ts";
import { timeOfPosition } from "../../shared/store/position.ts";
import { type Replay, type Replayed, replay } from "../operations/replay.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { untilOf, withFilterOptions } from "../options/selection.ts";
import { parseTime, TIME_EXAMPLES } from "../options/time.ts";
import { withTarget } from "../target/open.ts";
import type { Bridge } from "../target/target.ts";
import { printJson, printLine } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { terminalWork } from "../terminal/work.ts";

type ReplayOptions = Omit<Replay, "until"> & GlobalOptions & { until?: Date };

export function define(command: Command): void {
  withFilterOptions(command)
    .requiredOption("--since <time>", `frames received from then on (UTC): ${TIME_EXAMPLES}`, parseTime)
    .option(
      "--until <time>",
      "frames received before then (default: now); the same day as --since gives that whole day",
      parseTime,
    )
    .option("--dry-run", "only show what would be queued")
    .addHelpText(
      "after",
      examples(
        "replay --since 30d --endpoint crm --dry-run",
        "replay --since 2026-03-01 --until 2026-03-01 --object shop.example",
      ),
    )
    .action(action((options: ReplayOptions) => withTarget(options, (target) => run(target, options))));
}

async function run(bridge: Bridge, options: ReplayOptions): Promise<void> {
  const work = terminalWork();
  let total = 0;
  for await (const chunk of replay(bridge, { ...options, until: untilOf(options) ?? new Date() }, work)) {
    for (const replayed of chunk) printRow(replayed, options);
    total += chunk.length;
  }
  const forDryRun = `Would queue ${count(total, "event")}. Nothing was sent; "epp-bridge events list" shows what was delivered.`;
  if (!options.json) printLine(options.dryRun ? forDryRun : `Queued ${count(total, "event")}.`);
  work.stopping.throwIfAborted();
}

function printRow({ event, position, endpoints }: Replayed, { json, dryRun }: ReplayOptions): void {
  const { id, type } = event;
  const { account, objects } = event.data;
  const receivedAt = timeOfPosition(position).toISOString();
  if (json) printJson({ id, type, account, objects, receivedAt, endpoints, dryRun });
  else if (dryRun)
    printLine(
      `would queue for ${endpoints.join(", ")}:  ${id}  ${type}  ${objectNames(objects)}  received ${receivedAt}`,
    );
}

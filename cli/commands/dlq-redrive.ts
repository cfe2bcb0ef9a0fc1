import type { Command } from "commander";
import { type Letter, withLetters } from "../operations/dead-letters.ts";
import type { EventFilter } from "../operations/filter.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { requireIdsOrAll, withFilterOptions } from "../options/selection.ts";
import { withTarget } from "../target/open.ts";
import { printJson, printLine } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { terminalWork } from "../terminal/work.ts";

export function define(command: Command): void {
  withFilterOptions(command)
    .argument("[id...]", "event ids")
    .option("--all", "every letter that passes the filters")
    .addHelpText("after", examples("dlq redrive evt_…", "dlq redrive --all --endpoint billing"))
    .action(action(redrive));
}

async function redrive(options: EventFilter & GlobalOptions & { all?: boolean }, ids: string[]): Promise<void> {
  requireIdsOrAll(ids, options.all);
  let done = 0;
  const onRedriven = (letters: Letter[]): void => {
    done += letters.length;
    if (options.json) for (const { id, endpoint } of letters) printJson({ id, endpoint, redriven: true });
  };
  await withTarget(options, (target) =>
    withLetters(target, { ...options, ids }, terminalWork(), (held) => held.redrive(onRedriven)),
  );
  if (!options.json) printLine(`Redrove ${count(done, "dead letter")}.`);
}

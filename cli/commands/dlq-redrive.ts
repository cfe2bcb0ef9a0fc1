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
    .option("--to <name>", "queue them for this endpoint instead, as after a rename")
    .addHelpText(
      "after",
      examples(
        "dlq redrive evt_…",
        "dlq redrive --all --endpoint billing",
        "dlq redrive --all --endpoint old --to new",
      ),
    )
    .action(action(redrive));
}

async function redrive(
  options: EventFilter & GlobalOptions & { all?: boolean; to?: string },
  ids: string[],
): Promise<void> {
  requireIdsOrAll(ids, options.all);
  let done = 0;
  const onRedriven = (letters: Letter[]): void => {
    done += letters.length;
    if (options.json)
      for (const { id, endpoint } of letters) printJson({ id, endpoint, redriven: true, to: options.to });
  };
  await withTarget(options, (target) =>
    withLetters(target, { ...options, ids, takesWaiting: true }, terminalWork(), (held) => held.redrive(onRedriven)),
  );
  if (!options.json) printLine(`Redrove ${count(done, "dead letter")}.`);
}

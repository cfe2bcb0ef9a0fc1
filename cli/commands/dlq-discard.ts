import type { Command } from "commander";
import { objectNames } from "../../shared/event/summary.ts";
import { withLetters } from "../operations/dead-letters.ts";
import type { EventFilter } from "../operations/filter.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { requireIdsOrAll, withFilterOptions } from "../options/selection.ts";
import { withTarget } from "../target/open.ts";
import { confirm } from "../terminal/ask.ts";
import { notice, printJson, printLine } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { terminalWork } from "../terminal/work.ts";

export function define(command: Command): void {
  withFilterOptions(command)
    .argument("[id...]", "event ids")
    .option("--all", "every letter that passes the filters")
    .option("--yes", "don't ask")
    .addHelpText("after", examples("dlq discard evt_…", "dlq discard --all --endpoint staging --yes"))
    .action(action(discard));
}

async function discard(
  options: EventFilter & GlobalOptions & { all?: boolean; yes?: boolean },
  ids: string[],
): Promise<void> {
  requireIdsOrAll(ids, options.all);
  const work = terminalWork();
  const discarded = await withTarget(options, (target) =>
    withLetters(target, { ...options, ids, takesWaiting: true }, work, async ({ letters, discard }) => {
      if (letters.length > 0 && !options.yes) {
        for (const { id, endpoint, objects, type } of letters.slice(0, 10))
          notice(`${id}  ${endpoint}  ${objectNames(objects)}  ${type}`);
        await confirm(`Discard ${count(letters.length, "dead letter")}? They will not be delivered.`, work.stopping);
      }
      await discard();
      return letters;
    }),
  );
  if (options.json) for (const { id, endpoint } of discarded) printJson({ id, endpoint, discarded: true });
  else printLine(`Discarded ${count(discarded.length, "dead letter")}.`);
}

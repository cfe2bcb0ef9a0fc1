import type { Command } from "commander";
import { headOf, unpackEvent } from "../../shared/store/event-body.ts";
import { toRow, withLetters } from "../operations/dead-letters.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import type { Selection } from "../options/selection.ts";
import { withTarget } from "../target/open.ts";
import { printJson } from "../terminal/output.ts";
import { terminalWork } from "../terminal/work.ts";

export function define(command: Command): void {
  command
    .argument("<id>", "the event's id")
    .option("--endpoint <name>", "only this endpoint's letter")
    .addHelpText("after", examples("dlq show evt_…", "dlq show evt_… --json | jq .event"))
    .action(action(show));
}

function show(options: Selection & GlobalOptions, ids: string[]): Promise<void> {
  return withTarget(options, async (target) => {
    const { letters } = await withLetters(target, { ...options, ids }, terminalWork(), async (held) => held);
    for (const letter of letters) {
      const { body } = letter;
      const event = (await unpackEvent(target.store.archive, body)) ?? headOf(body);
      printJson({ ...toRow(letter), ...(event ? { event } : { body }) }, options.json ? undefined : 2);
    }
  });
}

import type { Command } from "commander";
import { indexAccount } from "../operations/index-archive.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import { printLine, printResult } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { terminalWork } from "../terminal/work.ts";

export function define(command: Command): void {
  command.addHelpText("after", examples("events index", "events index --data-dir data")).action(action(index));
}

function index(options: GlobalOptions): Promise<void> {
  return withTarget(options, async (bridge) => {
    const work = terminalWork();
    const accounts = await bridge.store.archive.accounts();
    if (accounts.length === 0 && !options.json) printLine("The archive is empty.");
    for (const account of accounts) {
      const result = await indexAccount(bridge, account, work);
      const text = `${account}: added ${count(result.added, "event")} from ${count(result.frames, "frame")}.`;
      printResult(options.json, result, text);
    }
  });
}

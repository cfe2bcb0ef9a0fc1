import type { Command } from "commander";
import { loginName, SavedFrames } from "../logs/saved-frames.ts";
import { importMessages } from "../operations/import-messages.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import type { Bridge } from "../target/target.ts";
import { printResult } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { terminalWork } from "../terminal/work.ts";

interface Options {
  account: string;
}

export function define(command: Command): void {
  command
    .argument("<file...>", "one frame, or a log with frames among other text; may be gzipped; - is stdin")
    .requiredOption("--account <name>", "the account whose messages they are")
    .addHelpText("after", examples("events import --account main poll.log.1.gz poll.log --data-dir trial"))
    .action(action<Options>((options, files) => withTarget(options, (bridge) => run(bridge, options, files), true)));
}

async function run(
  bridge: Bridge,
  { account, secrets, json }: Options & GlobalOptions,
  files: string[],
): Promise<void> {
  const work = terminalWork();
  const saved = new SavedFrames(work);
  const request = { account, clientId: await loginName(secrets, account), messages: saved.in(files) };
  const result = await importMessages(bridge, request, work);
  const { messages, imported, known } = result;
  const already = known > 0 ? ` History already had ${known.toLocaleString("en")}.` : "";
  const text = `${account}: imported ${imported.toLocaleString("en")} of ${count(messages, "message")}, and sent none.${already}`;
  printResult(json, { account, ...result, passedOver: saved.passedOver }, text);
  saved.report();
}

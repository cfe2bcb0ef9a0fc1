import type { Command } from "commander";
import { resendEvents } from "../operations/resend.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import { commandFor } from "../target/target.ts";
import { notice, printResult } from "../terminal/output.ts";

export function define(command: Command): void {
  command
    .argument("<id...>", "event ids")
    .option("--endpoint <name>", "for this endpoint, whatever its filters (default: those that had each event)")
    .addHelpText("after", examples("events resend evt_…", "events resend evt_… evt_… --endpoint billing"))
    .action(action(resend));
}

async function resend(options: GlobalOptions & { endpoint?: string }, ids: string[]): Promise<void> {
  const resent = await withTarget(options, (bridge) => resendEvents(bridge, ids, options.endpoint));
  for (const { id, endpoint, wasDead } of resent) {
    printResult(options.json, { id, endpoint, resent: true }, `Queued ${id} for ${endpoint}.`);
    if (wasDead)
      notice(`Its dead letter stays. ${commandFor(options, `dlq discard ${id} --endpoint ${endpoint}`)} removes it.`);
  }
}

import type { Command } from "commander";
import { reasonOf } from "../../shared/webhook/attempt.ts";
import { type EventDetails, entryOf, frameOf, showEvent } from "../operations/events.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import type { Bridge } from "../target/target.ts";
import { clockTime, printEvents } from "../terminal/events.ts";
import { printJson, printLine, printTable } from "../terminal/output.ts";

export function define(command: Command): void {
  command
    .argument("<id>", "the event's id")
    .option("--raw", "print the frame as received, transfer codes included, and nothing else")
    .addHelpText(
      "after",
      examples("events show evt_…", "events show evt_… --json | jq .attempts", "events show evt_… --raw > frame.xml"),
    )
    .action(action(show));
}

function show(options: GlobalOptions & { raw?: boolean }, [id = ""]: string[]): Promise<void> {
  return withTarget(options, async (bridge) => {
    if (options.raw) return printFrame(bridge, id);
    const details = await showEvent(bridge, id);
    if (options.json) printJson(details);
    else printDetails(details);
  });
}

/** A file or a pipe gets the very bytes. A terminal gets no control characters. */
async function printFrame(bridge: Bridge, id: string): Promise<void> {
  const frame = await frameOf(bridge.store, await entryOf(bridge, id));
  if (!frame) throw new Error(`The archive has no frame for ${id}. It has expired, or the event is a sample.`);
  if (!process.stdout.isTTY) process.stdout.write(frame);
  else for (const line of frame.toString().replaceAll("\t", "  ").split(/\r?\n/)) printLine(line);
}

function printDetails(details: EventDetails): void {
  const { attempts, actions, event } = details;
  printEvents([details], printLine);
  const steps = [
    ...attempts.map(({ at, endpoint, ms, outcome = "", response }) => {
      return [at, endpoint, `request, ${ms} ms`, reasonOf({ outcome, response })];
    }),
    ...actions.map(({ at, endpoint, action, outcome = "" }) => [at, endpoint, action.replace("_", " "), outcome]),
  ].sort(([a = ""], [b = ""]) => a.localeCompare(b));
  if (steps.length > 0) {
    printLine();
    printTable(
      ["time", "endpoint", "what", "outcome"],
      steps.map(([at = "", ...rest]) => [clockTime(at), ...rest]),
    );
  }
  printLine();
  if (event) printJson(event, 2);
  else printLine("This large event has expired from the archive.");
}

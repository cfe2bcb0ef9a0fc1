import type { Command } from "commander";
import { PRESETS } from "../operations/presets.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { printJson, printTable } from "../terminal/output.ts";

export function define(command: Command): void {
  command.addHelpText("after", examples("registries", "init --registry nominet --test")).action(action(list));
}

async function list({ json }: GlobalOptions): Promise<void> {
  if (json) {
    for (const { name, zones, host, testHost, source } of PRESETS) printJson({ name, zones, host, testHost, source });
    return;
  }
  printTable(
    ["name", "zones", "host", "test host", "source"],
    PRESETS.map(({ name, zones, host = "-", testHost = "-", source }) => [
      name,
      zones.join(" ") || "many",
      host,
      testHost,
      source,
    ]),
  );
}

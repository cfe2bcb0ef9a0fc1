// --csv, for the commands that list.
import { type Command, Option } from "commander";
import { BridgeError } from "../../shared/errors.ts";
import type { GlobalOptions } from "./global.ts";

export interface CsvChoice {
  csv?: boolean;
  delimiter?: string;
}

export function withCsvOptions(command: Command): Command {
  const delimiter = new Option("--delimiter <character>", "of --csv; Excel expects ; where numbers are written 1,5");
  return command
    .option("--csv", "print all that match as a table for a spreadsheet")
    .addOption(delimiter.choices([",", ";"]).implies({ csv: true }))
    .hook("preAction", () => {
      const { csv, json } = command.optsWithGlobals<CsvChoice & GlobalOptions>();
      if (csv && json) throw new BridgeError("usage", "Give either --csv or --json.");
    });
}

// The options that narrow a command to some accounts, endpoints or events, and that choose how those are listed.
import { type Command, Option } from "commander";
import { accountNamed } from "../../shared/config/lookup.ts";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import { selectedEndpoints } from "../operations/filter.ts";
import { notice } from "../terminal/output.ts";
import type { GlobalOptions } from "./global.ts";
import { dayLeftOut, endOf, type Period } from "./time.ts";

export interface Selection {
  account?: string;
  endpoint?: string;
}

export function withFilterOptions(command: Command): Command {
  return command
    .option("--endpoint <name>", "only this endpoint")
    .option("--account <name>", "only events from this account")
    .option("--type <pattern>", "only these event types; * is a wildcard")
    .option("--object <id>", "only events about this domain, host or contact, or URL; * is a wildcard");
}

/** Where --since and --until end. A person is told of a day that is left out, and a script is left in peace. */
export function untilOf(options: Period & { json?: boolean }): Date | undefined {
  const day = dayLeftOut(options);
  if (day && !options.json) notice(`This ends before ${day}. To include that day, give --until the next one.`);
  return endOf(options);
}

/** Everything, unless an account or an endpoint is named: then only what is named. */
export function selectedEntries(config: Config, selection: Selection): { accounts: string[]; endpoints: string[] } {
  const { account, endpoint } = selection;
  if (account === undefined)
    return { accounts: endpoint ? [] : Object.keys(config.accounts), endpoints: selectedEndpoints(config, selection) };
  accountNamed(config, account);
  return { accounts: [account], endpoints: endpoint ? selectedEndpoints(config, selection) : [] };
}

export function requireIdsOrAll(ids: string[], all: boolean | undefined): void {
  if (ids.length > 0 === Boolean(all)) throw new BridgeError("usage", "Give either event ids or --all.");
}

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

import { dirname, join } from "node:path";
import type { Command } from "commander";
import { BridgeError } from "../../shared/errors.ts";

export const DEFAULT_SECRETS_FILE = "epp-bridge.secrets.json";

/** What every command accepts. */
export interface GlobalOptions {
  config: string;
  secrets: string;
  dataDir?: string;
  json?: boolean;
}

/** A commander action that hands `run` the command's own and the global options, and its arguments. */
export function action<Options>(
  run: (options: Options & GlobalOptions, args: string[]) => Promise<void>,
): (this: Command) => Promise<void> {
  return function (this: Command): Promise<void> {
    const options = this.optsWithGlobals<Options & GlobalOptions>();
    // An unset shell variable must not turn a local command into one on the deployed stack.
    if (options.dataDir === "") throw new BridgeError("usage", "--data-dir is empty.");
    return run(
      { ...options, secrets: options.secrets ?? join(dirname(options.config), DEFAULT_SECRETS_FILE) },
      this.args,
    );
  };
}

export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  epp-bridge ${command}`).join("\n")}`;
}

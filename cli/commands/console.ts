import { type Command, InvalidArgumentError } from "commander";
import type { ConsoleOptions } from "../console/serve.ts";
import { action, examples } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import { interruption } from "../terminal/work.ts";

export function define(command: Command): void {
  withConsoleOptions(command)
    .addHelpText("after", examples("console", "console --data-dir data", "console --port 8700 --no-open --json"))
    .action(action(openConsole));
}

export function withConsoleOptions(command: Command): Command {
  return command
    .option("--port <n>", "the console's port on 127.0.0.1 (default: a free one)", parsePort)
    .option("--no-open", "print the console's address, and open no browser");
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a port from 1 to 65535, or 0 for a free one.");
}

async function openConsole(options: ConsoleOptions): Promise<void> {
  // No other command needs the server.
  const { serveConsole } = await import("../console/serve.ts");
  const { deployedSource, fixedSource } = await import("../console/source.ts");
  await withTarget(options, async (bridge) => {
    const { dataDir } = options;
    const source = dataDir ? fixedSource(bridge, { kind: "local", detail: dataDir }) : await deployedSource(bridge);
    await serveConsole(source, options, interruption());
  });
}

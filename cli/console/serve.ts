// The part that `console` and `demo --console` share.
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { GlobalOptions } from "../options/global.ts";
import { notice, printResult } from "../terminal/output.ts";
import { startConsole } from "./server.ts";
import type { Source } from "./source.ts";

export interface ConsoleOptions extends GlobalOptions {
  port?: number;
  open: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

export async function serveConsole(source: Source, options: ConsoleOptions, stopping: AbortSignal): Promise<void> {
  const { url, close } = await startConsole(source, options.port);
  printResult(options.json, { url }, `The console is at ${url}`);
  if (!options.json) notice("Only this machine can reach it, and only with this address. Ctrl-C ends it.");
  if (options.open) openBrowser(url);
  if (!stopping.aborted) await once(stopping, "abort");
  await close();
}

function openBrowser(url: string): void {
  const [program = "xdg-open", ...args] = OPENERS[process.platform] ?? [];
  const giveUp = (): void => notice("Could not open a browser. Paste the address into one.");
  // Detached, so that Ctrl-C does not close a browser that this has started.
  spawn(program, [...args, url], { stdio: "ignore", detached: true })
    .on("error", giveUp)
    .on("exit", (status) => status === 0 || giveUp())
    .unref();
}

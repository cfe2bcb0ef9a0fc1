import type { Command } from "commander";
import { backUp } from "../../infra/local/backup.ts";
import { BridgeError } from "../../shared/errors.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { printResult, progress } from "../terminal/output.ts";
import { interruption } from "../terminal/work.ts";

export function define(command: Command): void {
  command
    .argument("<destination>", "a new folder, which becomes a data directory that run can start on")
    .addHelpText("after", examples("backup /var/backups/epp-bridge/$(date +%F) --data-dir data"))
    .action(action(backup));
}

async function backup({ dataDir, json }: GlobalOptions, [destination]: string[]): Promise<void> {
  if (!dataDir) throw new BridgeError("usage", "backup needs --data-dir DIR, the data directory to copy.");
  if (!destination) throw new BridgeError("usage", "The destination is empty.");
  const { takenAt, bytes } = await backUp(dataDir, destination, { stopping: interruption(), onProgress: progress });
  const size = `${(bytes / 1e6).toFixed(1)} MB`;
  printResult(
    json,
    { destination, takenAt, bytes },
    `Backed up ${dataDir} to ${destination}, as of ${takenAt} (${size}).`,
  );
}

import { readFileSync } from "node:fs";
import { packagePath } from "../../../shared/system/files.ts";
import { readStatus } from "../../operations/status.ts";
import type { Bridge } from "../../target/target.ts";
import type { Overview, Place } from "../protocol.ts";

/** Counts dead letters, and reads none. */
export async function overview(bridge: Bridge, place: Place): Promise<Overview> {
  const notices: string[] = [];
  const status = await readStatus(bridge, (text) => notices.push(text));
  return { ...status, name: bridge.config.name, place, notices };
}

/** From the manual in the package, without its title. */
export function runbook(): { markdown: string } {
  const text = readFileSync(packagePath("docs/runbook.md"), "utf8");
  return { markdown: text.replaceAll("\r", "").replace(/^# .*/, "") };
}

import { readFileSync } from "node:fs";
import { packagePath } from "../../../shared/system/files.ts";
import { readStatus } from "../../operations/status.ts";
import type { Bridge } from "../../target/target.ts";
import type { Overview, Place } from "../protocol.ts";
import { codesIn, maskAnswer } from "./mask.ts";

/** Counts dead letters, and reads none. */
export async function overview(bridge: Bridge, place: Place): Promise<Overview> {
  const notices: string[] = [];
  const status = await readStatus(bridge, (text) => notices.push(text));
  for (const row of status.endpoints) {
    const reason = row.lastFailureReason;
    if (!reason) continue;
    const masked = await maskedFailure(bridge, row.endpoint);
    row.lastFailureReason = masked;
    for (const problem of status.problems) {
      if (problem.endpoint === row.endpoint) problem.text = problem.text.replace(reason, () => masked);
    }
  }
  return { ...status, name: bridge.config.name, place, notices };
}

/** By endpoint. An event's codes don't change, and reading a large event at every refresh would be slow. */
const lastCodes = new Map<string, { eventId: string; codes: string[] }>();

/** Reads the failure again, since a later one may have come, and the codes must be those of its own event. */
async function maskedFailure(bridge: Bridge, endpoint: string): Promise<string> {
  const { history } = bridge.store;
  const { eventId = "", reason = "" } = (await history.health(endpoint)).lastFailure ?? {};
  const known = lastCodes.get(endpoint);
  const codes = known?.eventId === eventId ? known.codes : await codesIn(bridge, (await history.body(eventId)) ?? "");
  lastCodes.set(endpoint, { eventId, codes });
  return maskAnswer(reason, codes);
}

/** From the manual in the package, without its title. */
export function runbook(): { markdown: string } {
  const text = readFileSync(packagePath("docs/runbook.md"), "utf8");
  return { markdown: text.replaceAll("\r", "").replace(/^# .*/, "") };
}

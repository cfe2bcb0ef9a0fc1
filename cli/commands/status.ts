import type { Command } from "commander";
import { readStatus, type Status } from "../operations/status.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import { notice, printJson, printLine, printTable } from "../terminal/output.ts";
import { age } from "../terminal/words.ts";

export function define(command: Command): void {
  command
    .option("--check", "end with status 1 if anything needs attention")
    .addHelpText("after", examples("status", "status --check", "status --data-dir data --json"))
    .action(action(status));
}

async function status(options: GlobalOptions & { check?: boolean }): Promise<void> {
  const current = await withTarget(options, (bridge) => readStatus(bridge, notice));
  if (options.json) printRows(current);
  else printTables(current);
  if (!options.check || current.problems.length === 0) return;
  if (options.json) for (const { text } of current.problems) notice(text);
  process.exitCode = 1;
}

/** A problem of the whole bridge stands in each row that it touches. */
function printRows({ accounts, endpoints, problems }: Status): void {
  for (const row of [...accounts, ...endpoints]) {
    const own = problems.filter(({ account, endpoint, section }) => {
      if (section === "bridge-not-running") return row.state === "stopped";
      if (account === undefined && endpoint === undefined) return true;
      return "account" in row ? account === row.account : endpoint === row.endpoint;
    });
    printJson({ ...row, problems: own.map(({ text }) => text) });
  }
}

function printTables({ accounts, endpoints, problems }: Status): void {
  const ago = (time: string | undefined): string => (time ? `${age(time)} ago` : "never");
  printTable(
    ["account", "last good poll", "backlog", "state"],
    accounts.map(({ account, lastGoodPollAt, backlog, state }) => [
      account,
      ago(lastGoodPollAt),
      backlog ?? "-",
      state,
    ]),
  );
  printLine();
  printTable(
    ["endpoint", "waiting", "dead letters", "state", "oldest waiting", "last success", "last failure"],
    endpoints.map((row) => [
      row.endpoint,
      row.waiting,
      row.deadLetters,
      row.state,
      row.oldestWaiting ? age(row.oldestWaiting.queuedAt) : "-",
      row.lastSuccessAt ? ago(row.lastSuccessAt) : "-",
      row.lastFailureAt ? `${ago(row.lastFailureAt)}: ${row.lastFailureReason}` : "-",
    ]),
  );
  if (problems.length > 0) {
    printLine();
    printLine("Needs attention:");
  }
  for (const { text, nextStep, section } of problems) {
    printLine(`- ${text}`);
    printLine(`  ${nextStep} See docs/runbook.md#${section}.`);
  }
}

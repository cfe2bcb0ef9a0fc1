import { type Command, InvalidArgumentError } from "commander";
import type { ReversalReport } from "../../functions/poller/reverse.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import type { Target } from "../target/target.ts";
import { NotInvoked } from "../target/target.ts";
import { confirm } from "../terminal/ask.ts";
import { explain } from "../terminal/explain.ts";
import { printResult } from "../terminal/output.ts";
import { interruption } from "../terminal/work.ts";

interface ReverseOptions extends GlobalOptions {
  account: string;
  svTrid: string;
  clTrid?: string;
  reason?: string;
  yes?: boolean;
}

const EXPLANATIONS: Record<ReversalReport["outcome"], (report: ReversalReport) => string> = {
  done: ({ resultCode }) => `Done (${resultCode}): the registry has reversed the command.`,
  pending: ({ svTRID }) =>
    `Pending (1001): the registry will review it. The outcome will come as a webhook, command.reversal.approved or .rejected, for svTRID ${svTRID}.`,
  refused: ({ resultCode, text }) => `Refused (${resultCode}): the registry says "${text}". The command stands.`,
  not_sent: ({ text }) => `Not sent: ${text}`,
  unknown: ({ text }) =>
    `Outcome unknown: ${text} The registry may have acted on it, so ask there before you send it again.`,
};

export function define(command: Command): void {
  command
    .requiredOption("--account <name>", "the account that sent the command")
    .requiredOption("--sv-trid <id>", "the registry's transaction id for the command", transactionId)
    .option("--cl-trid <id>", "your own transaction id for it", transactionId)
    .option("--reason <text>", "why; some registries require it")
    .option("--yes", "don't ask")
    .addHelpText(
      "after",
      examples('reverse --account verisign --sv-trid SRV-88213 --reason "Renewed twice by mistake"'),
    )
    .action(action((options: ReverseOptions) => withTarget(options, (target) => reverse(target, options), true)));
}

/** RFC 5730 §4, trIDStringType. */
function transactionId(text: string): string {
  if (/^\P{C}{3,64}$/u.test(text.trim())) return text.trim();
  throw new InvalidArgumentError("A transaction id has 3 to 64 printable characters.");
}

async function reverse(target: Target, options: ReverseOptions): Promise<void> {
  const { account, svTrid: svTRID, clTrid: clTRID, reason } = options;
  const { host } = accountNamed(target.config, account);
  if (!options.yes) await confirm(`Ask ${account} (${host}) to reverse the command ${svTRID}?`);
  // From here on, Ctrl-C waits for the answer.
  interruption();
  const report = (await target.poller({ action: "reverse", account, svTRID, clTRID, reason }).catch(
    (error: unknown): ReversalReport => ({
      account,
      outcome: error instanceof NotInvoked ? "not_sent" : "unknown",
      text: explain(error),
    }),
  )) as ReversalReport;
  printResult(options.json, report, EXPLANATIONS[report.outcome](report));
  if (report.outcome !== "done" && report.outcome !== "pending") process.exitCode = 1;
}

import type { Command } from "commander";
import { pMapIterable } from "p-map";
import type { EndpointCheck } from "../../functions/delivery/check.ts";
import type { AccountCheck } from "../../functions/poller/check.ts";
import { uncoveredAccounts } from "../../shared/config/filter.ts";
import { readSecretsFile } from "../../shared/config/secrets-file.ts";
import { summaryOf } from "../../shared/event/summary.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { type Selection, selectedEntries } from "../options/selection.ts";
import { withTarget } from "../target/open.ts";
import type { Target } from "../target/target.ts";
import { explain } from "../terminal/explain.ts";
import { notice, printJson, printLine } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";

type CheckOptions = Selection & GlobalOptions & { force?: boolean };
type Check = AccountCheck | EndpointCheck;

const PROXY_VARIABLES = ["HTTPS_PROXY", "https_proxy", "ALL_PROXY", "all_proxy"];

export function define(command: Command): void {
  command
    .option("--account <name>", "only this account, even if paused")
    .option("--endpoint <name>", "only this endpoint, even if paused")
    .option("--force", "log in even while refused logins are being held back; a success ends the hold")
    .addHelpText(
      "after",
      examples("check", "check --data-dir data --account verisign", "check --account verisign --force"),
    )
    .action(action((options: CheckOptions) => withTarget(options, (target) => check(target, options), true)));
}

async function check(target: Target, options: CheckOptions): Promise<void> {
  const { config } = target;
  if (options.dataDir) readSecretsFile(options.secrets);
  const { accounts, endpoints } = selectedEntries(config, options);
  for (const name of uncoveredAccounts(config))
    notice(`No endpoint takes the events of ${name}; its messages are only archived.`);
  const isActive = (name: string, entry: { paused: boolean } | undefined, named: string | undefined): boolean => {
    if (entry?.paused && !named) notice(`Skipping ${name}, which is paused.`);
    return !entry?.paused || named !== undefined;
  };
  const failed = (error: unknown): { ok: false; error: string } => ({ ok: false, error: explain(error) });
  const checks = [
    ...accounts
      .filter((account) => isActive(account, config.accounts[account], options.account))
      .map(
        (account) => () =>
          target
            .poller({ action: "check", account, force: options.force })
            .catch((error) => ({ account, ...failed(error) })),
      ),
    ...endpoints
      .filter((endpoint) => isActive(endpoint, config.endpoints[endpoint], options.endpoint))
      .map(
        (endpoint) => () =>
          target.delivery({ action: "check", endpoint }).catch((error) => ({ endpoint, ...failed(error) })),
      ),
  ] as (() => Promise<Check>)[];

  let failures = 0;
  let isAnyDirect = false;
  // A new AWS account may run only ten Lambdas at once, and the schedules need some.
  for await (const result of pMapIterable(checks, (run) => run(), { concurrency: 4 })) {
    if (!result.ok) failures++;
    isAnyDirect ||= !result.proxied;
    if (options.json) printJson(result);
    else printCheck(result);
  }
  const variable = PROXY_VARIABLES.find((name) => process.env[name]);
  if (variable && isAnyDirect)
    notice(
      `${variable} is set and not used. An account or endpoint goes through a proxy only if its secret has "proxy".`,
    );
  if (failures > 0) throw new Error(`${failures} of ${count(checks.length, "check")} failed.`);
}

function printCheck(result: Check): void {
  const facts = "account" in result ? accountFacts(result) : endpointFacts(result);
  printLine(
    `${result.ok ? "ok    " : "FAILED"}  ${"account" in result ? `account ${result.account}` : `endpoint ${result.endpoint}`}`,
  );
  for (const [label = "", value] of [
    ["route", result.proxied && "through the proxy"],
    ...facts,
    ["error", result.error],
  ])
    if (value) printLine(`        ${label.padEnd(18)}  ${value}`);
}

type Fact = (string | undefined)[];

function accountFacts(result: AccountCheck): Fact[] {
  return [
    ["server", result.server],
    ["TLS", result.tls && `${result.tls}, server certificate ${validUntil(result.serverCertificateExpiresAt)}`],
    ["client certificate", validUntil(result.clientCertificateExpiresAt)],
    ["login", result.loggedIn ? "accepted" : undefined],
    // The poller of an earlier release tells only what is offered.
    ...(result.loginServices ? list("login services", result.loginServices) : list("extensions", result.extensions)),
    ["queue", result.backlog === undefined ? undefined : count(result.backlog, "message")],
    ["next event", result.next && `${result.next.type}: ${summaryOf(result.next)}`],
    ...(result.next?.data.warnings ?? []).map((warning) => ["", warning]),
    ["would go to", result.nextEndpoints && (result.nextEndpoints.join(", ") || "no endpoint, only the archive")],
    ...(result.warnings ?? []).map((warning) => ["warning", warning]),
  ];
}

function list(label: string, values: string[] = []): Fact[] {
  return values.map((value, index) => [index === 0 ? label : "", value]);
}

function endpointFacts(result: EndpointCheck): Fact[] {
  return [
    ["test event", result.status ? `${result.eventId}, ${result.outcome ?? `HTTP ${result.status}`}` : undefined],
    ["client certificate", validUntil(result.clientCertificateExpiresAt)],
    ...(result.publicKeys ?? []).map((key) => ["public key", key]),
  ];
}

function validUntil(time: string | undefined): string | undefined {
  return time && `valid until ${time.slice(0, 10)}`;
}

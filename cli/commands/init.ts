import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import type { Command } from "commander";
import { type Config, type EppBridgeConfig, parseConfig, readConfigFile } from "../../shared/config/schema.ts";
import type { SecretsFileInput } from "../../shared/config/secrets-file.ts";
import { BridgeError } from "../../shared/errors.ts";
import { packagePath } from "../../shared/system/files.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { printLine, printResult } from "../terminal/output.ts";

interface InitOptions extends GlobalOptions {
  account: string;
  host: string;
  endpoint: string;
  url: string;
}

export function define(command: Command): void {
  command
    .option("--account <name>", "a name for the first registry login", "registry")
    .option("--host <host>", "its EPP server", "epp.example.net")
    .option("--endpoint <name>", "a name for the first receiver", "app")
    .option("--url <url>", "its webhook URL", "https://app.example.com/hooks/epp")
    .addHelpText(
      "after",
      examples("init", "init --account verisign --host epp.example.net --url https://billing.example.com/hooks/epp"),
    )
    .action(action(init));
}

async function init(options: InitOptions): Promise<void> {
  const { config: configFile, secrets: secretsFile, json } = options;
  if (existsSync(configFile) && existsSync(secretsFile)) {
    throw new BridgeError("usage", `${configFile} and ${secretsFile} already exist, and init never overwrites.`);
  }
  const draft = draftConfig(options);
  const config = existsSync(configFile) ? readConfigFile(configFile) : parseConfig(draft, "init");
  ignoreInGit(secretsFile);
  for (const [file, content, mode] of [
    [configFile, draft, 0o644],
    [secretsFile, draftSecrets(config), 0o600],
  ] as const) {
    const written = !existsSync(file);
    mkdirSync(dirname(file), { recursive: true });
    if (written) writeFileSync(file, `${JSON.stringify(content, null, 2)}\n`, { flag: "wx", mode });
    printResult(json, { file, written }, written ? `Wrote ${file}.` : `Kept ${file}, which already exists.`);
  }
  if (json) return;
  printLine(
    `Next: put the registry's clientId and password in ${secretsFile}, and give the receiver its signing secret from there.`,
  );
  printLine('Then try both with "epp-bridge check --data-dir data".');
}

function draftConfig({ config, account, host, endpoint, url }: InitOptions): EppBridgeConfig {
  const schema = relative(dirname(config), packagePath("docs/config.schema.json")).replaceAll(sep, "/");
  return {
    // A path that leaves the project would not work for anyone else.
    ...(!schema.startsWith("..") && { $schema: `./${schema}` }),
    name: "epp-bridge",
    accounts: { [account]: { host } },
    endpoints: { [endpoint]: { url } },
  };
}

function draftSecrets({ accounts, endpoints }: Config): SecretsFileInput {
  return {
    accounts: Object.fromEntries(Object.keys(accounts).map((name) => [name, { clientId: "", password: "" }])),
    endpoints: Object.fromEntries(
      Object.entries(endpoints).map(([name, { url, format }]) => [
        name,
        { ...(url === undefined && { url: "" }), ...(format !== "slack" && { signingSecrets: [newSigningSecret()] }) },
      ]),
    ),
  };
}

function ignoreInGit(file: string): void {
  const path = join(dirname(file), ".gitignore");
  const pattern = basename(file).replace(/[[\]*?!#\\]/g, "\\$&");
  const rules = existsSync(path) ? readFileSync(path, "utf8") : "";
  if (rules.split(/\r?\n/).includes(pattern)) return;
  mkdirSync(dirname(path), { recursive: true });
  appendFileSync(path, `${rules === "" || rules.endsWith("\n") ? "" : "\n"}${pattern}\n`);
}

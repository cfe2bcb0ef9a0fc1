import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import type { Command } from "commander";
import { uncoveredAccounts } from "../../shared/config/filter.ts";
import { setJsonLines } from "../../shared/config/json-edit.ts";
import { parseJson, readJsonFile, readTextFile } from "../../shared/config/json-file.ts";
import { didYouMean } from "../../shared/config/parse.ts";
import { type Config, type EppBridgeConfig, parseConfig, readConfigFile } from "../../shared/config/schema.ts";
import { editSecretsFile, type SecretsFileInput } from "../../shared/config/secrets-file.ts";
import { BridgeError } from "../../shared/errors.ts";
import { packagePath } from "../../shared/system/files.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { PRESETS, type Preset } from "../operations/presets.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { notice, printLine, printResult } from "../terminal/output.ts";

interface InitOptions extends GlobalOptions {
  registry?: string;
  test?: boolean;
  account?: string;
  host?: string;
  endpoint?: string;
  url?: string;
}

const NO_LOGIN = { clientId: "", password: "" };

export function define(command: Command): void {
  command
    .option("--registry <name>", 'write this registry\'s settings, also into files that exist; see "registries"')
    .option("--test", "with --registry: its test environment")
    .option(
      "--account <name>",
      'a name for the login (default: the registry\'s, with "-test" for --test, or "registry")',
    )
    .option("--host <host>", "its EPP server (default: the registry's, or epp.example.net)")
    .option("--endpoint <name>", 'a name for the first receiver (default: "app")')
    .option("--url <url>", "its webhook URL (default: https://app.example.com/hooks/epp)")
    .addHelpText(
      "after",
      examples(
        "init --registry verisign --url https://billing.example.com/hooks/epp",
        "init --registry nominet --test",
        "init --account other --host epp.example.net",
      ),
    )
    .action(action(init));
}

async function init(options: InitOptions): Promise<void> {
  const { config: configFile, secrets: secretsFile, json } = options;
  const preset = presetFor(options);
  const [hadConfig, hadSecrets] = [existsSync(configFile), existsSync(secretsFile)];
  if (hadConfig && hadSecrets && !preset) {
    const fault = `${configFile} and ${secretsFile} already exist, and init never overwrites.`;
    throw new BridgeError("usage", `${fault} With --registry it adds an account.`);
  }
  const account = options.account ?? (preset ? `${preset.name}${options.test ? "-test" : ""}` : "registry");
  if (hadConfig && preset) checkRoomFor(account, options);
  let text = hadConfig ? readTextFile(configFile) : asFile(draftConfig(account, options));
  if (preset) text = setJsonLines(text, ["accounts", account], accountLines(preset, options));
  const config = parseConfig(parseJson(text, configFile), hadConfig ? configFile : "init");

  // The secrets come first: if their file is broken, nothing has changed.
  const addsLogin = preset && hadSecrets && !hasLogin(secretsFile, account);
  if (addsLogin) editSecretsFile(secretsFile, ["accounts", account], NO_LOGIN);
  for (const file of [configFile, secretsFile]) mkdirSync(dirname(file), { recursive: true });
  ignoreInGit(secretsFile);
  if (!hadSecrets) writeFileSync(secretsFile, asFile(draftSecrets(config)), { flag: "wx", mode: 0o600 });
  if (preset || !hadConfig) writeFileSync(configFile, text, { mode: 0o644 });

  for (const [file, existed, isAdded] of [
    [configFile, hadConfig, hadConfig && preset],
    [secretsFile, hadSecrets, addsLogin],
  ] as const) {
    const done = existed ? `Kept ${file}, which already exists.` : `Wrote ${file}.`;
    if (isAdded) printResult(json, { file, written: true, added: account }, `Added the account ${account} to ${file}.`);
    else printResult(json, { file, written: !existed }, done);
  }
  if (uncoveredAccounts(config).includes(account)) notice(`No endpoint takes the events of ${account} yet.`);
  if (json) return;
  if (preset) for (const note of notesOn(preset)) printLine(note);
  const signing = hadSecrets ? "" : ", and give the receiver its signing secret from there";
  printLine(`Next: put the registry's clientId and password in ${secretsFile}${signing}.`);
  printLine('Then try it all with "epp-bridge check --data-dir data".');
}

function presetFor({ registry, test }: InitOptions): Preset | undefined {
  if (registry === undefined) {
    if (test) throw new BridgeError("usage", "--test needs --registry.");
    return undefined;
  }
  const typed = registry.trim().toLowerCase();
  const preset = PRESETS.find(({ name, zones }) => name === typed || zones.includes(typed.replace(/^\.?/, ".")));
  if (preset) return preset;
  const fault = `No registry is named ${JSON.stringify(registry)}${didYouMean(
    typed,
    PRESETS.map(({ name }) => name),
  )}.`;
  throw new BridgeError("usage", `${fault} "epp-bridge registries" lists them; for another, give --host alone.`);
}

function checkRoomFor(account: string, { config: file, endpoint, url }: InitOptions): void {
  if (Object.hasOwn(readConfigFile(file).accounts, account))
    throw new BridgeError("usage", `${file} already has an account ${account}. Give another name with --account.`);
  if (endpoint !== undefined || url !== undefined)
    throw new BridgeError(
      "usage",
      `${file} exists, and init adds only accounts to it. Leave out --endpoint and --url.`,
    );
}

function hasLogin(secretsFile: string, account: string): boolean {
  return Object.hasOwn((readJsonFile(secretsFile) as SecretsFileInput | null)?.accounts ?? {}, account);
}

function accountLines(preset: Preset, { test, host = test ? preset.testHost : preset.host }: InitOptions): string[] {
  if (host === undefined) {
    const fault = `No ${test ? "test" : "production"} host of ${preset.name} is known.`;
    throw new BridgeError("usage", `${fault} Ask the registry, and give it with --host.`);
  }
  const values = { host, port: (test && preset.testPort) || 700, ...preset.settings };
  const members = Object.entries(values).map(([key, value]) => `"${key}": ${withRoom(value)}`);
  const lines = [...notesOn(preset).map((note) => `// ${note}`), ...members.join(",\n").split("\n")];
  return ["{", ...lines.map((line) => `  ${line}`), "}"];
}

/** A list has a line for each member. */
function withRoom(value: unknown): string {
  if (!Array.isArray(value)) return JSON.stringify(value);
  return `[\n${value.map((member) => `  ${JSON.stringify(member)}`).join(",\n")}\n]`;
}

function notesOn({ source, asks = [] }: Preset): string[] {
  return [`Confirm these settings with the registry. Source: ${source}.`, ...asks];
}

function asFile(content: object): string {
  return `${JSON.stringify(content, null, 2)}\n`;
}

function draftConfig(account: string, options: InitOptions): EppBridgeConfig {
  const { config, host = "epp.example.net", endpoint = "app", url = "https://app.example.com/hooks/epp" } = options;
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
    accounts: Object.fromEntries(Object.keys(accounts).map((name) => [name, NO_LOGIN])),
    endpoints: Object.fromEntries(
      Object.entries(endpoints).map(([name, { url, format }]) => [
        name,
        { ...(url === undefined && { url: "" }), ...(format === "event" && { signingSecrets: [newSigningSecret()] }) },
      ]),
    ),
  };
}

function ignoreInGit(file: string): void {
  const path = join(dirname(file), ".gitignore");
  const pattern = basename(file).replace(/[[\]*?!#\\]/g, "\\$&");
  const rules = existsSync(path) ? readFileSync(path, "utf8") : "";
  if (rules.split(/\r?\n/).includes(pattern)) return;
  appendFileSync(path, `${rules === "" || rules.endsWith("\n") ? "" : "\n"}${pattern}\n`);
}

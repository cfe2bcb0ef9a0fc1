import { isDeepStrictEqual } from "node:util";
import type { Command } from "commander";
import { type AccountSecret, accountSecret } from "../../shared/config/account-secret.ts";
import { checkCertificate } from "../../shared/config/certificate.ts";
import { type EndpointSecret, endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { readConfigFile } from "../../shared/config/schema.ts";
import type { SecretKind } from "../../shared/config/secrets.ts";
import { readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { BridgeError, describeError } from "../../shared/errors.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { type Selection, selectedEntries } from "../options/selection.ts";
import { entryToUpload } from "../secrets/former-passwords.ts";
import { notice, printResult } from "../terminal/output.ts";

/** The most that Secrets Manager stores. */
const MAX_SECRET_BYTES = 65_536;

interface Entry {
  kind: SecretKind;
  name: string;
  value: AccountSecret | EndpointSecret;
}

export function define(command: Command): void {
  command
    .option("--account <name>", "only this account")
    .option("--endpoint <name>", "only this endpoint")
    .option("--force", "upload even what undoes a rotation: older signing secrets, or a former password")
    .addHelpText("after", examples("secrets push", "secrets push --account verisign"))
    .action(action(push));
}

async function push(options: Selection & GlobalOptions & { force?: boolean }): Promise<void> {
  const config = readConfigFile(options.config);
  readSecretsFile(options.secrets);
  const { accounts, endpoints } = selectedEntries(config, options);
  const source = secretsFromFile(options.secrets);
  const results = await Promise.allSettled([
    ...accounts.map((name) => validEntry("account", name, accountSecret(source, name))),
    ...endpoints.map((name) => validEntry("endpoint", name, endpointSecret(source, name, endpointNamed(config, name)))),
  ]);
  const faults = results.flatMap((result) => (result.status === "rejected" ? describeError(result.reason) : []));
  if (faults.length > 0) throw new BridgeError("usage", `Nothing was uploaded. ${faults.join(" ")}`);
  const entries = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
  const report = ({ kind, name }: Entry, result: string): void =>
    printResult(options.json, { [kind]: name, result }, `${kind} ${name}: ${result}`);
  // A local bridge reads the file itself.
  if (options.dataDir) {
    for (const entry of entries) report(entry, "valid");
    return;
  }

  const deployed = (await import("../target/deployed-secrets.ts")).deployedSecrets(config);
  for (const entry of entries) warnOfPort25(entry);
  const changed = new Set<Entry>();
  for (const entry of entries) {
    const current = await deployed.read(entry.kind, entry.name).catch(ignoreUnreadable);
    if ("clientId" in entry.value)
      entry.value = entryToUpload(entry.name, entry.value, current ?? {}, options.force ?? false);
    else if (!options.force && endpointNamed(config, entry.name).format === "event")
      refuseLosingSigningSecret(entry, current);
    // Each upload makes a version, and Secrets Manager keeps at most 100.
    if (!isDeepStrictEqual(current, entry.value)) changed.add(entry);
  }
  for (const entry of entries) {
    if (changed.has(entry)) await deployed.write(entry.kind, entry.name, entry.value);
    report(entry, changed.has(entry) ? "uploaded" : "unchanged");
  }
}

async function validEntry(kind: SecretKind, name: string, secret: Promise<Entry["value"]>): Promise<Entry> {
  const value = await secret;
  const expiry = checkCertificate(value, `${kind} ${name}`);
  if (expiry && expiry < new Date())
    throw new Error(`The certificate of ${kind} ${name} expired on ${expiry.toISOString().slice(0, 10)}.`);
  if (Buffer.byteLength(JSON.stringify(value)) > MAX_SECRET_BYTES)
    throw new Error(`The secret of ${kind} ${name} is over 64 KiB.`);
  return { kind, name, value };
}

function warnOfPort25({ name, value }: Entry): void {
  const url = "url" in value && !("proxy" in value) ? URL.parse(value.url ?? "") : null;
  if (url?.port === "25") notice(`The url of endpoint ${name} has port 25, which Lambda blocks. Use 587 or 465.`);
}

/** A deployed value that is not JSON is simply replaced. */
function ignoreUnreadable(error: unknown): undefined {
  if (!(error instanceof BridgeError && error.kind === "usage")) throw error;
}

/** A file from before someone else's rotation would take away the secret that the receiver now uses. */
function refuseLosingSigningSecret({ name, value }: Entry, current: unknown): void {
  const newest = (current as Partial<EndpointSecret> | undefined)?.signingSecrets?.[0];
  if (!newest || !("signingSecrets" in value) || value.signingSecrets.includes(newest)) return;
  throw new BridgeError(
    "usage",
    `Nothing was uploaded. The file lacks the newest deployed signing secret of endpoint ${name}, so deliveries would fail. Use "secrets rotate", or --force.`,
  );
}

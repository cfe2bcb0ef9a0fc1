import type { EndpointCheck } from "../../functions/delivery/check.ts";
import { type EndpointSecret, endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { readConfigFile } from "../../shared/config/schema.ts";
import { SECRET_CACHE_SECONDS } from "../../shared/config/secrets.ts";
import { editSecretsFile, readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { BridgeError } from "../../shared/errors.ts";
import { newSigningSecret, publicKeyOf, type Scheme, schemeOf, signingSecretId } from "../../shared/webhook/sign.ts";
import { selectedEndpoints } from "../operations/filter.ts";
import type { GlobalOptions } from "../options/global.ts";
import type { Selection } from "../options/selection.ts";
import { withTarget } from "../target/open.ts";
import { printResult } from "../terminal/output.ts";

export interface SigningOptions extends Selection, GlobalOptions {
  retire?: boolean;
  force?: boolean;
  scheme?: Scheme;
}

export async function rotateSigningSecret(options: SigningOptions): Promise<void> {
  const { retire, scheme } = options;
  if (retire && scheme) throw new BridgeError("usage", "--retire makes no new secret, so it takes no --scheme.");
  const config = readConfigFile(options.config);
  const [endpoint, ...others] = selectedEndpoints(config, options);
  if (!endpoint || others.length > 0) throw new BridgeError("usage", "Name the endpoint with --endpoint.");
  const settings = endpointNamed(config, endpoint);
  const inFile = new Map(Object.entries(readSecretsFile(options.secrets).endpoints)).get(endpoint);
  const fromFile = secretsFromFile(options.secrets);
  const deployed = options.dataDir
    ? undefined
    : (await import("../target/deployed-secrets.ts")).deployedSecrets(config);
  const stored = (await (deployed?.read ?? fromFile)("endpoint", endpoint)) as Partial<EndpointSecret> | undefined;
  const before = stored?.signingSecrets?.length
    ? await endpointSecret(async () => stored, endpoint, settings)
    : undefined;
  const [inUse] = before?.signingSecrets ?? [];
  if (!inUse) {
    const lacks = (text: string): BridgeError => new BridgeError("usage", `The endpoint ${endpoint} ${text}.`);
    if (settings.format === "slack") throw lacks("posts to a chat, and has no signing secret");
    if (settings.format === "email") throw lacks("sends mail, and has no signing secret");
    if (inFile?.signingSecrets.length)
      throw lacks('has its signing secret only in the file. Run "epp-bridge secrets push"');
    if (retire) throw lacks("has no signing secret yet. Without --retire, this makes its first");
  }

  const newest = retire && inUse ? inUse : newSigningSecret(scheme ?? (inUse ? schemeOf(inUse) : "v1"));
  const signingSecrets = retire ? [newest] : [newest, ...(before?.signingSecrets ?? [])];
  // A new endpoint's deployed secret is empty, and gets what else the file has for it.
  const entry = stored ?? ((await fromFile("endpoint", endpoint)) as object | undefined);
  const after = await endpointSecret(async () => ({ ...entry, signingSecrets }), endpoint, settings);
  if (retire && !options.force) await requireAccepted(options, endpoint, newest);
  // The file first: a secret that is in use must never be one that nobody has.
  if (inFile) editSecretsFile(options.secrets, ["endpoints", endpoint, "signingSecrets"], signingSecrets);
  else editSecretsFile(options.secrets, ["endpoints", endpoint], after);
  await deployed?.write("endpoint", endpoint, after);

  const publicKey = publicKeyOf(newest);
  const signed = `${deployed ? `In ${SECRET_CACHE_SECONDS} seconds` : "From now on"}, events for ${endpoint} are signed with`;
  const forReceiver = publicKey
    ? `the new public key, ${publicKey}`
    : `the new one, the first of endpoints.${endpoint}.signingSecrets in ${options.secrets}`;
  const added = inUse
    ? `${signed} the old and the new secret. Then give the receiver ${forReceiver}, and run this again with --retire.`
    : `${signed} its first secret. Give the receiver ${forReceiver}.`;
  const row = { endpoint, result: retire ? "retired" : "added", secretCount: signingSecrets.length, publicKey };
  printResult(options.json, row, retire ? `${signed} the newest secret alone.` : added);
}

async function requireAccepted(options: GlobalOptions, endpoint: string, secret: string): Promise<void> {
  const request = { action: "check", endpoint, onlySecretId: signingSecretId(secret) } as const;
  const { ok, error } = (await withTarget(options, (target) => target.delivery(request), true)) as EndpointCheck;
  if (!ok) throw new Error(`Nothing was retired: a test event signed with the newest secret alone failed (${error}).`);
}

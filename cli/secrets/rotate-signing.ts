import type { EndpointCheck } from "../../functions/delivery/check.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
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
  const isInFile = Object.hasOwn(readSecretsFile(options.secrets).endpoints, endpoint);
  const deployed = options.dataDir
    ? undefined
    : (await import("../target/deployed-secrets.ts")).deployedSecrets(config);
  const source = deployed?.read ?? secretsFromFile(options.secrets);
  const current = await endpointSecret(source, endpoint, endpointNamed(config, endpoint));
  const [inUse] = current.signingSecrets;
  if (!inUse) throw new BridgeError("usage", `The endpoint ${endpoint} posts to a chat, and has no signing secret.`);

  const newest = retire ? inUse : newSigningSecret(scheme ?? schemeOf(inUse));
  const signingSecrets = retire ? [newest] : [newest, ...current.signingSecrets];
  if (retire && !options.force) await requireAccepted(options, endpoint, newest);
  // The file first: a secret that is in use must never be one that nobody has.
  if (isInFile) editSecretsFile(options.secrets, ["endpoints", endpoint, "signingSecrets"], signingSecrets);
  else editSecretsFile(options.secrets, ["endpoints", endpoint], { ...current, signingSecrets });
  await deployed?.write("endpoint", endpoint, { ...current, signingSecrets });

  const publicKey = publicKeyOf(newest);
  const when = deployed ? `In ${SECRET_CACHE_SECONDS} seconds` : "From now on";
  const forReceiver = publicKey
    ? `the new public key, ${publicKey}`
    : `the new one, the first of endpoints.${endpoint}.signingSecrets in ${options.secrets}`;
  const text = retire
    ? `${when}, events for ${endpoint} are signed with the newest secret alone.`
    : `${when}, events for ${endpoint} are signed with the old and the new secret. Then give the receiver ${forReceiver}, and run this again with --retire.`;
  const row = { endpoint, result: retire ? "retired" : "added", secretCount: signingSecrets.length, publicKey };
  printResult(options.json, row, text);
}

async function requireAccepted(options: GlobalOptions, endpoint: string, secret: string): Promise<void> {
  const request = { action: "check", endpoint, onlySecretId: signingSecretId(secret) } as const;
  const { ok, error } = (await withTarget(options, (target) => target.delivery(request), true)) as EndpointCheck;
  if (!ok) throw new Error(`Nothing was retired: a test event signed with the newest secret alone failed (${error}).`);
}

import { createPrivateKey, X509Certificate } from "node:crypto";
// The Lambdas load this, and zod/mini starts faster.
import * as z from "zod/mini";
import { BridgeError } from "../errors.ts";
import { parseWith } from "./parse.ts";

/** How long a secret is used before it is read again. */
export const SECRET_CACHE_SECONDS = 30;

const RESERVED_HEADER = /^(webhook-(id|timestamp|signature)|content-(type|length)|transfer-encoding|host|connection)$/i;

const matching = (pattern: RegExp, fault: string): z.ZodMiniString<string> => z.string().check(z.regex(pattern, fault));

const tlsFields = { cert: z.optional(z.string()), key: z.optional(z.string()), ca: z.optional(z.string()) };
const loginText = matching(/^[ -~\u00A0-\uFFFD]*$/, "must not hold control characters");
const signingSecret = matching(/^whsec_[A-Za-z0-9+/]{22,}={0,2}$/, "must be whsec_ and at least 16 bytes in base64");
const headerName = matching(/^[\w!#$%&'*+.^`|~-]+$/, "is not a header name").check(
  z.refine((name) => !RESERVED_HEADER.test(name), "is set by the bridge"),
);

export const accountSecretSchema = z.strictObject({ clientId: loginText, password: loginText, ...tlsFields });

export const endpointSecretSchema = z.strictObject({
  signingSecrets: z.array(signingSecret).check(z.minLength(1)),
  headers: z.optional(z.record(headerName, matching(/^[\t -~]*$/, "must be one line of ASCII"))),
  ...tlsFields,
});

export type AccountSecret = z.output<typeof accountSecretSchema>;
export type EndpointSecret = z.output<typeof endpointSecretSchema>;
export type TlsSecret = Pick<AccountSecret, "cert" | "key" | "ca">;
export type SecretKind = "account" | "endpoint";

/** Gives a secret's unchecked value, or undefined while it has none. */
export type SecretSource = (kind: SecretKind, name: string) => Promise<unknown>;

export async function accountSecret(source: SecretSource, name: string): Promise<AccountSecret> {
  const secret = await readSecret(source, "account", name, accountSecretSchema);
  if (!secret.clientId.trim() || !secret.password.trim()) throw notFilledIn("account", name);
  return secret;
}

export function endpointSecret(source: SecretSource, name: string): Promise<EndpointSecret> {
  return readSecret(source, "endpoint", name, endpointSecretSchema);
}

async function readSecret<T>(
  source: SecretSource,
  kind: SecretKind,
  name: string,
  schema: z.ZodMiniType<T>,
): Promise<T> {
  const value = await source(kind, name);
  if (value === undefined) throw notFilledIn(kind, name);
  return parseWith(schema, value, `The secret of ${kind} ${name}`);
}

function notFilledIn(kind: SecretKind, name: string): BridgeError {
  return new BridgeError(
    "usage",
    `The secret of ${kind} ${name} has not been filled in. Complete ${kind}s.${name} in the secrets file; for a deployed stack, then run "epp-bridge secrets push".`,
  );
}

/** Checks that the PEM texts are usable together, and gives the time at which the client certificate expires. */
export function checkCertificate({ cert, key, ca }: TlsSecret, owner: string): Date | undefined {
  const fault = (text: string): BridgeError => new BridgeError("usage", `The secret of ${owner}: ${text}.`);
  const read = <T>(parse: () => T, text: string): T => {
    try {
      return parse();
    } catch {
      throw fault(text);
    }
  };
  if (ca) read(() => new X509Certificate(ca), "ca is not a PEM certificate");
  if (!cert && !key) return undefined;
  if (!cert || !key) throw fault("cert and key must be given together");
  const certificate = read(() => new X509Certificate(cert), "cert is not a PEM certificate");
  if (key.includes("ENCRYPTED")) throw fault('key has a passphrase; remove it with "openssl pkey -in OLD -out NEW"');
  const privateKey = read(() => createPrivateKey(key), "key is not a PEM private key");
  if (!certificate.checkPrivateKey(privateKey)) throw fault("key does not match cert");
  return certificate.validToDate;
}

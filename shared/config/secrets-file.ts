import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { replaceFile } from "../system/files.ts";
import { accountSecretSchema } from "./account-secret.ts";
import { type TlsSecret, tlsFields } from "./certificate.ts";
import { endpointSecretSchema } from "./endpoint-secret.ts";
import { editJson } from "./json-edit.ts";
import { parseJson, readJsonFile, readTextFile } from "./json-file.ts";
import { parseWith } from "./parse.ts";
import type { SecretSource } from "./secrets.ts";
import { readTlsFiles, toPem } from "./tls/to-pem.ts";

export const DEFAULT_SECRETS_FILE = "epp-bridge.secrets.json";

const secretsFileSchema = z.strictObject({
  accounts: z.record(z.string(), accountSecretSchema).default({}),
  endpoints: z.record(z.string(), endpointSecretSchema).default({}),
});

const entriesOutline = z.record(z.string(), z.unknown()).default({});
const outlineSchema = z.object({ accounts: entriesOutline, endpoints: entriesOutline });

const tlsOutline = z.looseObject(tlsFields);

export type SecretsFileInput = z.input<typeof secretsFileSchema>;
export type SecretsFile = z.output<typeof secretsFileSchema>;

export function readSecretsFile(path: string): SecretsFile {
  return parseWith(secretsFileSchema, readJsonFile(path), path);
}

/** Sets the value at `jsonPath`, or removes it if undefined. Comments stay, and a running bridge never reads half a file. */
export function editSecretsFile(path: string, jsonPath: (string | number)[], value: unknown): void {
  const text = readTextFile(path);
  parseWith(outlineSchema, parseJson(text, path), path);
  replaceFile(path, editJson(text, jsonPath, value));
}

/** Reads the file at each use, so that a change takes effect without a restart. */
export function secretsFromFile(path: string): SecretSource {
  // Opening a PKCS #12 file is slow by design, and an endpoint's secret is read for each batch.
  const converted = new Map<string, { from: unknown; pem: Promise<TlsSecret> }>();
  return async (kind, name) => {
    // Only this entry is held to its schema, by the caller, so that a slip in another does not stop it.
    const entries = parseWith(outlineSchema, readJsonFile(path), path)[`${kind}s`];
    if (!Object.hasOwn(entries, name)) return undefined;
    const entry = `${kind}s.${name}`;
    const { cert, key, ca, pfx, passphrase, ...rest } = parseWith(tlsOutline, entries[name], `${path}: ${entry}`);
    const files = readTlsFiles({ cert, key, ca, pfx }, path, entry);
    const from = { files, passphrase };
    if (!isDeepStrictEqual(converted.get(entry)?.from, from))
      converted.set(entry, { from, pem: toPem(files, passphrase, `${path}: ${entry}`) });
    return { ...rest, ...(await converted.get(entry)?.pem) };
  };
}

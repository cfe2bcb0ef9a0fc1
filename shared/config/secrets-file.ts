import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { replaceFile } from "../system/files.ts";
import { accountSecretSchema } from "./account-secret.ts";
import { type TlsSecret, tlsFields } from "./certificate.ts";
import { endpointSecretSchema } from "./endpoint-secret.ts";
import { editJson } from "./json-edit.ts";
import { parseJson, readJsonFile, readTextFile } from "./json-file.ts";
import { parseWith } from "./parse.ts";
import { type JsonPath, keepReferences, resolveReferences } from "./references.ts";
import type { SecretSource } from "./secrets.ts";
import { readTlsFiles, toPem } from "./tls/to-pem.ts";

const secretsFileSchema = z.strictObject({
  accounts: z.record(z.string(), accountSecretSchema).default({}),
  endpoints: z.record(z.string(), endpointSecretSchema).default({}),
});

const entriesOutline = z.record(z.string(), z.unknown()).default({});
const outlineSchema = z.looseObject({ accounts: entriesOutline, endpoints: entriesOutline });

const tlsOutline = z.looseObject(tlsFields);

export type SecretsFileInput = z.input<typeof secretsFileSchema>;
export type SecretsFile = z.output<typeof secretsFileSchema>;

/** Checks the whole file. An entry with a reference that leads nowhere is left out: it fails alone, once it is used. */
export function readSecretsFile(path: string): SecretsFile {
  const written = parseWith(outlineSchema, readJsonFile(path), path);
  for (const kind of ["accounts", "endpoints"] as const) {
    for (const [name, entry] of Object.entries(written[kind])) {
      try {
        written[kind][name] = resolveReferences(entry, path, [kind, name]);
      } catch {
        delete written[kind][name];
      }
    }
  }
  return parseWith(secretsFileSchema, written, path);
}

/**
 * Sets the value at `jsonPath`, or removes it if undefined. Comments and references stay, and a running bridge never
 * reads half a file.
 */
export function editSecretsFile(path: string, jsonPath: JsonPath, value: unknown): void {
  replaceFile(path, editedSecrets(path, jsonPath, value));
}

/** The file's text after such an edit. Throws if that would have to change what a reference stands for. */
export function editedSecrets(path: string, jsonPath: JsonPath, value: unknown): string {
  const text = readTextFile(path);
  const whole: unknown = parseWith(outlineSchema, parseJson(text, path), path);
  const written = jsonPath.reduce((parent, key) => (parent as Record<string, unknown> | undefined)?.[key], whole);
  // The caller has not seen an entry that readSecretsFile left out, and must not write over it.
  resolveReferences(written, path, jsonPath);
  return editJson(text, jsonPath, keepReferences(value, written, path, jsonPath));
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
    const resolved = resolveReferences(entries[name], path, [`${kind}s`, name]);
    const { cert, key, ca, pfx, passphrase, ...rest } = parseWith(tlsOutline, resolved, `${path}: ${entry}`);
    const files = readTlsFiles({ cert, key, ca, pfx }, path, entry);
    const from = { files, passphrase };
    if (!isDeepStrictEqual(converted.get(entry)?.from, from))
      converted.set(entry, { from, pem: toPem(files, passphrase, `${path}: ${entry}`) });
    return { ...rest, ...(await converted.get(entry)?.pem) };
  };
}

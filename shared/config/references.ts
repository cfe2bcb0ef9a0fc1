// `{ "env": "NAME" }` and `{ "file": "PATH" }`, which may stand in place of any text in the secrets file.
import { dirname, resolve } from "node:path";
import * as z from "zod";
import { BridgeError } from "../errors.ts";
import { isObject, readTextFile } from "./json-file.ts";

export type JsonPath = (string | number)[];

const name = z.string().regex(/\S/);
const referenceSchema = z.union([z.strictObject({ env: name }), z.strictObject({ file: name })]);
type Reference = z.output<typeof referenceSchema>;

/** These take a path as it is, and their files need not be text. */
const TLS_FILES = ["cert", "key", "ca", "pfx"];

/** `written` is what `file` has at `path`. Gives the same with each reference's text in its place. */
export function resolveReferences(written: unknown, file: string, path: JsonPath): unknown {
  if (isReference(written, path)) return textOf(written, file, path);
  if (Array.isArray(written)) return written.map((item, index) => resolveReferences(item, file, [...path, index]));
  return isObject(written)
    ? mapMembers(written, (member, key) => resolveReferences(member, file, [...path, key]))
    : written;
}

/** What to write for `value`, with the references of `written` back in place. One whose text would change is refused. */
export function keepReferences(value: unknown, written: unknown, file: string, path: JsonPath): unknown {
  if (isReference(written, path)) {
    if (value === textOf(written, file, path)) return written;
    throw cannotRewrite(written, file, path);
  }
  if (Array.isArray(written) && Array.isArray(value)) {
    const reference = written.find((item, index) => isReference(item, [...path, index]));
    if (!reference) return value;
    const texts = resolveReferences(written, file, path) as unknown[];
    // Whoever keeps such a list out of the file does not want a new member written into it.
    if (value.some((item) => !texts.includes(item))) throw cannotRewrite(reference, file, path);
    return value.map((item) => written[texts.indexOf(item)]);
  }
  if (!isObject(written) || !isObject(value)) return value;
  return mapMembers({ ...written, ...value }, (_, key) =>
    keepReferences(value[key], written[key], file, [...path, key]),
  );
}

function isReference(value: unknown, path: JsonPath): value is Reference {
  // An entry is no text, and `"headers": { "env": "test" }` is a header.
  if (!isObject(value) || path.length < 3 || (path.length === 3 && path[2] === "headers")) return false;
  // One with a slip in it counts too, so that the error can name the slip.
  return Object.keys(value).some((key) => /^(env|file)$/i.test(key));
}

function textOf(reference: Reference, file: string, path: JsonPath): string {
  const fault = (text: string): BridgeError => new BridgeError("usage", `${file}: ${path.join(".")}: ${text}`);
  if (!referenceSchema.safeParse(reference).success)
    throw fault('a reference is { "env": "NAME" } or { "file": "PATH" }, with no other key.');
  let text: string | undefined;
  if ("env" in reference) {
    text = Object.hasOwn(process.env, reference.env) ? process.env[reference.env] : undefined;
  } else {
    const source = resolve(dirname(file), reference.file);
    if (path.length === 3 && TLS_FILES.includes(`${path[2]}`)) return source;
    try {
      text = readTextFile(source);
    } catch (error) {
      throw fault((error as Error).message);
    }
  }
  // Editors and `echo` end a file with a line break or a space, and Kubernetes hands that on to a variable too.
  const trimmed = text?.trimEnd();
  if (!trimmed) throw fault(`${describe(reference)} is ${trimmed === undefined ? "not set" : "empty"}.`);
  return trimmed;
}

function cannotRewrite(reference: Reference, file: string, path: JsonPath): BridgeError {
  const cause = `${path.join(".")} in ${file} comes from ${describe(reference)}, which this command can't rewrite.`;
  return new BridgeError("usage", `Nothing was changed: ${cause} See docs/one-machine.md#secrets-from-elsewhere.`);
}

function describe(reference: Reference): string {
  return "env" in reference ? `the environment variable ${reference.env}` : `the file ${reference.file}`;
}

function mapMembers(object: object, change: (member: unknown, key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, member]) => [key, change(member, key)]));
}

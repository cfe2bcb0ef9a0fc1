import { readFileSync } from "node:fs";
import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { BridgeError, unreadableFile } from "../errors.ts";

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. `label` stands for the file in errors. */
export function readTextFile(path: string, label: string = path): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw unreadableFile(label, error);
  }
  const encoding =
    bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new BridgeError("usage", `${label} is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
}

/** JSON.parse quotes the text around a fault, which may be a password, and lets a repeated key replace the first. */
export function readJsonFile(path: string): unknown {
  const text = readTextFile(path);
  const fail = (fault: string, line: number, column: number): never => {
    throw new BridgeError("usage", `${path}, line ${line + 1}, column ${column + 1}: ${fault}.`);
  };
  const keys: Set<string>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => void keys.push(new Set()),
      onObjectEnd: () => void keys.pop(),
      onObjectProperty: (key, _offset, _length, line, column) => {
        if (keys.at(-1)?.has(key)) fail(`the key ${JSON.stringify(key)} is given twice`, line, column);
        keys.at(-1)?.add(key);
      },
      onError: (code, _offset, _length, line, column) => fail(`not valid JSON (${inWords(code)})`, line, column),
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}

function inWords(code: ParseErrorCode): string {
  return printParseErrorCode(code)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
}

import { readFileSync } from "node:fs";
import { getNodeValue, type Node, type ParseErrorCode, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { BridgeError, unreadableFile } from "../errors.ts";

export const DEFAULT_CONFIG_FILE = "epp-bridge.json";
const SYNTAX = { allowTrailingComma: true };

/** `label` stands for the file in errors. */
export function readBytes(path: string, label: string = path): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw unreadableFile(label, error);
  }
}

export function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16be" | "utf-16le" {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string): string {
  const bytes = readBytes(path);
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new BridgeError("usage", `${path} is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
}

export function readJsonFile(path: string): unknown {
  return parseJson(readTextFile(path), path);
}

/**
 * Allows comments and trailing commas. JSON.parse would quote the text around a fault, which may be a password,
 * and let a repeated key replace the first.
 */
export function parseJson(text: string, path: string): unknown {
  const fail = (fault: string, line: number, column: number): never => {
    throw new BridgeError("usage", `${path}, line ${line + 1}, column ${column + 1}: ${fault}.`);
  };
  const keys: Set<string>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => {
        keys.push(new Set());
      },
      onObjectEnd: () => keys.pop(),
      onObjectProperty: (key, _offset, _length, line, column) => {
        if (keys.at(-1)?.has(key)) fail(`the key ${JSON.stringify(key)} is given twice`, line, column);
        keys.at(-1)?.add(key);
      },
      onError: (code, _offset, _length, line, column) => fail(`not valid JSON (${inWords(code)})`, line, column),
    },
    SYNTAX,
  );
  // The tree's objects have no prototype, so "__proto__" is a key like any other. The clone has ordinary objects.
  return structuredClone(getNodeValue(parseTree(text, [], SYNTAX) as Node));
}

function inWords(code: ParseErrorCode): string {
  return printParseErrorCode(code)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

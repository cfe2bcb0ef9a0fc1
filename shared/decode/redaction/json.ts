// JSON in a message. It is edited as text, so that all else stays as the registry wrote it, and it may be broken.
import { Splicer } from "../../xml/splicer.ts";
import { type Hides, kindNamed, REDACTED } from "./vocabulary.ts";

/** Parsing can take a hundred times a text's size. */
const MAX_PARSED_LENGTH = 1_000_000;
/** `"authInfo":`, and `"authInfo", "value":`. Inside another JSON string, its quotes are escaped. */
const KEY =
  /["']@?([\p{L}\d_ -]{2,60})\\{0,9}["'](?:\s{0,99},\s{0,99}\\*["'](?:@?value|#text)\\*["'])?\s{0,99}:\s{0,99}/gu;
const STRING = /"(?:[^"\\]|\\.)*"/g;

export function isJson(text: string): boolean {
  try {
    return text.length <= MAX_PARSED_LENGTH && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

/** Hides the value of each key that names a secret. */
export function redactKeyed(text: string, hides: Hides): string {
  if (!text.includes(":")) return text;
  const output = new Splicer(text);
  let done = 0;
  for (const { index, 0: key, 1: name = "" } of text.matchAll(KEY)) {
    const kind = index >= done && kindNamed(name);
    if (!kind) continue;
    const start = index + key.length;
    done = endOfValue(text, start);
    const value = text.slice(start, done);
    if (/^(true|false|null|""|)$/.test(value)) continue;
    const quote = /^\\*["']/.exec(value)?.[0] ?? '"';
    const secrets = leavesOf(value.slice(0, 10_000));
    if (secrets.filter((secret) => hides(secret, kind)).length) output.replace(start, done, quote + REDACTED + quote);
  }
  return output.finish();
}

/** The value's strings as a parser would give them, or else itself. */
function leavesOf(value: string): string[] {
  const strings = Array.from(value.matchAll(STRING)).filter(
    ({ 0: { length }, index }) => value[index + length] !== ":",
  );
  if (!/^["{[]/.test(value) || !strings.length) return [value.replace(/^\\*["']|\\*["']$/g, "")];
  const unescaped = (_: string, hex: string | undefined, sign: string): string =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : sign;
  return strings.map(([literal]) => literal.slice(1, -1).replace(/\\(?:u([\da-f]{4})|(.))/gi, unescaped));
}

/** Edits each string of valid JSON that is no key. */
export function editStrings(json: string, edit: (text: string, key: string) => string): string {
  let key = "";
  return json.replace(STRING, (literal, at: number) => {
    const text = JSON.parse(literal) as string;
    if (/^\s*:/.test(json.slice(at + literal.length, at + literal.length + 99))) {
      key = text.slice(0, 60);
      return literal;
    }
    const edited = edit(text, key);
    return edited === text ? literal : JSON.stringify(edited);
  });
}

function endOfValue(text: string, start: number): number {
  const escapedQuote = /^\\+["']/.exec(text.slice(start, start + 9))?.[0];
  const closing = escapedQuote ? text.indexOf(escapedQuote, start + escapedQuote.length) : -1;
  if (escapedQuote) return closing < 0 ? text.length : closing + escapedQuote.length;
  let [at, depth, quote] = [start, 0, ""];
  for (; at < text.length; at++) {
    const character = text.charAt(at);
    if (quote && character === "\\") at++;
    else if (quote) quote = character === quote ? "" : quote;
    else if (`"'`.includes(character)) quote = character;
    else if (depth === 0 && ",}] \n".includes(character)) break;
    else depth += Number("{[".includes(character)) - Number("}]".includes(character));
  }
  return Math.min(at, text.length);
}

// Step 1: a text becomes tokens.
import type { ObjectReference } from "../../event/schema.ts";
import { isDnsName } from "../payloads/namespace.ts";
import { REDACTED } from "../redaction/vocabulary.ts";
import { LEXICON } from "./vocabulary/lexicon.ts";

export interface Token {
  /** A date or a TLD counts as a `number`, and "C-17" or "ACME" as an `id`. A URL, path or quotation is `opaque`. */
  kind: "word" | "number" | "id" | "name" | "status" | "mark" | "opaque";
  /** In lower case. */
  word: string;
  /** As written, and where. */
  raw: string;
  at: number;
  /** What it names, once `findObjects` has run. */
  object?: ObjectReference;
}

/** A URL; a run without spaces, brackets and quotes, such as "a.example:" or "wasn't"; or one other character. */
const CHUNK =
  /\b[a-z]{2,9}:\/\/[^\s<>"]*[^\s<>".,;)\]]|\[redacted\]|[^\s"“”‘’'`«»()[\]{}<>,;!?=|*]+(?:['’][ts]\b)?|\S/gi;
const MAX_CHUNK_LENGTH = 300;

/** The first that fits a chunk gives its kind. */
const SHAPES: [shape: RegExp, kind: Token["kind"]][] = [
  [/^[^\p{L}\d]$/u, "mark"],
  // "12.50", "2026-03-01T10:00:00Z", "+0300", "$5", "1y", "3rd"
  [/^[-+#$€£]?\d[\d.:/+TZ-]*(?:%|€|[ymd]|st|nd|rd|th|-(?:day|month|year))?$/, "number"],
  [/^(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|june?|july?|aug(?:ust)?|sep(?:t|tember)?)$/i, "number"],
  [/^(?:oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|(?:mon|tues|wednes|thurs|fri|satur|sun)day)$/i, "number"],
  [/^(?:mon|tue|wed|thu|fri|sat|sun|\.[a-z]+)$/i, "number"],
  // "epp.nic.example:700", "www.nic.example", "desk@nic.example"
  [/[@/\\]|^www\.|\.[a-z]+:\d+$/i, "opaque"],
  // "FIXED:SH2663", a handle with its registrar's prefix
  [/^[A-Z\d_-]+:[A-Z_-]*\d[A-Z\d:_-]*$/, "id"],
  // RFC 5731's in any letter case, and a registry's own such as "serverManualInzone"
  [/^(?:server|client)(?:hold|(?:delete|renew|transfer|update)prohibited)$/i, "status"],
  [/^(?:server|client)(?!Approved|Rejected|Cancelled)(?:[A-Z][a-z]+){1,4}$/, "status"],
];

/** "domain.deleted" */
const EVENT_NAME = /^(?:domain|host|contact)(?:\.transfer)?\.[a-z]{4,}(?<!limit)ed$/;
/** "deleted.Please", two sentences without a space */
export const RUN_ON: RegExp = /^[a-z]+\.[A-Z][a-z]+$/;

export function tokenize(text: string): Token[] {
  const tokens = [...text.matchAll(CHUNK)].flatMap(({ 0: raw, index }) => tokensOf(raw, index));
  for (const [index, token] of tokens.entries()) {
    if (token.raw === "May" && /^(\d+|on)$/.test(tokens[index - 1]?.word ?? "")) token.kind = "number";
  }
  return tokens;
}

function tokensOf(raw: string, at: number): Token[] {
  const one = (kind: Token["kind"], word = raw.toLowerCase()): Token[] => [{ kind, word, raw, at }];
  const split = (end: number): Token[] => [...tokensOf(raw.slice(0, end), at), ...tokensOf(raw.slice(end), at + end)];
  if (raw.length > MAX_CHUNK_LENGTH) return one("opaque");
  if (raw === REDACTED) return one("id");
  if (/.[.:]$/.test(raw)) return split(raw.length - 1);
  if (/^(?:ca?n|won)['’]t$/i.test(raw)) return one("word", "cannot");
  if (/n['’]t$/i.test(raw)) return raw.length === 3 ? one("word", "not") : split(raw.length - 3);
  if (/.['’]s$/i.test(raw)) return tokensOf(raw.slice(0, -2), at);
  const shape = SHAPES.find(([pattern]) => pattern.test(raw));
  if (shape) return one(shape[1]);
  if (raw.includes(":")) return split(raw.indexOf(":") || 1);
  if (RUN_ON.test(raw) && LEXICON.knows(raw.slice(0, raw.indexOf(".")))) return split(raw.indexOf(".") + 1);
  if (isDnsName(raw) && !EVENT_NAME.test(raw)) return one("name");
  if (LEXICON.knows(raw.toLowerCase())) return one("word");
  return wordsOfCompound(raw, at) ?? one(/\d|.[A-Z]|_/.test(raw) ? "id" : "word");
}

/** "DOMAIN_RESTORE_PENDING", "auto-renewed" and "pendingDelete" are words if each of their parts is one. */
function wordsOfCompound(raw: string, at: number): Token[] | undefined {
  let offset = 0;
  const words = raw.split(/[-_.]|(?<=[a-z])(?=[A-Z])/).map((part): Token => {
    offset = raw.indexOf(part, offset) + part.length;
    return { kind: "word", word: part.toLowerCase(), raw: part, at: at + offset - part.length };
  });
  return words.every(({ word }) => LEXICON.knows(word)) ? words : undefined;
}

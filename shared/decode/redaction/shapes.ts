// What a run of characters looks like by itself, wherever it stands.
import { isIP } from "node:net";
import { endsInTopLevel } from "../text/top-level.ts";
import { kindNamed } from "./vocabulary.ts";

/**
 * - `common`: a word that sentences about secrets are made of, or signs without a letter.
 * - `word`: any other that can be spoken, in any language.
 * - `name`: a domain, a host, or an e-mail or IP address.
 * - `handle`: such as "SH8013" or "reg-12". Only its place tells an id from a code.
 * - `odd`: none of these.
 */
export type Shape = "common" | "word" | "date" | "number" | "name" | "handle" | "odd";

const MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}";
const DAY = String.raw`(?:\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./]\d\d(?:\d\d)?|\d\d?[-./]?${MONTH}[-./]?\d{2,4})`;
const TIME = String.raw`(?:[0-2]?\d:[0-5]\d(?::[0-6]\d(?:\.\d{1,9})?)?(?:[ap]m)?)`;
const ZONE = String.raw`(?:Z|(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?|UTC|GMT)`;
/** "2026-03-01T10:00:00Z", "01-Apr-2026", "10:00", "UTC+2", "3rd", "48h", "30-day" */
const DATE = new RegExp(
  String.raw`^(?:${DAY}(?:T${TIME})?${ZONE}?|${TIME}${ZONE}?|${ZONE}|\d{1,3}(?:st|nd|rd|th|[hdmy]|-[a-zà-ž]+|-?(?:min|day|hour)s?))$`,
  "i",
);
const NUMBER = /^[#$€£]?\d+(?:[.,/-]\d+)*[%€+]?$/;
/** Letters, then digits, then letters at most, in each part. */
const HANDLE = /^(?:(?:[a-z]+(?:\d+[a-z]*)?|\d+[a-z]*)(?:[-_.:]|$))+$/i;
const NAME = /^(?:[\w.+-]+@|\*?\.)?(?:[\p{L}\p{M}\d_-]+\.)*[\p{L}\p{M}\d-]+$/u;
const LETTERS = /^\p{L}[\p{L}\p{M}]*(?:[-_/.'’]\p{L}[\p{L}\p{M}]*)*(?:-|\(s)?$/u;
/** The parts of "clientTransferProhibited", "DOMAIN_LOCKED" and "e-mail" */
const PARTS = /\p{Lu}{2,}s?(?!\p{Ll})|\p{L}[\p{Ll}\p{Lo}\p{M}]*/gu;
/** Parts of EPP's names that can't be spoken. */
const SHORT_FORM =
  /^(?:ids?|pw|cl|sv|cr|up|ex|re|ac|pa|tr|ns|ds|ip|cc|mc|go|is|to|of|on|no|trid|dns|epp|tls|rgp|c?dnskey|dnssec|https?)$/i;
const COMMON = new RegExp(
  "^(?:domain|host|contact|registr(?:y|ar)|account|client|server|transfer|request|auth|info|code|pass(?:word)?|token|key" +
    "|data|date|name|status|reason|notice|error|success|failure|mismatch|timeout|please|change|update|reset|expir[ey]|unknown|(?:in)?valid" +
    "|reminder|policy|lookup|delivery|recovery|validity|lifetime|format|length|removal|renewal|retrieval|before|within" +
    "|because|cannot|should|tomorrow|(?:in)?correct|overdue|unique|public|secret|hidden|broken|stolen|enough|below|above|attached|ongeldig|onjuist|https?)s?$" +
    "|..(?:ed|ing|ly|ble|ive|[ao]ry|[ae]nt|ful|[cin]al|ete|ure|ion|ous|ate|less)$|^(?:ge|ver).{3,}(?:en|[dt])$",
  "i",
);

export function shapeOf(text: string): Shape {
  if (!/[\p{L}\d]/u.test(text)) return /^[!-~]{6,}$/.test(text) && new Set(text).size > 3 ? "odd" : "common";
  if (text.length > 255) return "odd";
  if (DATE.test(text)) return "date";
  if (/^(?:auth-?info[12]|client[a-z]|gmbh)$/i.test(text) || (kindNamed(text) && !/\d/.test(text))) return "common";
  if (isName(text)) return "name";
  if (NUMBER.test(text)) return "number";
  if (LETTERS.test(text)) return shapeOfLetters(text);
  return HANDLE.test(text) && isOneCase(text) ? "handle" : "odd";
}

function isName(text: string): boolean {
  if (!/[.:]/.test(text)) return false;
  if (isIP(text)) return true;
  const ending = /\.(\p{L}[^.]+)$/u.exec(text)?.[1];
  return ending !== undefined && isOneCase(ending) && NAME.test(text) && endsInTopLevel(text.toLowerCase());
}

/** "Zq9k4.de" and "k7x2p9.io" could be registered, but hardly are. */
export function isUnlikelyName(name: string): boolean {
  const isScrambled = (label: string): boolean =>
    /\d[a-z]+\d+[a-z]/i.test(label) || (!isOneCase(label) && /.[A-Z]|\d[a-z]/.test(label) && shapeOf(label) === "odd");
  return !/xn--/i.test(name) && name.split(/[.@-]/).some(isScrambled);
}

function isOneCase(text: string): boolean {
  return text === text.toLowerCase() || text === text.toUpperCase();
}

function shapeOfLetters(text: string): Shape {
  const parts = (text.match(PARTS) ?? []).filter((part) => !SHORT_FORM.test(part));
  const isCommon = parts.length === 0 || COMMON.test(parts.at(-1) as string) || /^(?:client|server)[A-Z]/.test(text);
  // Random letters in both cases fall into short parts.
  const hasHumps = /\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}|\p{Ll}.\p{Lu}\p{Ll}?[-_/.]/u.test(text.replace(/s$/, ""));
  const shortest = isCommon || /\p{Ll}{6}/u.test(text) ? 3 : 4;
  const isBroken = (part: string): boolean => part.length < shortest || /^[b-df-hj-np-tv-xz]+$/i.test(part);
  if (parts.some(isUnspeakable) || (hasHumps && parts.some(isBroken))) return isOneCase(text) ? "handle" : "odd";
  if (isCommon) return "common";
  // Like a name, but under no top-level domain.
  return /^[a-z]{3,}\.[a-z]{3,}$/.test(text) ? "handle" : "word";
}

/** Letters that stand for one sound count as one, or "Rechtsstreit" would be taken for a code. */
function isUnspeakable(word: string): boolean {
  if (!/^[a-z]{6,}$/i.test(word)) return false;
  const sounds = word.toLowerCase().replace(/t?sch|[cgpst]h|ck|ng|st|ts|[crst]z|pf|([^aeiou])\1/g, "c");
  const count = (pattern: RegExp): number => sounds.match(pattern)?.length ?? 0;
  const awkward = count(/[bdfgjkpqvwxz](?=[bfgjkmpqvwxz])|[aeiou]h(?=[^aeioulmnrty])|[jqvx]$|[^aeiouy]{4}|y[iy]|iy/g);
  return (
    awkward > 1 || count(/[aeiouy]/g) * 6 < sounds.length || /[^aeiouy]{5}|q[^u]|[^aeiouynr]x|x[bdgjkrvwz]/.test(sounds)
  );
}

import { replaceEach, Splicer } from "./splicer.ts";

/** A piece of text that may not be well-formed XML. The tokens' `raw` add up to the whole. */
export interface Token {
  kind: "text" | "cdata" | "comment" | "declaration" | "open" | "empty" | "close";
  start: number;
  raw: string;
  /** A tag's local name. */
  name: string;
}

export const MAX_DEPTH = 64;
export const MAX_ATTRIBUTES = 10_000;

const SECTIONS = [
  { kind: "cdata", start: "<![CDATA[", end: "]]>" },
  { kind: "comment", start: "<!--", end: "-->" },
  { kind: "comment", start: "<?", end: "?>" },
] as const;
/** JSON may spell the slash of an end tag "\/". */
const MARKUP = /<(?:[!?]|(?:\\?\/)?[A-Za-z_\xc0-\uffff][^\s<>/="'\\]*)/y;
const ATTRIBUTE = /(?<![^\s"'])([^\s=<>"']+)\s*=\s*(?:\\?"([^"]*?)\\?"|'([^']*)'|([^\s"'<>/]+)(?=[\s/>]))/g;
const REFERENCE = /&(?:(lt|gt|amp|quot|apos)|#(\d{1,8}|x[\da-fA-F]{1,8}));/g;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** A forgiving reading of markup, in linear time. The ids of broken frames are hashed from these tokens. */
export function* scan(text: string): Generator<Token> {
  let done = 0;
  for (let start = text.indexOf("<"); start >= 0; start = text.indexOf("<", Math.max(done, start + 1))) {
    MARKUP.lastIndex = start;
    if (!MARKUP.test(text)) continue;
    const token = markupAt(text, start, MARKUP.lastIndex);
    if (start > done) yield { kind: "text", start: done, raw: text.slice(done, start), name: "" };
    yield token;
    done = start + token.raw.length;
  }
  if (done < text.length) yield { kind: "text", start: done, raw: text.slice(done), name: "" };
}

function markupAt(text: string, start: number, endOfName: number): Token {
  const mark = text[start + 1];
  if (mark === "!" || mark === "?") {
    const section = SECTIONS.find((each) => text.startsWith(each.start, start));
    const end = section ? text.indexOf(section.end, start + section.start.length) : endOfTag(text, endOfName, true);
    const raw = text.slice(start, end < 0 ? text.length : end + (section?.end.length ?? 0));
    return { kind: section?.kind ?? "declaration", start, raw, name: "" };
  }
  const end = endOfTag(text, endOfName, false);
  const slashes = mark === "/" ? 1 : mark === "\\" ? 2 : 0;
  const kind = slashes ? "close" : text.startsWith("/>", end - 2) ? "empty" : "open";
  return { kind, start, raw: text.slice(start, end), name: localName(text.slice(start + 1 + slashes, endOfName)) };
}

/** A tag that lacks its ">" ends before the next "<". Only a declaration may quote one. */
function endOfTag(text: string, from: number, isDeclaration: boolean): number {
  let quote = "";
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === "<" && !(quote && isDeclaration)) return at;
    if (character === ">" && !quote) return at + 1;
    if (character === quote) quote = "";
    else if (!quote && (character === '"' || character === "'")) quote = character;
  }
  return text.length;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** The complete attributes of a tag, up to the limit, with their prefixes and still escaped. */
export function attributesOf(tag: string): { name: string; text: string }[] {
  const attributes: { name: string; text: string }[] = [];
  if (!tag.includes("=")) return attributes;
  for (const [, name = "", double, single, bare = ""] of tag.matchAll(ATTRIBUTE)) {
    if (attributes.push({ name, text: double ?? single ?? bare }) > MAX_ATTRIBUTES) break;
  }
  return attributes;
}

export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return replaceEach(text, REFERENCE, ([whole, name = "", digits]) => {
    const code = Number(`0${digits}`);
    return ENTITIES[name] ?? (code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  });
}

/** Escapes no more than an element's text needs, so that a rewritten frame stays close to what was received. */
export function escapeText(text: string): string {
  return replaceEach(text, /[&<]|(?<=]])>/g, ([found]) => (found === "&" ? "&amp;" : found === "<" ? "&lt;" : "&gt;"));
}

/** Text and CDATA, as a parser gives them. */
export function plainText(characters: string): string {
  const plain = new Splicer(characters);
  for (const { kind, start, raw } of scan(characters)) {
    plain.replace(start, start + raw.length, kind === "cdata" ? raw.slice(9).replace(/]]>$/, "") : unescapeXml(raw));
  }
  return plain.finish();
}

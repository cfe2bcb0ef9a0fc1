/** A forgiving, linear reading of markup, for text that may not be XML. The tokens' `raw` add up to the text. */
export interface Token {
  kind: "text" | "cdata" | "comment" | "declaration" | "open" | "empty" | "close";
  raw: string;
  /** A tag's local name. */
  name: string;
}

const SECTIONS = [
  { kind: "cdata", start: "<![CDATA[", end: "]]>" },
  { kind: "comment", start: "<!--", end: "-->" },
  { kind: "comment", start: "<?", end: "?>" },
] as const;
const MARKUP = /<(?:[!?]|(\\?\/)?([\p{L}_][^\s<>/="'\\]*))/gu;
const ATTRIBUTE = /(?<![^\s"'])([^\s=<>"']+)\s*=\s*(?:\\?"([^"]*?)\\?"|'([^']*)'|([^\s"'<>/]+)(?=[\s/>]))/g;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

export function* scan(text: string): Generator<Token> {
  for (let at = 0; at < text.length; ) {
    MARKUP.lastIndex = at;
    const match = MARKUP.exec(text);
    const start = match?.index ?? text.length;
    if (start > at) yield { kind: "text", raw: text.slice(at, start), name: "" };
    if (!match) return;
    const [, slash, name] = match;
    const section = name ? undefined : SECTIONS.find((each) => text.startsWith(each.start, start));
    const end = section ? text.indexOf(section.end, start + section.start.length) : endOfTag(text, start, !name);
    at = end < 0 ? text.length : end + (section?.end.length ?? 0);
    const raw = text.slice(start, at);
    if (!name) yield { kind: section?.kind ?? "declaration", raw, name: "" };
    else yield { kind: slash ? "close" : raw.endsWith("/>") ? "empty" : "open", raw, name: localName(name) };
  }
}

/** A tag that lacks its ">" ends before the next "<". Only a declaration may quote one. */
function endOfTag(text: string, start: number, isDeclaration: boolean): number {
  let quote = "";
  for (let at = start + 1; at < text.length; at++) {
    const character = text[at];
    if (character === "<" && !(quote && isDeclaration)) return at;
    if (character === ">" && !quote) return at + 1;
    if (character === quote) quote = "";
    else if (!quote && (character === '"' || character === "'")) quote = character;
  }
  return -1;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** The complete attributes of a tag, with their prefixes, still escaped. */
export function attributesOf(tag: string): { name: string; text: string }[] {
  if (!tag.includes("=")) return [];
  return Array.from(tag.matchAll(ATTRIBUTE), ([, name = "", double, single, bare]) => ({
    name,
    text: double ?? single ?? bare ?? "",
  }));
}

export function unescapeXml(text: string): string {
  return text.replace(/&(?:(lt|gt|amp|quot|apos)|#(\d{1,8}|x[\da-fA-F]{1,8}));/g, (whole, name, digits) => {
    const code = Number(`0${digits}`);
    return ENTITIES[name] ?? (code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  });
}

export function escapeXml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

// Undoes what a logger did to a frame, so that it gets the id that the poller would have given it.
// Texts here hold one byte in each character.
import { withoutPrefixes } from "./prefixes.ts";
import type { Logged } from "./split.ts";

/** The XML declaration (1), on the frame's first line or the one before, and what lies between the two (2). */
const DECLARATION =
  /((?:<|\\+u003c)\?xml [^?\n]{0,100}\?(?:>|\\+u003e))((?:(?!\?xml).){0,200}(?:\r?\n(?:(?!\?xml).){0,300})?)$/i;
/** `\u003cepp`, `<epp xmlns=\"`, `<epp>\n` */
const ESCAPED = /^\\|^[^>]*(?:=\\+["']|>\s*\\+[rn])/;
const JSON_KEY = /"[^"\\]+":\s*"/g;
const PYTHON_BYTES = /\bb['"](?:<\?xml.*)?$/;
const ESCAPE = /(?:\\u[\da-fA-F]{4})+|\\x[\da-fA-F]{2}|\\[\\/"'nrt]/g;
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
/** Syslog writes a tab and line breaks in octal. */
const OCTAL = /(?<!&)#0(1[125])/g;
const TIME = /(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,]\d+)?(Z|[+-]\d\d:?\d\d)?/g;

export function restore({ lead, text }: Logged): Buffer {
  const [, declaration = "", gap = ""] = DECLARATION.exec(lead) ?? [];
  const line = lead.slice(lead.lastIndexOf("\n") + 1);
  const key = line.match(JSON_KEY)?.at(-1);
  let parts = { declaration, prefix: line, frame: text };
  const isInString = PYTHON_BYTES.test(line) || (key !== undefined && !/\n|(?<!\\)"/.test(text));
  if (isInString || ESCAPED.test(text)) {
    const own = key ? { prefix: line.slice(line.lastIndexOf(key) + key.length), frame: joinRecords(text, key) } : {};
    parts = unescaped({ ...parts, ...own });
    // JSON inside a JSON string.
    if (ESCAPED.test(parts.frame)) parts = unescaped(parts);
  }
  let frame = withoutPrefixes(parts.frame, parts.prefix);
  if (!frame.includes("\n") && /#01[25](?!\d)/.test(gap + frame)) {
    frame = frame.replace(OCTAL, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 8)));
  }
  return Buffer.from(parts.declaration + (gap && "\n") + frame, "latin1");
}

/** The last time before the frame. One without a zone is taken as UTC. */
export function loggedAt({ lead }: Logged): string | undefined {
  const [, day, time, zone = "Z"] = Array.from(lead.matchAll(TIME)).at(-1) ?? [];
  return day && `${day}T${time}${zone}`;
}

/** Docker and journald make a JSON record of each line. All have their text under the same key. */
function joinRecords(text: string, key: string): string {
  if (!text.includes("\n")) return text;
  const lines = text.split("\n").filter((line, index) => index === 0 || line.includes(key));
  const strings = lines.map((line, index) => line.slice(index && line.indexOf(key) + key.length));
  return strings.map((rest) => rest.replace(/(?<!\\)((?:\\\\)*)".*/s, "$1").replace(/\\n$/, "")).join("\\n");
}

function unescaped<Texts extends Record<string, string>>(texts: Texts): Texts {
  const bytesOf = (found: string): string => {
    const kind = found.charAt(1);
    if (kind === "u") return Buffer.from(JSON.parse(`"${found}"`) as string).toString("latin1");
    return kind === "x" ? String.fromCharCode(Number.parseInt(found.slice(2), 16)) : (CONTROLS[kind] ?? kind);
  };
  return Object.fromEntries(
    Object.entries(texts).map(([name, text]) => [name, text.replace(ESCAPE, bytesOf)]),
  ) as Texts;
}

// Undoes what a logger did to a frame, so that it gets the id that the poller would have given it.
// Texts here hold one byte in each character.
import type { Logged } from "./split.ts";

const DECLARATION =
  /((?:<|\\+u003c)\?xml [^?\n]{0,100}\?(?:>|\\+u003e))((?:(?!\?xml).){0,200}(?:\r?\n(?:(?!\?xml).){0,300})?)$/i;
/** `\u003cepp`, `<epp xmlns=\"`, `<epp>\n`, `<\/epp>` */
const ESCAPED = /^\\|^[^>]*(?:=\\+["']|>\s*\\+[rn])/;
/** Inside a JSON string, or Python's `b'…'` */
const IN_STRING = /":\s*"[^"]*$|\bb['"](?:<\?xml.*)?$/;
const ESCAPE = /(?:\\u[\da-f]{4})+|\\x[\da-f]{2}|\\[\\/"'nrt]/gi;
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** Before these tags a frame has no text, so whatever begins their line is the log's. */
const PREFIXED_LINE = /^(.*?)<(?:\/?(?:[\w-]+:)?(?:response|result|msgQ|resData|trID)|\/(?:[\w-]+:)?epp)[\s>]/;
const HAS_MARKUP = /<\/|\/>|(?:["']\s*|<[a-z][^<>]*)>\s*$/i;
/** A line without markup between two elements, which is another record of the log. Only `<msg>` mixes the two. */
const STRAY_LINES = /(?<=<\/[^<>]+>|\/>|<(?!(?:\w+:)?msg[\s>])[^<>]+>(?=[^<>]+<[^/!]))\r?\n[^<>]+\n(?=[ \t]*<)/g;
const TIME = /(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,]\d+)?(Z|[+-]\d\d:?\d\d)?/g;

export function restore({ lead, text }: Logged): Buffer {
  const [, declaration = "", gap = ""] = DECLARATION.exec(lead) ?? [];
  const line = lead.slice(lead.lastIndexOf("\n") + 1);
  let frame = declaration + (gap && "\n") + text;
  const isInString = text.includes("\\") && IN_STRING.test(line.replaceAll('\\"', "")) && !/\n|(?<!\\)"/.test(text);
  if (isInString || ESCAPED.test(text) || /\bb['"](?:<\?xml.*)?$/.test(line)) {
    frame = unescaped(declaration + (gap && "\\n") + joinRecords(text, line));
    // JSON inside a JSON string.
    if (ESCAPED.test(frame.slice(frame.indexOf("epp") - 1)) || frame.startsWith("\\")) frame = unescaped(frame);
  }
  // Syslog writes control characters in octal.
  if (/>#01[25]/.test(frame))
    frame = frame.replace(/#0(1[125])/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
  return Buffer.from(withoutPrefixes(frame), "latin1");
}

/** The last time before the frame. One without a zone is taken as UTC. */
export function loggedAt({ lead }: Logged): string | undefined {
  const [, day, time, zone = "Z"] = Array.from(lead.matchAll(TIME)).at(-1) ?? [];
  return day && `${day}T${time}${zone}`;
}

/** Docker and journald make a JSON record of each line. All have their text under the key that the first has. */
function joinRecords(text: string, lead: string): string {
  const key = lead.match(/"[^"\\]+":\s*"/g)?.at(-1);
  if (!key || !text.includes("\n")) return text;
  const lines = text.split("\n").filter((line, index) => index === 0 || line.includes(key));
  const strings = lines.map((line, index) => line.slice(index && line.indexOf(key) + key.length));
  return strings.map((rest) => rest.replace(/(?<!\\)((?:\\\\)*)".*/s, "$1").replace(/\\n$/, "")).join("\\n");
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (found) => {
    const kind = found.charAt(1);
    if (kind === "u") return Buffer.from(JSON.parse(`"${found}"`) as string).toString("latin1");
    return kind === "x" ? String.fromCharCode(Number.parseInt(found.slice(2), 16)) : (CONTROLS[kind] ?? kind);
  });
}

function withoutPrefixes(frame: string): string {
  const [first, ...lines] = frame.split("\n");
  let sample: string | undefined;
  for (const line of lines) {
    sample = PREFIXED_LINE.exec(line)?.[1];
    if (sample !== undefined && !HAS_MARKUP.test(sample)) break;
    sample = undefined;
  }
  sample = sample?.trimEnd();
  if (!sample || sample.length > 500) return frame;
  const [own, any] = [new RegExp(`^${shapeOf(sample)} ?`), new RegExp(`^${shapeOf(sample.trimStart().slice(0, 10))}`)];
  // A line that begins like the prefix and then differs is another process's, or has another level.
  const kept = lines.filter((line) => own.test(line) || !any.test(line)).map((line) => line.replace(own, ""));
  return [first, ...kept].join("\n").replace(STRAY_LINES, "\n");
}

/** Numbers may differ from line to line, but for a process's "[4711]". */
function shapeOf(prefix: string): string {
  return prefix.replace(/\[\d+]|\d+|\s+|\W/g, (found) => {
    if (/^\d/.test(found)) return String.raw`\d+`;
    return found.trim() ? found.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&") : String.raw`\s*`;
  });
}

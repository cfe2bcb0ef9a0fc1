import type { XmlElement } from "./element.ts";
import { decodeText } from "./encoding.ts";
import { parseXml, Refusal } from "./parse.ts";
import { escapeText, scan } from "./scan.ts";
import { Splicer } from "./splicer.ts";

export interface Frame {
  /** As received. */
  bytes: Uint8Array;
  /** Decoded, and repaired if that made it parse. Not redacted. */
  text: string;
  root?: XmlElement;
  /** Why there is no `root`. It quotes nothing from the frame. */
  failure?: string;
  /** The text before a repair that came after event ids were fixed. The id is made from it, as of an unreadable frame. */
  unrepaired?: string;
  warnings: string[];
}

/** Each repair makes the text longer, so their number is limited. */
const MAX_AMPERSANDS = 100_000;
const STRAY_AMPERSAND = /&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML 1.0 forbids.
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcef]|1[\da-f]));/i;

const REPAIRS: { warning: string; repair: (text: string) => string }[] = [
  {
    warning: "Padding around the XML was removed.",
    repair: (text) => {
      const end = text.lastIndexOf(">") + 1;
      return (/[^\s\0]/.test(text.slice(end)) ? text : text.slice(0, end)).trimStart();
    },
  },
  {
    warning: "Characters that XML forbids were replaced by U+FFFD.",
    repair: (text) => text.split(FORBIDDEN).join("\ufffd"),
  },
  {
    warning: 'An "&" that starts no predefined entity was read as text.',
    repair: escapeAmpersands,
  },
];

function escapeAmpersands(text: string): string {
  const strays = text.split(STRAY_AMPERSAND, MAX_AMPERSANDS + 2).length - 1;
  if (strays === 0 || strays > MAX_AMPERSANDS) return text;
  const repaired = new Splicer(text);
  for (const { kind, start, raw } of scan(text)) {
    if (kind === "cdata" || !raw.includes("&")) continue;
    repaired.replace(start, start + raw.length, raw.split(STRAY_AMPERSAND).join("&amp;"));
  }
  return repaired.finish();
}

/** Never throws: a frame that can't be parsed has a `failure` in place of its `root`. */
export function readFrame(bytes: Uint8Array): Frame {
  const warnings: string[] = [];
  const text = decodeText(bytes, warnings);
  try {
    return { bytes, text, root: parseXml(text, warnings), warnings };
  } catch (error) {
    const failed = { bytes, text, failure: causeOf(error), warnings };
    if (error instanceof Refusal) return failed;
    const repaired = readRepaired(failed);
    return repaired.root ? repaired : (readWithPasswordsEscaped(failed) ?? repaired);
  }
}

/** `<domain:pw>k4<Zq9&w</domain:pw>`: the start tag (1), its name (2), and a short text (3) up to the end tag. */
const PASSWORD =
  /(<((?:[\w.-]{1,40}:)?(?:pw|newPW|password|authInfo|authCode))(?:\s[^<>]{0,200})?(?<!\/)>)(.{1,255}?)(?=<\/\2\s{0,9}>)/g;
/** Markup that belongs there, or shows that the end tag is another element's. */
const STRUCTURE = /<!\[CDATA\[|<\/?(?:[\w.-]+:)?(?:pw|newPW|password|authInfo|authCode|ext|null)[\s/>]/;

const MAX_SEARCHED_LENGTH = 1_000_000;

/** Some servers write a password into the frame without escaping it. */
function readWithPasswordsEscaped(failed: Frame): Frame | undefined {
  if (failed.text.length > MAX_SEARCHED_LENGTH) return undefined;
  const text = escapePasswords(failed.text);
  if (text === failed.text) return undefined;
  const warnings = [...failed.warnings, 'A "<" inside a password was read as text.'];
  const { root, ...frame } = readRepaired({ ...failed, text, warnings }, true);
  return root && { ...frame, root, unrepaired: failed.text };
}

function escapePasswords(text: string): string {
  const escaped = new Splicer(text);
  PASSWORD.lastIndex = 0;
  for (let match = PASSWORD.exec(text); match; match = PASSWORD.exec(text)) {
    const [, tag = "", , password = ""] = match;
    const start = match.index + tag.length;
    if (STRUCTURE.test(password)) PASSWORD.lastIndex = start;
    else if (password.includes("<")) escaped.replace(start, start + password.length, escapeText(password));
  }
  return escaped.finish();
}

function readRepaired(failed: Frame, isChanged = false): Frame {
  const warnings = [...failed.warnings];
  let { text } = failed;
  try {
    for (const { warning, repair } of REPAIRS) {
      const repaired = repair(text);
      if (repaired !== text) warnings.push(warning);
      text = repaired;
    }
    if (text === failed.text && !isChanged) return failed;
    return { bytes: failed.bytes, text, root: parseXml(text, warnings), warnings };
  } catch (error) {
    return { ...failed, failure: causeOf(error) };
  }
}

/** saxes puts names from the frame after a colon, and a broken password can look like a name. */
function causeOf(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  const [, line, cause] = /^Error: (\d+):\d+: ([^:.]*)/.exec(String(error)) ?? [];
  return `it is not well-formed XML${cause ? ` (line ${line}: ${cause})` : ""}`;
}

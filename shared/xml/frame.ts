import type { XmlElement } from "./element.ts";
import { decodeText } from "./encoding.ts";
import { parseXml, Refusal } from "./parse.ts";
import { scan } from "./scan.ts";
import { Splicer } from "./splicer.ts";

export interface Frame {
  /** As received. */
  bytes: Uint8Array;
  /** Decoded, and repaired if that made it parse. Not redacted. */
  text: string;
  root?: XmlElement;
  /** Why there is no `root`. It quotes nothing from the frame. */
  failure?: string;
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
    return error instanceof Refusal ? failed : readRepaired(failed);
  }
}

function readRepaired(failed: Frame): Frame {
  const warnings = [...failed.warnings];
  let { text } = failed;
  try {
    for (const { warning, repair } of REPAIRS) {
      const repaired = repair(text);
      if (repaired !== text) warnings.push(warning);
      text = repaired;
    }
    return text === failed.text ? failed : { bytes: failed.bytes, text, root: parseXml(text, warnings), warnings };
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

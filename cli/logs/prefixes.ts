// Many loggers begin each line of a frame with a time, a level and the like. The frame's own lines show which.

/** Before these tags a frame has no text, so whatever begins their line is the log's. */
const ENVELOPE_LINE = /^(.{0,500}?)<(?:\/?(?:[\w-]+:)?(?:response|result|msgQ|resData|trID)|\/(?:[\w-]+:)?epp)[\s>]/;
const HAS_MARKUP = /<\/|\/>|(?:["']\s*|<[a-z][^<>]*)>\s*$/i;
/** Lines of words between two elements are other records of the log. Only `<msg>` mixes text and elements. */
const STRAY_LINES =
  /(?<=<\/[^<>]+>|\/>|<(?!(?:\w+:)?msg[\s>])[^<>]+>(?=[^<>]+<[^/!]))\r?\n(?=[^<>]*\w)[^<>]+\n(?=[ \t]*<)/g;

/** `lead` is what stood before the frame on its first line. */
export function withoutPrefixes(frame: string, lead: string): string {
  const [first, ...lines] = frame.split(/\n|\r(?!\n)/);
  const prefix = lines.length > 0 && (beforeEnvelope(lines) ?? sharedWith(lead, lines)).trimEnd();
  if (!prefix) return frame;
  const [own, any] = [patternOf(prefix), patternOf(prefix.trimStart().slice(0, 10))];
  // A line that begins like the prefix and then differs is another process's, or has another level.
  const kept = lines.filter((line) => own.test(line) || !any.test(line)).map((line) => line.replace(own, ""));
  return [first, ...kept].join("\n").replace(STRAY_LINES, "\n");
}

function beforeEnvelope(lines: string[]): string | undefined {
  for (const line of lines) {
    const start = ENVELOPE_LINE.exec(line)?.[1];
    if (start !== undefined && !HAS_MARKUP.test(start)) return start;
  }
  return undefined;
}

/** For a frame that is broken only within its texts: as many of the first line's words as begin the last line too. */
function sharedWith(lead: string, lines: string[]): string {
  const ends = Array.from(lead.slice(0, 500).matchAll(/\S+/g), ({ index, 0: word }) => index + word.length);
  return lead.slice(0, ends.findLast((end) => patternOf(lead.slice(0, end)).test(lines.at(-1) as string)) ?? 0);
}

/** Numbers may differ from line to line, but for a process's "[4711]". */
function patternOf(prefix: string): RegExp {
  const shape = prefix.replace(/\[\d+]|\d+|\s+|\W/g, (found) => {
    if (/^\d/.test(found)) return String.raw`\d+`;
    return found.trim() ? found.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&") : String.raw`\s+`;
  });
  return new RegExp(`^${shape} ?`);
}

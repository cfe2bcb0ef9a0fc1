/** Edits a text from left to right. Unlike `replace` with a callback, it stays small through millions of edits. */
export class Splicer {
  readonly #text: string;
  #done = "";
  #pieces: string[] = [];
  #copied = 0;

  constructor(text: string) {
    this.#text = text;
  }

  replace(start: number, end: number, replacement: string): void {
    this.#pieces.push(this.#text.slice(this.#copied, start), replacement);
    this.#copied = end;
    if (this.#pieces.length < 4096) return;
    this.#done += this.#pieces.join("");
    this.#pieces = [];
  }

  finish(): string {
    return this.#done + this.#pieces.join("") + this.#text.slice(this.#copied);
  }
}

/** `text.replace(pattern, replacement)` for a global pattern. */
export function replaceEach(text: string, pattern: RegExp, replacement: (match: RegExpExecArray) => string): string {
  const splicer = new Splicer(text);
  for (const match of text.matchAll(pattern)) {
    splicer.replace(match.index, match.index + match[0].length, replacement(match));
  }
  return splicer.finish();
}

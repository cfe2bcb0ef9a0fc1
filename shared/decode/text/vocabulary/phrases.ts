// In the vocabulary's tables, commas separate phrases, "(a|b)" is a choice and "(a|)" an optional word.
// A word in braces, such as "{number}", stands for any token of that kind.

/** No phrase has more words. */
const MAX_WORDS = 12;

/** "a (b|c|), d" gives "a b", "a c", "a" and "d". */
export function expand(phrases: string): string[] {
  return phrases.split(", ").flatMap((phrase) => {
    const choices = phrase.split(/ ?[()] ?/).map((piece) => piece.split("|"));
    return choices.reduce((starts, ends) => starts.flatMap((start) => ends.map((end) => `${start} ${end}`.trim())));
  });
}

/** Looks phrases up in a table. It spells them out on first use, since most polls bring no text to read. */
export class Phrases<Key extends string> {
  readonly #table: Record<Key, string>;
  #keys: Map<string, Key | undefined> | undefined;

  constructor(table: Record<Key, string>) {
    this.#table = table;
  }

  /** The longest phrase that begins at `start`, else that one word without a key. */
  at(words: string[], start: number): { key: Key | undefined; length: number } {
    const longest = this.knows(words[start] ?? "") ? Math.min(MAX_WORDS, words.length - start) : 0;
    for (let length = longest; length > 0; length--) {
      const key = this.#spelled().get(words.slice(start, start + length).join(" "));
      if (key) return { key, length };
    }
    return { key: undefined, length: 1 };
  }

  /** Whether the word is a phrase, or begins one. */
  knows(word: string): boolean {
    return this.#spelled().has(word);
  }

  #spelled(): Map<string, Key | undefined> {
    if (this.#keys) return this.#keys;
    const rows = Object.entries<string>(this.#table);
    const phrases = rows.flatMap(([key, row]) => expand(row).map((phrase) => [phrase, key as Key] as const));
    const firstWords = phrases.map(([phrase]) => [phrase.split(" ", 1).join(), undefined] as const);
    this.#keys = new Map([...firstWords, ...phrases]);
    return this.#keys;
  }
}

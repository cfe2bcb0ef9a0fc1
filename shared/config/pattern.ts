/** `*` matches any run of characters, dots too. No backtracking, since the text may be megabytes from a registry. */
export function matchesPattern(pattern: string, text: string): boolean {
  const [head = "", ...middle] = pattern.split("*");
  const tail = middle.pop();
  if (tail === undefined) return text === head;
  if (!text.startsWith(head)) return false;
  let position = head.length;
  for (const literal of middle) {
    const found = text.indexOf(literal, position);
    if (found < 0) return false;
    position = found + literal.length;
  }
  return text.length - tail.length >= position && text.endsWith(tail);
}

/** An absent filter lets everything through. */
export function passes(patterns: readonly string[] | undefined, text: string): boolean {
  return patterns?.some((pattern) => matchesPattern(pattern, text)) ?? true;
}

/** A pattern after `!` excludes, wherever it stands. With exclusions alone, all else is included. */
export function selects(patterns: readonly string[] = [], name: string): boolean {
  const included = patterns.filter((pattern) => !pattern.startsWith("!"));
  const excluded = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  return (included.length === 0 || passes(included, name)) && !passes(excluded, name);
}

type Wanted = string | number | boolean;
/** Paths into an event's `data`, each with the patterns of which one must fit. */
export type Conditions = Record<string, Wanted | Wanted[]>;

export function holds(entry: Conditions, data: object): boolean {
  return Object.entries(entry).every(([path, wanted]) => {
    const patterns = [wanted].flat().map(comparable);
    // A whole part has no text, so only `*` fits it.
    const texts = valuesAt(data, path).map((value) => (typeof value === "object" ? "" : comparable(value)));
    return texts.some((text) => patterns.some((pattern) => matchesPattern(pattern, text)));
  });
}

/** Registries differ in letter case and Unicode form, and "ServerHold" must not silently miss a hold. */
export function comparable(value: unknown): string {
  return String(value).trim().toLowerCase().normalize();
}

/** A list stands for its members. The namespaces in `extra` hold dots, so a key can end at any dot of the path. */
function valuesAt(value: unknown, path: string): unknown[] {
  if (Array.isArray(value)) return value.flatMap((member) => valuesAt(member, path));
  if (value === undefined || value === null) return [];
  if (path === "") return [value];
  if (typeof value !== "object") return [];
  return [...path.matchAll(/\.|$/g)].flatMap(({ index }) =>
    Object.entries(value)
      .filter(([key]) => matchesPattern(path.slice(0, index), key))
      .flatMap(([, inner]) => valuesAt(inner, path.slice(index + 1))),
  );
}

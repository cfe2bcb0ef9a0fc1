import { SaxesParser } from "saxes";
import { element, NONE, type XmlElement } from "./element.ts";
import { localName, MAX_ATTRIBUTES, MAX_DEPTH } from "./scan.ts";

const MAX_NAMESPACE_LENGTH = 512;

/** What a prefix means by convention, for frames that use one without declaring it. */
const USUAL_NAMESPACES = new Map([
  ...["epp", "domain", "host", "contact", "rgp", "launch", "changePoll", "keyrelay"].map(
    (prefix) => [prefix, `urn:ietf:params:xml:ns:${prefix}-1.0`] as const,
  ),
  ["secDNS", "urn:ietf:params:xml:ns:secDNS-1.1"],
]);

/** The frame is past a limit, so no repair will help. */
export class Refusal extends Error {}

/** Throws on anything but well-formed XML. Branches that equal those of `like` are shared with it, to save memory. */
export function parseXml(text: string, warnings: string[], like?: XmlElement): XmlElement {
  const builder = new TreeBuilder(warnings, like);
  const parser = new SaxesParser();
  parser.on("doctype", () => {
    throw new Refusal("it has a DOCTYPE, which is never processed");
  });
  parser.on("text", (piece) => builder.text(piece));
  parser.on("cdata", (piece) => builder.text(piece));
  parser.on("attribute", ({ name, value }) => builder.attribute(name, value));
  parser.on("opentag", ({ name }) => builder.open(name));
  parser.on("closetag", () => builder.close());
  parser.write(text).close();
  return builder.root();
}

/** Prefixes are resolved here, since saxes stops at an undeclared one. */
class TreeBuilder {
  readonly #scope = new Map<string, string | undefined>();
  readonly #shadowed: { depth: number; prefix: string; uri: string | undefined }[] = [];
  readonly #open: XmlElement[] = [];
  /** Children and attributes gather here and leave in arrays of the exact size: `push` would reserve 17 slots each. */
  readonly #gathered: XmlElement[] = [];
  readonly #starts: number[] = [];
  /** The densest frame is millions of equal empty or redacted elements, which one object can stand for. */
  readonly #leaves = new Map<string, XmlElement>();
  /** For the document and each open element, the children of the element at the same place in `like`. */
  readonly #alike: XmlElement[][];
  readonly #warnings: string[];
  #attributeCount = 0;
  #attributesSeen = 0;
  #pendingText = "";

  constructor(warnings: string[], like: XmlElement | undefined) {
    this.#warnings = warnings;
    this.#alike = [like ? [like] : NONE];
  }

  root(): XmlElement {
    return this.#gathered[0] as XmlElement;
  }

  text(piece: string): void {
    this.#pendingText += piece;
  }

  attribute(name: string, value: string): void {
    if (++this.#attributesSeen > MAX_ATTRIBUTES)
      throw new Refusal(`an element has more than ${MAX_ATTRIBUTES} attributes`);
    if (name === "xmlns" || name.startsWith("xmlns:")) {
      if (value.length > MAX_NAMESPACE_LENGTH) this.#warn(`A namespace was cut to ${MAX_NAMESPACE_LENGTH} characters.`);
      const prefix = name.slice(6);
      this.#shadowed.push({ depth: this.#open.length, prefix, uri: this.#scope.get(prefix) });
      this.#scope.set(prefix, value.trim().slice(0, MAX_NAMESPACE_LENGTH));
    } else if (!name.endsWith(":schemaLocation")) {
      this.#gathered.push(element("", localName(name), value.trim()));
      this.#attributeCount++;
    }
  }

  open(name: string): void {
    if (this.#open.length === MAX_DEPTH) throw new Refusal(`it is nested more than ${MAX_DEPTH} levels deep`);
    this.#flushText();
    const colon = name.indexOf(":");
    const prefix = colon < 0 ? "" : name.slice(0, colon);
    const attributes = this.#attributeCount ? this.#gathered.splice(-this.#attributeCount) : NONE;
    const opened = element(
      this.#scope.get(prefix) ?? this.#guessNamespace(prefix),
      name.slice(colon + 1),
      "",
      attributes,
    );
    this.#attributeCount = 0;
    this.#attributesSeen = 0;
    this.#open.push(opened);
    this.#alike.push(this.#twinAt(this.#gathered.length)?.children ?? NONE);
    this.#starts.push(this.#gathered.push(opened));
  }

  close(): void {
    this.#flushText();
    const closed = this.#open.pop() as XmlElement;
    const start = this.#starts.pop() as number;
    if (this.#gathered.length > start) closed.children = this.#gathered.splice(start);
    this.#alike.pop();
    const twin = this.#twinAt(start - 1);
    const isLeaf = closed.children === NONE && closed.attributes === NONE;
    if (twin && isSame(closed, twin)) this.#gathered[start - 1] = twin;
    else if (isLeaf && (!closed.text || closed.text === "[redacted]")) this.#gathered[start - 1] = this.#shared(closed);
    for (let last = this.#shadowed.at(-1); last?.depth === this.#open.length; last = this.#shadowed.at(-1)) {
      this.#scope.set(last.prefix, last.uri);
      this.#shadowed.pop();
    }
  }

  #twinAt(index: number): XmlElement | undefined {
    return this.#alike.at(-1)?.[index - (this.#starts.at(-1) ?? 0)];
  }

  #flushText(): void {
    const piece = this.#pendingText.trim();
    const parent = piece && this.#open.at(-1);
    if (parent) parent.text += parent.text ? ` ${piece}` : piece;
    this.#pendingText = "";
  }

  #guessNamespace(prefix: string): string {
    if (!prefix) return "";
    this.#warn("The frame uses a namespace prefix that it does not declare.");
    return USUAL_NAMESPACES.get(prefix) ?? `undeclared:${prefix.slice(0, MAX_NAMESPACE_LENGTH)}`;
  }

  #shared(leaf: XmlElement): XmlElement {
    const known = this.#leaves.get(leaf.name);
    if (known && isSame(known, leaf)) return known;
    if (leaf.text || (!known && this.#leaves.size < 10_000)) this.#leaves.set(leaf.name, leaf);
    return leaf;
  }

  #warn(warning: string): void {
    if (!this.#warnings.includes(warning)) this.#warnings.push(warning);
  }
}

/** Equal children are already shared. */
function isSame(a: XmlElement, b: XmlElement): boolean {
  const each = (part: "attributes" | "children", test: typeof isSame): boolean =>
    a[part].length === b[part].length && a[part].every((node, index) => test(node, b[part][index] as XmlElement));
  return (
    a.ns === b.ns && a.name === b.name && a.text === b.text && each("attributes", isSame) && each("children", Object.is)
  );
}

import { element, NONE, type XmlElement } from "../../xml/element.ts";
import type { Frame } from "../../xml/frame.ts";
import { MAX_DEPTH } from "../../xml/parse.ts";
import { attributesOf, escapeText, localName, MAX_ATTRIBUTES, scan, type Token, unescapeXml } from "../../xml/scan.ts";
import { Splicer } from "../../xml/splicer.ts";
import { redactLabelled } from "./labelled.ts";
import { isHarmless, isSecret, meantName, type Place, type Policy, placeInside, REDACTED } from "./vocabulary.ts";

/** Markup that is escaped more often than this is withheld whole, which keeps the work linear. */
const MAX_ESCAPES = 6;
const MAX_ECHOES = 16;
const OUTSIDE: { name: string; place: Place } = { name: "", place: "plain" };

/**
 * The frame's text and tree without their secrets. The frame itself is left as it is.
 * Event ids are hashed from what this gives with `FOR_IDS`, so that must never change.
 */
export function redact(frame: Pick<Frame, "text" | "root">, policy: Policy): Pick<Frame, "text" | "root"> {
  if (!policy.hint.test(frame.text)) return frame;
  const redactor = new Redactor(policy);
  let text = redactor.markup(frame.text, 0);
  // The first pass found the secrets; the second removes them from sentences that came earlier.
  if (redactor.findsEchoIn(text)) text = redactor.markup(frame.text, 0);
  return { text, root: frame.root && redactor.tree(frame.root, "plain") };
}

class Redactor {
  readonly #policy: Policy;
  readonly #secrets = new Set<string>();
  #echo: RegExp | undefined;
  #lastLeaf: XmlElement | undefined;

  constructor(policy: Policy) {
    this.#policy = policy;
  }

  /** Whether a secret that was found is repeated elsewhere. If so, such echoes are removed from now on. */
  findsEchoIn(text: string): boolean {
    const plain = this.#secrets.size && text.includes("&") ? unescapeXml(text) : text;
    const echoes = [...this.#secrets].filter((secret) => plain.includes(secret));
    const patterns = echoes.map((secret) => secret.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
    if (echoes.length) this.#echo = new RegExp(`(?<![\\w.-])(?:${patterns.join("|")})(?![.-]?\\w)`, "g");
    return echoes.length > 0;
  }

  /** Copies only the branches that change. */
  tree(node: XmlElement, outside: Place, previous?: XmlElement): XmlElement {
    const place = placeInside(outside, meantName(node.name, previous, this.#policy), node.attributes, this.#policy);
    if (!node.text && !node.attributes.length && !node.children.length) return node;
    if (place === "hidden") {
      if (!node.attributes.length && !node.children.length) return this.#leaf(node);
      const kept = node.children
        .filter((each) => isSecret(each.name, this.#policy))
        .map((each) => this.tree(each, place));
      const text = node.text || kept.length < node.children.length ? REDACTED : "";
      const attributes = node.attributes.map((each) => (isHarmless(each.name) ? each : { ...each, text: REDACTED }));
      return element(node.ns, node.name, text, attributes.length ? attributes : NONE, kept.length ? kept : NONE);
    }
    const text = place === "code" ? node.text : this.#value(node.text, 0);
    const attributes = this.#each(node.attributes, place);
    const children = this.#each(node.children, place);
    const same = text === node.text && attributes === node.attributes && children === node.children;
    return same ? node : element(node.ns, node.name, text, attributes, children);
  }

  /** Equal leaves share one copy, in case there are millions. */
  #leaf({ ns, name }: XmlElement): XmlElement {
    if (this.#lastLeaf?.name !== name || this.#lastLeaf.ns !== ns) this.#lastLeaf = element(ns, name, REDACTED);
    return this.#lastLeaf;
  }

  #each(nodes: XmlElement[], place: Place): XmlElement[] {
    if (!nodes.length) return nodes;
    let copy: XmlElement[] | undefined;
    nodes.forEach((node, index) => {
      const redacted = this.tree(node, place, nodes[index - 1]);
      if (redacted === node) return;
      copy ??= nodes.slice();
      copy[index] = redacted;
    });
    return copy ?? nodes;
  }

  /** Does to text what `tree` does to elements. It needs no well-formed XML: an unclosed secret runs to the end. */
  markup(text: string, escapes: number): string {
    const output = new Splicer(text);
    const open: { name: string; place: Place }[] = [];
    let withheldTo = -1;
    // Neighbouring text and CDATA are one value, as they are to a parser. `from` is where the last tag ended.
    let from = 0;
    // The last tag, if it was an end tag, and the text before it.
    let closed: { name: string; text: string } | undefined;
    const withhold = (start: number, end: number): void => {
      output.replace(start, end, start === withheldTo ? "" : REDACTED);
      withheldTo = end;
    };
    const rewrite = (start: number, raw: string, safe: string): void => {
      if (safe !== raw) output.replace(start, start + raw.length, safe);
    };
    const characters = (end: number, place: Place): void => {
      const raw = text.slice(from, end);
      if (place === "code" || !raw.trim()) return;
      if (place === "hidden") {
        this.#remember(raw);
        withhold(from, end);
      } else rewrite(from, raw, this.#characters(raw, escapes));
    };
    for (const token of scan(text)) {
      const { kind, name, start, raw } = token;
      if (kind === "text" || kind === "cdata") continue;
      const { name: innermost, place } = open.at(-1) ?? OUTSIDE;
      const closes = kind === "close" && name === innermost;
      // An end tag without its start tag: the secret is in the text before it.
      const isOrphan = kind === "close" && !closes && isSecret(name, this.#policy);
      characters(start, isOrphan ? "hidden" : place);
      const previous = name === "value" && closed ? { ...closed, text: plainText(closed.text).trim() } : undefined;
      if (kind !== "comment") closed = kind === "close" ? { name, text: text.slice(from, start) } : undefined;
      from = start + raw.length;
      if (closes) open.pop();
      else if (place === "hidden" && (kind === "close" || !isSecret(name, this.#policy))) withhold(start, from);
      else if (kind === "comment") rewrite(start, raw, `<${this.#value(raw.slice(1), escapes)}`);
      else if (kind === "declaration") rewrite(start, raw, raw.startsWith("<!ENTITY") ? `<!ENTITY ${REDACTED}>` : raw);
      else if (kind !== "close") {
        const attributes =
          place === "hidden" || this.#echo || this.#policy.hint.test(raw) ? attributesOf(raw) : undefined;
        const plain = attributes?.map((each) => ({ name: localName(each.name), text: unescapeXml(each.text).trim() }));
        const inside = placeInside(place, meantName(name, previous, this.#policy), plain ?? NONE, this.#policy);
        if (attributes) rewrite(start, raw, this.#tag(token, attributes, inside, escapes));
        const matters = inside !== place || name === innermost || isSecret(name, this.#policy);
        if (kind === "open" && matters && open.push({ name, place: inside }) > MAX_DEPTH) break;
      }
    }
    characters(text.length, open.length > MAX_DEPTH ? "hidden" : (open.at(-1) ?? OUTSIDE).place);
    return output.finish();
  }

  #tag({ kind, raw }: Token, attributes: { name: string; text: string }[], place: Place, escapes: number): string {
    // Rebuilding a broken tag leaves out whatever is not a complete attribute, such as half a secret.
    let changed = !raw.endsWith(">") || attributes.length > MAX_ATTRIBUTES;
    const kept = attributes.map(({ name, text }) => {
      const plain = unescapeXml(text);
      const hidden = placeInside(place, localName(name), [], this.#policy) === "hidden" && !isHarmless(name);
      const safe = hidden ? REDACTED : name.startsWith("xmlns") ? plain : this.#value(plain, escapes);
      changed ||= safe !== plain;
      return ` ${name}="${escapeText(safe).replaceAll('"', "&quot;")}"`;
    });
    return changed ? `${/^<[^\s/>="']+/.exec(raw)?.[0]}${kept.join("")}${kind === "empty" ? "/>" : ">"}` : raw;
  }

  #characters(raw: string, escapes: number): string {
    if (!this.#echo && !this.#policy.hint.test(raw) && !raw.includes("<![CDATA[")) return raw;
    const plain = plainText(raw);
    if (plain === raw && !/\\u003c/i.test(raw)) return this.#words(raw);
    const safe = this.#value(plain, escapes);
    if (safe === plain) return raw;
    return raw.includes("<![CDATA[") && !safe.includes("]]>") ? `<![CDATA[${safe}]]>` : escapeText(safe);
  }

  /** A value may hold markup of its own, with JSON's escapes for the brackets too. */
  #value(text: string, escapes: number): string {
    if (!this.#policy.hint.test(text)) return this.#echo ? this.#words(text) : text;
    if (escapes === MAX_ESCAPES) return REDACTED;
    const plain = text.replace(/\\u003c/gi, "<").replace(/\\u003e/gi, ">");
    // A labelled value may itself contain "<", so labels go first.
    const safe = this.markup(redactLabelled(plain, this.#policy), escapes + 1);
    return safe === plain ? text : safe;
  }

  /** Echoes are looked for in sentences only: a careless authInfo may equal a name that the event needs. */
  #words(text: string): string {
    const safe = this.#policy.hint.test(text) ? redactLabelled(text, this.#policy) : text;
    return this.#echo && /\S\s+\S/.test(safe) ? safe.replace(this.#echo, REDACTED) : safe;
  }

  #remember(raw: string): void {
    if (raw.length > 1000 || this.#secrets.size === MAX_ECHOES) return;
    const secret = plainText(raw).trim();
    if (secret.length >= 6 && secret !== REDACTED) this.#secrets.add(secret);
  }
}

function plainText(characters: string): string {
  const plain = new Splicer(characters);
  for (const { kind, start, raw } of scan(characters)) {
    plain.replace(start, start + raw.length, kind === "cdata" ? raw.slice(9).replace(/]]>$/, "") : unescapeXml(raw));
  }
  return plain.finish();
}

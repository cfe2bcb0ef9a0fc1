import { element, NONE, type XmlElement } from "../xml/element.ts";
import type { Frame } from "../xml/frame.ts";
import { attributesOf, escapeXml, localName, scan, type Token, unescapeXml } from "../xml/scan.ts";
import { HINT, isHarmless, isSecret, type Place, placeInside, REDACTED, redactLabelled } from "./secrets.ts";

/** Markup that is escaped more often than this is withheld whole, which keeps the work linear. */
const MAX_ESCAPES = 6;
const MAX_ECHOES = 16;

/** The frame's text and tree without their secrets. The frame itself is left as it is. */
export function redact(frame: Frame, reveal: boolean): Pick<Frame, "text" | "root"> {
  if (!HINT.test(frame.text)) return frame;
  const redactor = new Redactor(reveal);
  let text = redactor.markup(frame.text, 0);
  // The first pass found the secrets; the second removes them from sentences that came earlier.
  if (redactor.startRemovingEchoes()) text = redactor.markup(frame.text, 0);
  return { text, root: frame.root && redactor.tree(frame.root, "plain") };
}

class Redactor {
  readonly #reveal: boolean;
  readonly #secrets = new Set<string>();
  #echo: RegExp | undefined;

  constructor(reveal: boolean) {
    this.#reveal = reveal;
  }

  startRemovingEchoes(): boolean {
    const secrets = [...this.#secrets].map((secret) => secret.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
    if (secrets.length) this.#echo = new RegExp(`(?<![\\w.-])(?:${secrets.join("|")})(?![.-]?\\w)`, "g");
    return secrets.length > 0;
  }

  /** Copies only the branches that change. */
  tree(node: XmlElement, outside: Place): XmlElement {
    const place = placeInside(outside, node.name, node.attributes, this.#reveal);
    if (place === "hidden") {
      const kept = node.children.filter((each) => isSecret(each.name)).map((each) => this.tree(each, place));
      const text = node.text || kept.length < node.children.length ? REDACTED : "";
      const attributes = node.attributes.map((each) => (isHarmless(each.name) ? each : { ...each, text: REDACTED }));
      return element(node.ns, node.name, text, attributes, kept.length ? kept : NONE);
    }
    const text = place === "code" ? node.text : this.#value(node.text, 0);
    const attributes = this.#each(node.attributes, place);
    const children = this.#each(node.children, place);
    const same = text === node.text && attributes === node.attributes && children === node.children;
    return same ? node : element(node.ns, node.name, text, attributes, children);
  }

  #each(nodes: XmlElement[], place: Place): XmlElement[] {
    let copy: XmlElement[] | undefined;
    nodes.forEach((node, index) => {
      const redacted = this.tree(node, place);
      if (redacted === node) return;
      copy ??= nodes.slice();
      copy[index] = redacted;
    });
    return copy ?? nodes;
  }

  /** Does to text what `tree` does to elements. It needs no well-formed XML: an unclosed secret runs to the end. */
  markup(text: string, escapes: number): string {
    const output: string[] = [];
    const open: { name: string; place: Place }[] = [];
    let run: Token[] = [];
    const withhold = (): unknown => output.at(-1) === REDACTED || output.push(REDACTED);
    const flush = (place: Place): void => {
      if (!run.length) return;
      const raw = run.map((token) => token.raw).join("");
      if (place === "code" || !raw.trim()) output.push(raw);
      else if (place !== "hidden") output.push(this.#characters(raw, run, escapes));
      else {
        this.#remember(plainText(run).trim());
        withhold();
      }
      run = [];
    };
    for (const token of scan(text)) {
      const { kind, name, raw } = token;
      if (kind === "text" || kind === "cdata") {
        run.push(token);
        continue;
      }
      const { name: innermost, place = "plain" } = open.at(-1) ?? {};
      flush(place);
      if (kind === "close" && name === innermost) {
        open.pop();
        output.push(raw);
      } else if (place === "hidden" && (kind === "close" || !isSecret(name))) withhold();
      else if (kind === "comment") output.push(`<${this.#value(raw.slice(1), escapes)}`);
      else if (kind === "declaration") output.push(raw.startsWith("<!ENTITY") ? `<!ENTITY ${REDACTED}>` : raw);
      else if (kind === "close") {
        // A secret whose start tag is damaged.
        if (isSecret(name) && output.pop()) withhold();
        output.push(raw);
      } else {
        const attributes = attributesOf(raw);
        const unescaped = attributes.map((each) => ({ name: each.name, text: unescapeXml(each.text).trim() }));
        const inside = placeInside(place, name, unescaped, this.#reveal);
        if (kind === "open" && (inside !== place || inside === "hidden" || name === innermost)) {
          open.push({ name, place: inside });
        }
        output.push(this.#tag(token, attributes, inside, escapes));
      }
    }
    flush(open.at(-1)?.place ?? "plain");
    return output.join("");
  }

  #tag({ kind, raw }: Token, attributes: { name: string; text: string }[], place: Place, escapes: number): string {
    if (place !== "hidden" && !HINT.test(raw)) return raw;
    // Rebuilding a broken tag leaves out whatever is not a complete attribute, such as half a secret.
    let changed = !raw.endsWith(">");
    const kept = attributes.map(({ name, text }) => {
      const plain = unescapeXml(text);
      const hidden = placeInside(place, localName(name), [], this.#reveal) === "hidden" && !isHarmless(name);
      const safe = hidden ? REDACTED : name.startsWith("xmlns") ? plain : this.#value(plain, escapes);
      changed ||= safe !== plain;
      return ` ${name}="${escapeXml(safe).replaceAll('"', "&quot;")}"`;
    });
    return changed ? `${/^<[^\s/>="']+/.exec(raw)?.[0]}${kept.join("")}${kind === "empty" ? "/>" : ">"}` : raw;
  }

  /** Neighbouring text and CDATA are one value, as they are to a parser. */
  #characters(raw: string, run: Token[], escapes: number): string {
    const plain = plainText(run);
    if (plain === raw) return this.#words(raw);
    const safe = this.#value(plain, escapes);
    if (safe === plain) return raw;
    return raw.includes("<![CDATA[") && !safe.includes("]]>") ? `<![CDATA[${safe}]]>` : escapeXml(safe);
  }

  /** A value may hold markup of its own, with JSON's escapes for the brackets too. */
  #value(text: string, escapes: number): string {
    if (!HINT.test(text)) return this.#echo ? this.#words(text) : text;
    if (escapes === MAX_ESCAPES) return REDACTED;
    const plain = text.replace(/\\u003c/gi, "<").replace(/\\u003e/gi, ">");
    // A labelled value may itself contain "<", so labels go first.
    const safe = this.markup(redactLabelled(plain, this.#reveal), escapes + 1);
    return safe === plain ? text : safe;
  }

  /** Echoes are looked for in sentences only: a careless authInfo may equal a name that the event needs. */
  #words(text: string): string {
    const safe = HINT.test(text) ? redactLabelled(text, this.#reveal) : text;
    return this.#echo && /\S\s+\S/.test(safe) ? safe.replace(this.#echo, REDACTED) : safe;
  }

  #remember(secret: string): void {
    const distinctive = secret.length >= 6 && secret.length <= 255 && secret !== REDACTED;
    if (distinctive && this.#secrets.size < MAX_ECHOES) this.#secrets.add(secret);
  }
}

function plainText(run: Token[]): string {
  return run.map(({ kind, raw }) => (kind === "cdata" ? raw.slice(9).replace(/]]>$/, "") : unescapeXml(raw))).join("");
}

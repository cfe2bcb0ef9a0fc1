// FROZEN. Event ids are hashed from a frame as the first release redacted it, so that nobody who holds an event can
// test guesses at its transfer code. Any change here, even to a fault, delivers old messages as new ones.
// Its result is never shown, and it shares nothing with ../redaction, which decides what an event shows.
import { element, NONE, type XmlElement } from "../../xml/element.ts";
import type { Frame } from "../../xml/frame.ts";
import { attributesOf, escapeText, localName, plainText, scan, type Token, unescapeXml } from "../../xml/scan.ts";
import { Splicer } from "../../xml/splicer.ts";

const MARK = "[redacted]";
const CODES =
  "auth(?:ori[sz]ation)?[ _-]?(?:info(?:rmation)?(?:[ _-]?(?:code|pw))?|code|key)" +
  "|(?:transfer|epp)[ _-]?(?:code|key|token|secret|password|pw)|udai|pwregistranttransfer";
const WORDS = `${CODES}|pwd?|passw(?:or)?d|passphrase|token`;
const WHOSE =
  "(?:(?:new|old|current|temp(?:orary)?|domain|contact|registra(?:nt|r)|account|user|login|transfer|allocation)[ _-]?){0,2}";
const NAME = new RegExp(`^${WHOSE}(?:${WORDS}|auth)$`, "i");
const HINT = /pw|pass[wp]|auth|token|udai|(?:transfer|epp)[ _-]?(?:code|key|secret)|&#|<!ENTITY/i;
const HARMLESS = /^(xmlns(:|$)|(roid|name|key|type|lang)$)/;
const OF_OBJECT = String.raw`(?: (?:for|of)(?: [^\s:]{1,255}){1,4}?)?`;
/** A JSON key (1), or a label (2) with its separator (3) and value (4). */
const LABELLED = new RegExp(
  String.raw`["']([\w -]{2,40})\\*["'](?:\s{0,99},\s{0,99}\\*["']value\\*["'])?\s{0,99}:\s{0,99}|\b(${WHOSE}(?:${WORDS}))` +
    String.raw`(${OF_OBJECT}(?:\s{0,99}[:=]| is:?(?=\s)| (?:set|changed|reset) to:?)|${OF_OBJECT} (?=\[)` +
    String.raw`| (?=["']|(?=\S{0,99}\d)(?=\S{0,99}[a-z])\S{6}))\s{0,99}("[^"]{1,255}"|'[^']{1,255}'|\S+)`,
  "gi",
);

type Place = "plain" | "transfer" | "login" | "hidden";
type Named = Pick<XmlElement, "name" | "text">;

/** The tree to hash; or the text, for a frame that the first release could not parse. */
export function redactForId({ text, root, unrepaired }: Frame): XmlElement | string {
  const source = unrepaired ?? text;
  const tree = unrepaired === undefined ? root : undefined;
  if (!HINT.test(source)) return tree ?? source;
  const redactor = new FrozenRedactor();
  const first = redactor.markup(source, 0);
  const hasEcho = redactor.findsEchoIn(first);
  if (tree) return redactor.tree(tree, "plain");
  return hasEcho ? redactor.markup(source, 0) : first;
}

class FrozenRedactor {
  readonly #secrets = new Set<string>();
  #echo: RegExp | undefined;
  #leaf: XmlElement | undefined;

  findsEchoIn(text: string): boolean {
    const plain = this.#secrets.size ? unescapeXml(text) : "";
    const echoes = [...this.#secrets].filter((secret) => plain.includes(secret));
    const patterns = echoes.map((secret) => secret.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
    if (echoes.length) this.#echo = new RegExp(`(?<![\\w.-])(?:${patterns.join("|")})(?![.-]?\\w)`, "g");
    return echoes.length > 0;
  }

  /** Copies only the branches that change, since there may be millions. */
  tree(node: XmlElement, outside: Place, previous?: XmlElement): XmlElement {
    if (!node.text && !node.attributes.length && !node.children.length) return node;
    const place = placeInside(outside, node.name, node.attributes, previous);
    if (place === "hidden" && !node.attributes.length && !node.children.length) {
      // Equal leaves share one copy.
      if (this.#leaf?.name !== node.name || this.#leaf.ns !== node.ns) this.#leaf = element(node.ns, node.name, MARK);
      return this.#leaf;
    }
    if (place === "hidden") {
      const kept = node.children.filter(({ name }) => NAME.test(name));
      const text = node.text || kept.length < node.children.length ? MARK : "";
      const attributes = changed(node.attributes, (each) =>
        HARMLESS.test(each.name) ? each : { ...each, text: MARK },
      );
      return element(node.ns, node.name, text, attributes, kept.length ? kept.map((it) => this.tree(it, place)) : NONE);
    }
    const text = this.#value(node.text, 0);
    const attributes = changed(node.attributes, (each, before) => this.tree(each, place, before));
    const children = changed(node.children, (each, before) => this.tree(each, place, before));
    const same = text === node.text && attributes === node.attributes && children === node.children;
    return same ? node : element(node.ns, node.name, text, attributes, children);
  }

  markup(text: string, escapes: number): string {
    const output = new Splicer(text);
    const open: { name: string; place: Place }[] = [];
    let withheldTo = -1;
    let from = 0;
    let closed: Named | undefined;
    const withhold = (start: number, end: number): void => {
      output.replace(start, end, start === withheldTo ? "" : MARK);
      withheldTo = end;
    };
    const rewrite = (start: number, raw: string, safe: string): void => {
      if (safe !== raw) output.replace(start, start + raw.length, safe);
    };
    const characters = (end: number, isHidden: boolean): void => {
      const raw = text.slice(from, end);
      if (raw.trim() && !isHidden) rewrite(from, raw, this.#characters(raw, escapes));
      if (!raw.trim() || !isHidden) return;
      const secret = raw.length > 1000 || this.#secrets.size === 16 ? "" : plainText(raw).trim();
      if (secret.length >= 6 && secret !== MARK) this.#secrets.add(secret);
      withhold(from, end);
    };
    for (const token of scan(text)) {
      const { kind, name, start, raw } = token;
      if (kind === "text" || kind === "cdata") continue;
      const { name: innermost = "", place = "plain" } = open.at(-1) ?? {};
      const closes = kind === "close" && name === innermost;
      characters(start, place === "hidden" || (kind === "close" && !closes && NAME.test(name)));
      const previous = name === "value" && closed ? { ...closed, text: plainText(closed.text).trim() } : undefined;
      if (kind !== "comment") closed = kind === "close" ? { name, text: text.slice(from, start) } : undefined;
      from = start + raw.length;
      if (closes) open.pop();
      else if (place === "hidden" && (kind === "close" || !NAME.test(name))) withhold(start, from);
      else if (kind === "comment") rewrite(start, raw, `<${this.#value(raw.slice(1), escapes)}`);
      else if (kind === "declaration") rewrite(start, raw, raw.startsWith("<!ENTITY") ? `<!ENTITY ${MARK}>` : raw);
      else if (kind !== "close") {
        const attributes = place === "hidden" || this.#echo || HINT.test(raw) ? attributesOf(raw) : undefined;
        const plain = attributes?.map((each) => ({ name: localName(each.name), text: unescapeXml(each.text).trim() }));
        const inside = placeInside(place, name, plain, previous);
        if (attributes) rewrite(start, raw, this.#tag(token, attributes, inside, escapes));
        const matters = inside !== place || name === innermost || NAME.test(name);
        if (kind === "open" && matters && open.push({ name, place: inside }) > 64) break;
      }
    }
    characters(text.length, open.length > 64 || open.at(-1)?.place === "hidden");
    return output.finish();
  }

  #tag({ kind, raw }: Token, attributes: Named[], place: Place, escapes: number): string {
    let isChanged = !raw.endsWith(">") || attributes.length > 10_000;
    const kept = attributes.map(({ name, text }) => {
      const plain = unescapeXml(text);
      const hidden = placeInside(place, localName(name)) === "hidden" && !HARMLESS.test(name);
      const safe = hidden ? MARK : name.startsWith("xmlns") ? plain : this.#value(plain, escapes);
      isChanged ||= safe !== plain;
      return ` ${name}="${escapeText(safe).replaceAll('"', "&quot;")}"`;
    });
    return isChanged ? `${/^<[^\s/>="']+/.exec(raw)?.[0]}${kept.join("")}${kind === "empty" ? "/>" : ">"}` : raw;
  }

  #characters(raw: string, escapes: number): string {
    if (!this.#echo && !HINT.test(raw) && !raw.includes("<![CDATA[")) return raw;
    const plain = plainText(raw);
    if (plain === raw && !/\\u003c/i.test(raw)) return this.#words(raw);
    const safe = this.#value(plain, escapes);
    if (safe === plain) return raw;
    return raw.includes("<![CDATA[") && !safe.includes("]]>") ? `<![CDATA[${safe}]]>` : escapeText(safe);
  }

  #value(text: string, escapes: number): string {
    if (!HINT.test(text)) return this.#words(text);
    if (escapes === 6) return MARK;
    const plain = text.replace(/\\u003c/gi, "<").replace(/\\u003e/gi, ">");
    const safe = this.markup(withoutLabelled(plain), escapes + 1);
    return safe === plain ? text : safe;
  }

  #words(text: string): string {
    const safe = HINT.test(text) ? withoutLabelled(text) : text;
    return this.#echo && /\S\s+\S/.test(safe) ? safe.replace(this.#echo, MARK) : safe;
  }
}

function changed(nodes: XmlElement[], change: (node: XmlElement, before?: XmlElement) => XmlElement): XmlElement[] {
  const results = nodes.map((node, index) => change(node, nodes[index - 1]));
  return results.every((each, index) => each === nodes[index]) ? nodes : results;
}

function placeInside(outside: Place, own: string, attributes: Named[] = [], previous?: Named): Place {
  const isLabel = ({ name, text }: Named): boolean => (name === "name" || name === "key") && NAME.test(text);
  if (outside === "hidden" || (own === "value" && previous && isLabel(previous))) return "hidden";
  if (own === "login" || own === "loginSec") return "login";
  if (NAME.test(own) || attributes.some(isLabel)) return "hidden";
  return own === "trnData" && outside === "plain" ? "transfer" : outside;
}

function withoutLabelled(text: string): string {
  const output = new Splicer(text);
  LABELLED.lastIndex = 0;
  for (let match = LABELLED.exec(text); match; match = LABELLED.exec(text)) {
    const [, key, label = "", separator = "", value = ""] = match;
    const place = placeInside("plain", key ?? label);
    const isName = value.startsWith(MARK) || /^["'[]?[a-z\d][a-z\d.-]*\.[a-z]{2,}["'\].,]{0,2}$/.test(value);
    const isWord = !/[:=]/.test(separator) && /^[a-z]+[.,;!]?$/.test(value);
    if (place === "plain" || isName || isWord) continue;
    const start = LABELLED.lastIndex - value.length;
    const end = key ? endOfJson(text, start) : LABELLED.lastIndex;
    LABELLED.lastIndex = end;
    if (place !== "hidden" || /^(true|false|null|""|)$/.test(text.slice(start, end))) continue;
    const quote = /^\\*["']/.exec(text.slice(start, end))?.[0] ?? (key ? '"' : "");
    output.replace(start, end, quote + MARK + quote);
  }
  return output.finish();
}

function endOfJson(text: string, start: number): number {
  const opening = /^\\+["']/.exec(text.slice(start, start + 9))?.[0];
  if (opening) {
    const closing = text.indexOf(opening, start + opening.length);
    return closing < 0 ? text.length : closing + opening.length;
  }
  let depth = 0;
  let quote = "";
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    if (quote) {
      if (character === "\\") at++;
      else if (character === quote) quote = "";
    } else if (character === '"' || character === "'") quote = character;
    else if (character === "{" || character === "[") depth++;
    else if (depth === 0 && ",}] \n".includes(character)) return at;
    else if (character === "}" || character === "]") depth--;
  }
  return text.length;
}

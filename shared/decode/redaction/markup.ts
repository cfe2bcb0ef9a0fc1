// Elements and attributes that hold a secret. The markup need not be well-formed: an unclosed secret runs to the end.
import {
  attributesOf,
  escapeText,
  localName,
  MAX_ATTRIBUTES,
  MAX_DEPTH,
  plainText,
  scan,
  type Token,
  unescapeXml,
} from "../../xml/scan.ts";
import { Splicer } from "../../xml/splicer.ts";
import { type Hides, kindNamed, REDACTED, speaksOfSecret, termsIn } from "./vocabulary.ts";

/** What becomes of the texts that no name marks as secret. */
export interface Policy {
  revealsCodes: boolean;
  hides: Hides;
  /** A text as it stands, and one that was escaped and so may hold markup of its own. */
  text(text: string, lead: string): string;
  value(text: string, lead: string): string;
  /** The lead for a field that leaves it to an earlier sentence to say what it holds. */
  leadOf(field: string): string;
}

/** Where an element stands: `revealed` is inside a code that is let through, and nothing in a `login` ever is. */
type Place = "plain" | "transfer" | "revealed" | "login" | "hidden";

/** Attributes that describe a secret without giving it away. */
const HARMLESS = /^(xmlns(:|$)|(roid|name|key|type|lang)$)/;
/** What names its element, or the `<value>` after it: `<entry name="authinfo">`, `<key>authInfo</key>` */
const LABEL = /^(name|key|label)$/;
/** Markup within a sentence. */
const INLINE = /^(a|b|br|code|div|em|font|i|li|p|pre|span|strong|t[dhrt]|u)$/i;
const VAGUE = /^(new[_-]?)?(code|value|entry)$/i;

export function redactMarkup(text: string, policy: Policy): string {
  return new Walk(text, policy).finish();
}

class Walk {
  readonly #text: string;
  readonly #policy: Policy;
  readonly #output: Splicer;
  /** Only the elements that change the place, and their namesakes, so that unclosed ones don't add up. */
  readonly #open: { name: string; place: Place; isWithheld: boolean }[] = [];
  /** Where the last tag ended. Neighbouring text and CDATA are one value, as they are to a parser. */
  #from = 0;
  #withheldTo = -1;
  /** What the next text follows on. */
  #lead = "";
  /** The text of a label that has just ended. */
  #label: string | undefined;

  constructor(text: string, policy: Policy) {
    this.#text = text;
    this.#policy = policy;
    this.#output = new Splicer(text);
  }

  get #place(): Place {
    return this.#open.at(-1)?.place ?? "plain";
  }

  finish(): string {
    for (const token of scan(this.#text)) {
      const { kind, name, raw } = token;
      // The "<Zq9" of an unescaped "k4<Zq9" is text.
      const isStray = kind === "open" && !/>$|=/.test(raw) && !kindNamed(name);
      if (kind === "close") this.#endTag(token);
      else if (kind === "comment" || kind === "declaration") this.#aside(token);
      else if (kind !== "text" && kind !== "cdata" && !isStray) this.#startTag(token);
      else continue;
      this.#from = token.start + raw.length;
      if (this.#open.length > MAX_DEPTH) break;
    }
    this.#characters(this.#text.length, this.#open.length > MAX_DEPTH ? "hidden" : this.#place);
    return this.#output.finish();
  }

  #startTag(token: Token): void {
    const { kind, name, start, raw } = token;
    const outside = this.#place;
    this.#characters(start, outside);
    const attributes = attributesOf(raw).map((each) => ({ name: each.name, text: unescapeXml(each.text) }));
    const labels = attributes.filter((each) => LABEL.test(localName(each.name))).map(({ text }) => text.trim());
    if (name === "value" && this.#label) labels.push(this.#label);
    const place = this.#placeInside(outside, name, labels.find(kindNamed));
    const isWithheld = outside === "hidden" && !kindNamed(name);
    if (isWithheld) this.#withhold(start, start + raw.length);
    else if (attributes.length || !raw.endsWith(">")) this.#attributes(token, attributes, place);
    const matters = place !== outside || name === this.#open.at(-1)?.name || kindNamed(name);
    if (kind === "open" && matters) this.#open.push({ name, place, isWithheld });
    if (!INLINE.test(name) || !speaksOfSecret(this.#lead)) this.#lead = "";
    if (VAGUE.test(name)) this.#lead ||= this.#policy.leadOf(labels[0] ?? name);
    this.#label = undefined;
  }

  #endTag({ name, start, raw }: Token): void {
    const place = this.#place;
    const closed = name === this.#open.at(-1)?.name ? this.#open.pop() : undefined;
    // An end tag without its start tag: the secret is in the text before it.
    const text = this.#characters(start, !closed && kindNamed(name) ? "hidden" : place);
    if (closed ? closed.isWithheld : place === "hidden") this.#withhold(start, start + raw.length);
    if (!INLINE.test(name) || !speaksOfSecret(this.#lead)) this.#lead = "";
    this.#label = LABEL.test(name) ? text.trim() : undefined;
  }

  /** A comment, a processing instruction or a declaration. */
  #aside({ start, raw }: Token): void {
    this.#characters(start, this.#place);
    const end = start + raw.length;
    const inner = raw.replace(/^<(?:!--|[!?])/, "").replace(/(?:--|\?)?>$/, "");
    if (this.#place === "hidden") this.#withhold(start, end);
    else if (raw.startsWith("<!ENTITY")) this.#output.replace(start, end, `<!ENTITY ${REDACTED}>`);
    else if (this.#policy.value(inner, "") !== inner) this.#output.replace(start, end, `<!--${REDACTED}-->`);
  }

  /** Deals with the text from the last tag up to `end`, and gives it as a parser would. */
  #characters(end: number, place: Place): string {
    const raw = this.#text.slice(this.#from, end);
    const plain = /[&<]/.test(raw) ? plainText(raw) : raw;
    if (place === "revealed" || !plain.trim()) return plain;
    if (place === "hidden") {
      this.#policy.hides(plain.trim(), "password");
      this.#withhold(this.#from, end);
      return plain;
    }
    const isEscaped = plain !== raw || raw.includes("\\");
    const safe = isEscaped ? this.#policy.value(plain, this.#lead) : this.#policy.text(raw, this.#lead);
    this.#lead = `${this.#lead}${safe.slice(-300)} `.slice(-300);
    if (safe === plain) return plain;
    const isCdata = raw.includes("<![CDATA[") && !safe.includes("]]>");
    this.#output.replace(
      this.#from,
      end,
      isCdata ? `<![CDATA[${safe}]]>` : isEscaped ? escapeText(safe) : safe.replaceAll("]]>", "]]&gt;"),
    );
    return plain;
  }

  #attributes({ kind, start, raw }: Token, attributes: { name: string; text: string }[], place: Place): void {
    const safe = attributes.map(({ name, text }) => {
      const inside = HARMLESS.test(name) ? "plain" : this.#placeInside(place, localName(name));
      if (inside === "hidden" && this.#policy.hides(text, "password")) return { name, text: REDACTED };
      const isKept = inside === "revealed" || /^xmlns|:schemaLocation$/.test(name);
      return { name, text: isKept ? text : this.#policy.value(text, "") };
    });
    // Rebuilding a broken tag leaves out whatever is not a complete attribute, such as half a secret.
    const isBroken = !raw.endsWith(">") && (place === "hidden" || termsIn(raw).some(({ isVague }) => !isVague));
    const isSame = safe.every(({ text }, index) => text === attributes[index]?.text);
    if (isSame && !isBroken && attributes.length <= MAX_ATTRIBUTES) return;
    const written = safe.map(({ name, text }) => ` ${name}="${escapeText(text).replaceAll('"', "&quot;")}"`);
    const tag = `${/^<[^\s/>="']+/.exec(raw)?.[0]}${written.join("")}${kind === "empty" ? "/>" : ">"}`;
    this.#output.replace(start, start + raw.length, tag);
  }

  #placeInside(outside: Place, name: string, label?: string): Place {
    if (outside === "hidden") return outside;
    if (name === "login" || name === "loginSec") return "login";
    const kind = kindNamed(label ?? name);
    // SIDN delivers a transfer token as a bare <pw> in <trnData>.
    if (!kind) return name === "trnData" && outside === "plain" ? "transfer" : outside;
    const isCode = kind === "code" || ((label ?? name) === "pw" && outside !== "plain");
    return this.#policy.revealsCodes && isCode && outside !== "login" ? "revealed" : "hidden";
  }

  #withhold(start: number, end: number): void {
    this.#output.replace(start, end, start === this.#withheldTo ? "" : REDACTED);
    this.#withheldTo = end;
  }
}

// The one finder of secrets. Markup, JSON and sentences can each hold the others, so it hands each text to its reader.
import { unescapeXml } from "../../xml/scan.ts";
import { editStrings, isJson, redactKeyed } from "./json.ts";
import { redactMarkup } from "./markup.ts";
import { redactProse } from "./prose.ts";
import { type Hides, kindNamed, REDACTED, speaksOfSecret, termsIn } from "./vocabulary.ts";

/** What is escaped more often than this is withheld whole, which keeps the work linear. */
const MAX_ESCAPES = 6;
/** Judging words and parsing JSON are slow, and a frame may hold millions of either. */
const MAX_JUDGED_LENGTH = 1_000_000;
const MAX_JSON_TEXTS = 10_000;
const MAX_SECRETS = 1000;
const MAX_ECHOES = 16;
const WHOLE_TAG = /<\\?\/[A-Za-z]|\/>/;

export class Finder {
  /** Those that were hidden. */
  readonly secrets = new Set<string>();
  readonly #revealsCodes: boolean;
  #echo: RegExp | undefined;
  /** The last term that an earlier text has used. */
  #heard = "";
  #judgedLength = 0;
  #jsonTexts = 0;

  constructor(revealsCodes: boolean) {
    this.#revealsCodes = revealsCodes;
  }

  /** The first pass finds the secrets. A second hides them in sentences that don't say what they are. */
  redact(text: string, form: "markup" | "value"): string {
    const pass = (): string => {
      [this.#heard, this.#judgedLength, this.#jsonTexts] = ["", 0, 0];
      return form === "markup" ? this.#markup(text, 0) : this.#value(text, "", 0);
    };
    const first = pass();
    const rest = this.secrets.size ? unescapeXml(first) : "";
    const echoes = [...this.secrets]
      .slice(0, MAX_ECHOES)
      .filter((secret) => secret.length >= 6 && rest.includes(secret));
    if (!echoes.length) return first;
    const patterns = echoes.map((secret) => secret.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
    this.#echo = new RegExp(`(?<![\\w.-])(?:${patterns.join("|")})(?![.-]?\\w)`, "g");
    return pass();
  }

  readonly #hides: Hides = (secret, kind) => {
    if (this.#revealsCodes && kind === "code") return false;
    if (secret && secret !== REDACTED && this.secrets.size < MAX_SECRETS) this.secrets.add(secret.slice(0, 1000));
    return true;
  };

  #markup(markup: string, escapes: number): string {
    return redactMarkup(markup, {
      revealsCodes: this.#revealsCodes,
      hides: this.#hides,
      text: (text, lead) => this.#text(text, lead, escapes),
      value: (text, lead) => this.#value(text, lead, escapes),
      leadOf: (field) => this.#leadOf(field),
    });
  }

  /** A value may hold markup, with JSON's escapes for the brackets too. */
  #value(value: string, lead: string, escapes: number): string {
    if (!/<|\\u003c/i.test(value) || this.#isJson(value)) return this.#text(value, lead, escapes);
    if (escapes >= MAX_ESCAPES) return value.includes("&") || speaksOfSecret(value) ? REDACTED : value;
    const plain = value.replace(/\\u003c/gi, "<").replace(/\\u003e/gi, ">");
    // Without a whole element, a "<" is more likely part of a secret than of a tag.
    const rest = WHOLE_TAG.test(plain) ? redactKeyed(plain, this.#hides) : this.#text(plain, lead, escapes);
    const safe = this.#markup(rest, escapes + 1);
    return safe === plain ? value : safe;
  }

  #text(text: string, lead: string, escapes: number): string {
    const rest = redactKeyed(text, this.#hides);
    if (escapes < MAX_ESCAPES && this.#isJson(rest)) {
      editStrings(rest, (each) => this.#listenTo(each));
      return editStrings(rest, (each, key) => this.#value(each, this.#leadOf(key), escapes + 1));
    }
    const safe = speaksOfSecret(lead + rest) ? this.#prose(rest, lead) : rest;
    // Echoes are looked for in sentences only: a careless authInfo may equal a name that the event needs.
    return this.#echo && /\S\s+\S/.test(safe) ? safe.replace(this.#echo, REDACTED) : safe;
  }

  #prose(text: string, lead: string): string {
    this.#judgedLength += lead.length + text.length;
    if (this.#judgedLength <= MAX_JUDGED_LENGTH) return redactProse(this.#listenTo(text), this.#hides, lead);
    this.#hides(text, "password");
    return REDACTED;
  }

  #isJson(text: string): boolean {
    return /^\s*[{[]/.test(text) && ++this.#jsonTexts <= MAX_JSON_TEXTS && isJson(text);
  }

  #listenTo(text: string): string {
    const term = termsIn(text).find(({ isVague }) => !isVague);
    // A bare name is a label, which speaks of its own value only.
    if (term && (text.includes(" ") || !kindNamed(text))) this.#heard = text.slice(term.start, term.end);
    return text;
  }

  /** After "New auth code", the value of a field "new" is read as "auth code. new: X". */
  #leadOf(field: string): string {
    return this.#heard && `${this.#heard}. ${field.slice(0, 60)}: `;
  }
}

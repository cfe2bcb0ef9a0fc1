// Wordings with their types: an account's `rules`, and the tables of the registries in the same form.
import { type Conditions, holds } from "../../config/pattern.ts";
import type { EventData, ObjectReference } from "../../event/schema.ts";
import type { EventType } from "../../event/types.ts";
import { dnsName } from "../reading.ts";

export interface TextRule {
  /** "Delete Completed: {domain}". `*` is any run of characters. */
  text: string;
  type: EventType;
}

export interface AccountRule {
  text?: string;
  /** One entry must hold. */
  match?: Conditions[];
  type: EventType;
}

/** Without those whose `match` fails on the event as it is without rules, which is decoded only if one asks. */
export function rulesFor(rules: readonly AccountRule[] | undefined, plain: () => EventData): readonly AccountRule[] {
  if (!rules?.some(({ match }) => match)) return rules ?? [];
  const data = plain();
  return rules.filter(({ match }) => match?.some((entry) => holds(entry, data)) ?? true);
}

export const MAX_RULE_LENGTH = 500;
/** A word in braces: "{domain}", but not the braces of JSON. */
export const PLACEHOLDER: RegExp = /\{([A-Za-z_]+)\}/g;

/** A letter or digit of any script. Unicode's own classes would take milliseconds to compile, for each rule. */
const LETTER = String.raw`\w\u00c0-\u1fff\u2c00-\u2dff\u3040-\ufe0f`;
/** A name is taken whole or not at all, so that it can match in one way only. */
const NAME = String.raw`((?:[${LETTER}-]{1,63}\.){1,126}(?![\d_-])[${LETTER}-]{2,63})(?![${LETTER}@/-]|\.[${LETTER}])\.??`;
const HANDLE = `([${LETTER}](?:[${LETTER}.:-]{0,98}[${LETTER}])?)(?![.:-]{0,9}[${LETTER}@])`;
/** Not the end of a longer name, a URL or an e-mail address. */
const START = String.raw`(?<![${LETTER}@./\\-])`;
const PATTERNS = new Map(Object.entries({ domain: NAME, host: NAME, contact: HANDLE }));

export function isPlaceholder(name: string): boolean {
  return PATTERNS.has(name.toLowerCase());
}

/** What stands between two stars. */
interface Piece {
  pattern: RegExp;
  kinds: string[];
}

/** Compiling the registries' wordings anew would triple the work on each text. */
const COMPILED = new WeakMap<object, Piece[]>();

/**
 * The objects that the rule names, if it fits the whole text. Each piece is taken where it first fits and never tried
 * again, so the time grows with the text and not with the number of stars.
 */
export function fitRule(rule: Pick<AccountRule, "text">, text: string): ObjectReference[] | undefined {
  const pieces = COMPILED.get(rule) ?? compile(rule.text ?? "*");
  COMPILED.set(rule, pieces);
  const objects: ObjectReference[] = [];
  let position = 0;
  for (const { pattern, kinds } of pieces) {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (!match) return undefined;
    position = pattern.lastIndex;
    for (const [index, type] of kinds.entries()) {
      const name = match[index + 1] as string;
      objects.push({ type, id: type === "contact" ? name : dnsName(name) });
    }
  }
  return objects;
}

/** A text as `fitRule` wants it. The middle of a huge one becomes a character that only `*` fits. */
export function forRules(text: string): string {
  const short = text.length > 10_000 ? `${text.slice(0, 8000)}_@\uffff@_${text.slice(-2000)}` : text;
  return short.normalize().replace(/\s+/g, " ").trim();
}

function compile(text: string): Piece[] {
  const pieces = text.normalize().replace(/\s+/g, "").split(/\*+/);
  return pieces.map((piece, index) => {
    const kinds: string[] = [];
    const parts = piece.split(PLACEHOLDER).flatMap((part, at, all) => {
      if (at % 2 === 0) return [...part].map((character) => character.replace(/[$()*+.?[\\\]^{|}]/, "\\$&"));
      kinds.push(part.toLowerCase());
      // After a sign of the rule's own, as in "name={domain}", the operator has said where the name begins.
      return (/[@./\\-]$/.test(all[at - 1] ?? "") ? "" : START) + PATTERNS.get(part.toLowerCase());
    });
    const source = parts.join(" ?") + (index === pieces.length - 1 ? "$" : "");
    return { pattern: new RegExp(source, index === 0 ? "iy" : "ig"), kinds };
  });
}

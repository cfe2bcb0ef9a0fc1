// What registries keep saying in the same words or codes, as the starting point for an account's `rules`.
import type { Conditions } from "../config/pattern.ts";
import type { ExtraValue } from "../event/parts.ts";
import type { EppEvent, EventData } from "../event/schema.ts";
import { redactText } from "./redaction/redact.ts";
import { REDACTED } from "./redaction/vocabulary.ts";
import { findObjects } from "./text/objects.ts";
import { type AccountRule, fitRule, forRules, isPlaceholder, MAX_RULE_LENGTH } from "./text/rules.ts";
import { type Token, tokenize } from "./text/tokens.ts";

export interface Wording {
  account: string;
  count: number;
  /** With the type that its events have now. */
  rule: AccountRule;
  /** The first that was added. */
  example: { id: string; text: string | undefined };
}

/** Further ones are left out, so that millions of messages fit into memory. */
const MAX_WORDINGS = 2000;

/** Counts events by the rule that would fit them. One with neither a text nor a payload is left out. */
export class Wordings {
  readonly #found = new Map<string, Wording>();

  add(event: EppEvent): void {
    const { id, type, data } = event;
    const text = wordingOf(event);
    const conditions = text ? undefined : conditionsOf(data);
    if (!text && !conditions) return;
    const key = JSON.stringify([data.account, text?.toLowerCase(), conditions]);
    const rule = conditions ? { match: [conditions], type } : { text, type };
    const example = { id, text: data.message.text };
    const wording = this.#found.get(key) ?? { account: data.account, count: 0, rule, example };
    wording.count++;
    if (this.#found.size < MAX_WORDINGS) this.#found.set(key, wording);
  }

  /** Most frequent first. */
  list(): Wording[] {
    return [...this.#found.values()].sort((a, b) => b.count - a.count);
  }
}

/** A comment and the rule, to paste into the configuration. */
export function wordingLines({ account, count, rule, example }: Wording): string[] {
  const members = Object.entries(rule).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  return [
    `// ${count} ${count === 1 ? "message" : "messages"} at ${account}, such as ${example.id}`,
    `{ ${members.join(", ")} },`,
  ];
}

/** The fields of a payload that tell one kind of message from another. No other value is ever put into a rule. */
const KIND_FIELD = /^@?(?:(?:msg|message|event|poll|reason)[_-]?)?(?:type|code|event|action|operation|op|kind)$/i;
/** "13", "HasExpired", "DOMAIN_LOCKED" */
const KIND = /^(?:\d{1,4}|[A-Za-z][A-Za-z_.-]{0,59})$/;
/** Under the name "code", a word or a longer number could be a transfer code. */
const CODE = /^\d{1,4}$/;

/** What marks a message without a text: its kind by a standard, else a payload and the kind in that. */
function conditionsOf({ serviceMessage, change, extra = {} }: EventData): Conditions | undefined {
  if (serviceMessage?.type) return { "serviceMessage.type": serviceMessage.type };
  if (change) return { "change.operation": change.operation, ...(change.op && { "change.op": change.op }) };
  const payloads = Object.entries(extra).flatMap(([namespace, members]) =>
    Object.entries(members).map(([name, content]) => {
      const path = `extra.${namespace.replace(/\d+\.\d+$/, "*")}.${name}`;
      return { path, kinds: kindsIn(content).map(([field, kind]) => [`${path}.${field}`, kind]) };
    }),
  );
  const coded = payloads.find(({ kinds }) => kinds.length > 0);
  if (coded) return Object.fromEntries(coded.kinds);
  // What is left of a standard payload is the same in many kinds of message.
  const own = payloads.find(({ path }) => !path.startsWith("extra.urn:ietf:")) ?? payloads[0];
  return own && { [own.path]: "*" };
}

function kindsIn(content: ExtraValue): [field: string, kind: ExtraValue][] {
  return Object.entries(content).filter(
    ([field, value]) =>
      KIND_FIELD.test(field) && typeof value === "string" && (/code$/i.test(field) ? CODE : KIND).test(value),
  );
}

/** Stars with only punctuation between them: "*, * - *". */
const STARS = /\*(?:(?:[ ,:./+-]| and )*\*)+/g;
/** "{domain}, {domain} and {domain}". A list can have any length, and its names are found without the rule. */
const LIST = /\{(\w+)\}(?:["'\]]?(?:,| and|, and|) ?["'[]?\{\1\})+/g;

/** The message's text as the `text` of a rule that fits it, and every message that differs only in names and values. */
export function wordingOf({ data }: EppEvent): string | undefined {
  const text = forRules(data.message.text ?? data.serviceMessage?.description ?? "");
  if (!text) return undefined;
  const safe = redactText(text)
    .replaceAll(REDACTED, "*")
    .replace(/\{[A-Za-z_ ]+\}/g, "*");
  const tokens = tokenize(safe);
  findObjects(tokens, data.objects);
  const wording = generalise(safe, tokens, true);
  // A registry's id can have characters that no placeholder takes.
  return fitRule({ text: wording }, text) ? wording : generalise(safe, tokens, false);
}

function generalise(text: string, tokens: Token[], namesObjects: boolean): string {
  let wording = "";
  let done = 0;
  for (const token of tokens) {
    const { object, at, raw } = token;
    if (!object && !isValue(token)) continue;
    wording += text.slice(done, at) + (namesObjects && object && isPlaceholder(object.type) ? `{${object.type}}` : "*");
    done = at + raw.length;
  }
  wording = (wording + text.slice(done)).replace(LIST, "*").replace(STARS, "*");
  if (wording.length <= MAX_RULE_LENGTH) return wording;
  return `${wording.slice(0, MAX_RULE_LENGTH - 1).replace(/\{\w*$|[\ud800-\udbff]$|\*+$/, "")}*`;
}

function isValue({ kind, raw }: Token): boolean {
  // "DOMAIN_PUSH_NOTIFY" and "NOT" are words, but "REG-ACME" is an id.
  if (kind === "id") return /\d|^[A-Z]+-[A-Z]+$/.test(raw);
  return kind === "number" || kind === "name" || (kind === "opaque" && !/^[A-Za-z]+\/[A-Za-z]+$/.test(raw));
}

// With `revealAuthInfo` an event holds transfer codes. History, chat, mail, the console and `status` show none.
import { excerpt } from "../../errors.ts";
import type { EppEvent } from "../../event/schema.ts";
import { escapeText } from "../../xml/scan.ts";
import { Finder } from "./finder.ts";

/** Anything shorter is found in too many words. */
const MIN_MASKED_LENGTH = 4;
/** Parsing more would hold up the other requests, and might not fit the delivery function. */
const MAX_PARSED_BYTES = 1_000_000;

/** The secrets that an event holds in clear, also those that an earlier release did not find. */
export function transferCodesIn({ data: { xml, previous, current } }: EppEvent): string[] {
  const finder = new Finder(false);
  finder.redact(xml, "markup");
  finder.redact(JSON.stringify([previous, current]), "value");
  return [...finder.secrets];
}

/** What to take out of a receiver's answer to this event. */
export function masksFor(event: EppEvent): string[] {
  return formsOf(transferCodesIn(event));
}

/** The same for an event's JSON. Of a large one only the start is searched, where the typed parts are. */
export function masksForJson(bytes: Uint8Array): string[] {
  const json = new TextDecoder().decode(bytes.subarray(0, MAX_PARSED_BYTES));
  try {
    return masksFor(JSON.parse(json) as EppEvent);
  } catch {
    const finder = new Finder(false);
    finder.redact(json, "value");
    return formsOf([...finder.secrets]);
  }
}

/** One of the event's texts, as one line for people. */
export function quoteFrom(event: EppEvent, text: string, maxLength: number): string {
  const safe = new Finder(false).redact(text.slice(0, 10 * maxLength), "value");
  return excerpt(safe, masksFor(event), maxLength);
}

/** As a code stands in the event's parts, its `xml`, and its `message.text`. */
function formsOf(codes: string[]): string[] {
  const forms = codes.flatMap((code) => [code, escapeText(code), code.replace(/\s+/g, " ")]);
  return [...new Set(forms)].filter((form) => form.length >= MIN_MASKED_LENGTH);
}

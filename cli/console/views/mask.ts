// With `revealAuthInfo`, stored events hold transfer codes, and a receiver's answer may repeat them. The console shows none.
import { decodeFrame } from "../../../shared/decode/decode.ts";
import { masksFor, transferCodesIn } from "../../../shared/decode/redaction/codes.ts";
import { redactText } from "../../../shared/decode/redaction/redact.ts";
import { REDACTED } from "../../../shared/decode/redaction/vocabulary.ts";
import { excerpt } from "../../../shared/errors.ts";
import type { EppEvent, EventData } from "../../../shared/event/schema.ts";
import { addPrevious } from "../../../shared/store/before.ts";
import { unpackEvent } from "../../../shared/store/event-body.ts";
import { readFrame } from "../../../shared/xml/frame.ts";
import type { Bridge } from "../../target/target.ts";

const MAX_ANSWER = 1000;

export interface Masked {
  event: EppEvent;
  /** What the stored event has, and this one lacks. */
  codes: string[];
}

/** Decodes the event again as an account without `revealAuthInfo` would, which leaves no field to be overlooked. */
export async function maskEvent({ config, store }: Bridge, stored: EppEvent): Promise<Masked> {
  if (transferCodesIn(stored).length === 0) return { event: stored, codes: [] };
  const { account, current, diff, test, xml } = stored.data;
  const { rules, registrarIds } = config.accounts[account] ?? {};
  const [entry] = await store.history.entries([stored.id]);
  const options = { account, receivedAt: new Date(stored.timestamp), rules, registrarIds, clientId: entry?.clientId };
  const decoded = decodeFrame(readFrame(Buffer.from(xml)), options);
  const { data } = await addPrevious(store.archive, decoded, false);
  // That the code changed is no secret.
  if (diff?.authInfo && data.diff) data.diff.authInfo ??= { from: REDACTED, to: REDACTED };
  const event = { ...stored, data: { ...data, test, current: current && withoutCodes(current) } } as EppEvent;
  return { event, codes: masksFor(stored) };
}

/** A look-up's answer is not in the event's `xml`. */
function withoutCodes(current: NonNullable<EventData["current"]>): EventData["current"] {
  try {
    return JSON.parse(redactText(JSON.stringify(current))) as EventData["current"];
  } catch {
    return { at: current.at, resultCode: current.resultCode };
  }
}

/** The codes of an event as a queue or history keeps it. */
export async function codesIn({ store }: Bridge, body: string): Promise<string[]> {
  const event = await unpackEvent(store.archive, body);
  return typeof event?.data.xml === "string" ? masksFor(event) : [];
}

/** Without these codes, and without whatever the text itself shows to be one. */
export function maskAnswer(text: string, codes: string[]): string {
  return redactText(excerpt(text, codes, MAX_ANSWER));
}

// With `revealAuthInfo`, stored events hold transfer codes, and a receiver's answer may repeat them. The console shows none.
import { decodeFrame } from "../../../shared/decode/decode.ts";
import { redact } from "../../../shared/decode/redaction/redact.ts";
import { CURRENT, REDACTED } from "../../../shared/decode/redaction/vocabulary.ts";
import { excerpt } from "../../../shared/errors.ts";
import type { EppEvent } from "../../../shared/event/schema.ts";
import { addPrevious } from "../../../shared/store/before.ts";
import { headOf, unpackEvent } from "../../../shared/store/event-body.ts";
import { readFrame } from "../../../shared/xml/frame.ts";
import type { Bridge } from "../../target/target.ts";

const HIDE = { ...CURRENT, reveal: false };
const MAX_CODES = 1000;
const MAX_ANSWER = 1000;

export interface Masked {
  event: EppEvent;
  /** The words that the stored event has, and this one lacks. */
  codes: string[];
}

/** Decodes the event again as an account without `revealAuthInfo` would, which leaves no field to be overlooked. */
export async function maskEvent({ config, store }: Bridge, stored: EppEvent): Promise<Masked> {
  const { account, previous, diff, test, xml } = stored.data;
  const { revealAuthInfo, rules, registrarIds } = config.accounts[account] ?? {};
  // The setting may have been on when the event came, so the event itself is asked too.
  const previousMayTell = previous && !test && (revealAuthInfo || (previous.authInfo ?? REDACTED) !== REDACTED);
  if (!previousMayTell && redact({ text: xml }, HIDE).text === xml) return { event: stored, codes: [] };

  const [entry] = await store.history.entries([stored.id]);
  const options = { account, receivedAt: new Date(stored.timestamp), rules, registrarIds, clientId: entry?.clientId };
  const decoded = decodeFrame(readFrame(Buffer.from(xml)), options);
  const { data } = await addPrevious(store.archive, decoded, false);
  // That the code changed is no secret.
  if (diff?.authInfo && data.diff) data.diff.authInfo ??= { from: REDACTED, to: REDACTED };
  const event = { ...stored, data } as EppEvent;
  const lost = new Set(wordsOf(stored)).difference(new Set(wordsOf(event)));
  return { event, codes: [...lost].filter((word) => word.length >= 4).slice(0, MAX_CODES) };
}

/** The codes of an event as a queue or history keeps it. */
export async function codesIn(bridge: Bridge, body: string): Promise<string[]> {
  if (!CURRENT.hint.test(body) && !headOf(body)?.storedAt) return [];
  const event = await unpackEvent(bridge.store.archive, body);
  return typeof event?.data.xml === "string" ? (await maskEvent(bridge, event)).codes : [];
}

/** Without these codes, and without whatever the text itself labels as one. */
export function maskAnswer(text: string, codes: string[]): string {
  return redact({ text: excerpt(text, codes, MAX_ANSWER) }, HIDE).text;
}

function* wordsOf(value: unknown): Generator<string> {
  if (typeof value === "string") {
    if (value.length < 256) yield value;
    for (const [word] of value.matchAll(/[^\s<>"]+/g)) yield word;
  } else if (typeof value === "object" && value !== null) {
    for (const member of Object.values(value)) yield* wordsOf(member);
  }
}

// The "before" half of a change, waiting for its "after".
// It is kept as redacted XML, so that both halves are read by the same release of the decoder.
import { decodeFrame } from "../decode/decode.ts";
import { pairingKey, withPrevious } from "../decode/pairing.ts";
import type { EppEvent } from "../event/schema.ts";
import { readFrame } from "../xml/frame.ts";
import type { Archive } from "./archive.ts";

/** Both halves are in memory at once, and the poller has room for little more than one frame of 16 MiB. */
const MAX_PAIR_LENGTH = 8_000_000;

function keyOf(event: EppEvent, state: "before" | "after"): string | undefined {
  return event.data.change?.state === state ? pairingKey(event) : undefined;
}

export async function keepBefore(archive: Archive, event: EppEvent): Promise<void> {
  const key = keyOf(event, "before");
  if (key) await archive.keepBefore(event.data.account, key, event.data.xml);
}

/** The half stays in the archive: the "after" may be polled again, or replayed. */
export async function addPrevious(archive: Archive, event: EppEvent, revealAuthInfo: boolean): Promise<EppEvent> {
  const key = keyOf(event, "after");
  const xml = key && (await archive.before(event.data.account, key));
  if (!xml) return event;
  if (xml.length + event.data.xml.length > MAX_PAIR_LENGTH) {
    const warnings = [...(event.data.warnings ?? []), "The two halves of this change are too large to be compared."];
    return { ...event, data: { ...event.data, warnings } } as EppEvent;
  }
  const options = { account: event.data.account, receivedAt: new Date(event.timestamp), revealAuthInfo };
  return withPrevious(event, decodeFrame(readFrame(xml), options));
}

// The "before" half of a change, under before/<account>/<pairing key>.xml, waiting for its "after".
// It is kept as redacted XML, so that both halves are read by the same release of the decoder.
import { decodeFrame } from "../decode/decode.ts";
import { pairingKey, withPrevious } from "../decode/pairing.ts";
import type { EppEvent } from "../event/schema.ts";
import { readFrame } from "../xml/frame.ts";
import { getObject, putObject, type Store } from "./store.ts";

function keyOf(event: EppEvent, state: "before" | "after"): string | undefined {
  const key = event.data.change?.state === state && pairingKey(event);
  return key ? `before/${event.data.account}/${key}.xml` : undefined;
}

export async function keepBefore(store: Store, event: EppEvent): Promise<void> {
  const key = keyOf(event, "before");
  if (key) await putObject(store, key, event.data.xml);
}

/** The half stays in the bucket: the "after" may be polled again, or replayed. */
export async function addPrevious(store: Store, event: EppEvent, revealAuthInfo: boolean): Promise<EppEvent> {
  const key = keyOf(event, "after");
  const xml = key && (await getObject(store, key));
  if (!xml) return event;
  const options = { account: event.data.account, receivedAt: new Date(event.timestamp), revealAuthInfo };
  return withPrevious(event, decodeFrame(readFrame(xml), options));
}

import { readReply } from "../epp/reply.ts";
import type { EppEvent, EventData } from "../event/schema.ts";
import type { EventType } from "../event/types.ts";
import { attribute, NONE } from "../xml/element.ts";
import type { Frame } from "../xml/frame.ts";
import { type Envelope, openEnvelope } from "./envelope.ts";
import { eventId, unreadableEventId } from "./event-id.ts";
import { extraOf } from "./extra.ts";
import { readMessage } from "./message.ts";
import { readPayloads } from "./payloads.ts";
import { Reading } from "./reading.ts";
import { redact } from "./redact.ts";
import { readEarlyPendingAction } from "./standards/outcomes.ts";

export interface DecodeOptions {
  account: string;
  receivedAt: Date;
  revealAuthInfo?: boolean;
}

const DAY = 86_400_000;

/** Never throws, since a message that gives no event would block the registry's queue. */
export function decodeFrame(frame: Frame, options: DecodeOptions): EppEvent {
  try {
    const redacted = redact(frame, false);
    if (!frame.root || !redacted.root) return unreadable(frame, redacted.text, frame.failure, options);
    const envelope = openEnvelope(redacted.root);
    const messageId = attribute(envelope.queue, "id");
    const id = eventId(options.account, messageId, envelope);
    const { text, root = frame.root } =
      options.revealAuthInfo && redacted.text !== frame.text ? redact(frame, true) : redacted;
    const shown = root === redacted.root ? envelope : openEnvelope(root);
    try {
      return eventOf(id, shown, text, new Reading([...frame.warnings]), readPayloads, options);
    } catch {
      const reading = new Reading([...frame.warnings, "The decoder failed on a payload; all of them are in extra."]);
      return eventOf(id, shown, text, reading, () => {}, options);
    }
  } catch {
    return unreadable(frame, "", "the decoder failed on it, so only the archive has its text", options);
  }
}

function eventOf(
  id: string,
  { queue, payloads, direct }: Envelope,
  xml: string,
  reading: Reading,
  read: typeof readPayloads,
  { account, receivedAt }: DecodeOptions,
): EppEvent {
  const { message, inner } = queue ? readMessage(queue, reading) : { message: {}, inner: NONE };
  if (!message.id) reading.warn("The frame has no message id, so it is not a message from a poll queue.");
  const everything = inner.length ? payloads.concat(inner) : payloads;
  read(everything, reading);
  for (const payload of direct) readEarlyPendingAction(payload, reading);
  const data = Object.assign({ account, message, objects: reading.objects }, reading.parts) as EventData;
  const extra = extraOf(everything, reading);
  if (extra) data.extra = extra;
  if (reading.warnings.length) data.warnings = reading.warnings;
  data.xml = xml;
  return event(id, reading.type, timestampOf(reading.happenedAt, message.queuedAt) ?? receivedAt.toISOString(), data);
}

/** A "time it happened" long after the message was queued is a deadline that the registry left standing. */
function timestampOf(happenedAt: string | undefined, queuedAt: string | undefined): string | undefined {
  const isAhead =
    happenedAt && queuedAt && happenedAt > queuedAt && Date.parse(happenedAt) - Date.parse(queuedAt) > DAY;
  const best = happenedAt?.includes("T") && !isAhead ? happenedAt : (queuedAt ?? happenedAt);
  return best && (best.includes("T") ? best : `${best}T00:00:00.000Z`);
}

function unreadable(frame: Frame, xml: string, cause: string | undefined, options: DecodeOptions): EppEvent {
  const { account, receivedAt } = options;
  const { messageId } = readReply(frame);
  return event(unreadableEventId(account, messageId, xml), "registry.unreadable", receivedAt.toISOString(), {
    account,
    message: messageId ? { id: messageId } : {},
    objects: [],
    warnings: [...frame.warnings, `The frame could not be read: ${cause}.`],
    xml,
  });
}

function event(id: string, type: EventType, timestamp: string, data: EventData): EppEvent {
  return { id, version: 1, type, timestamp, data } as EppEvent;
}

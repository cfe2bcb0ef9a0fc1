import { readReply } from "../epp/reply.ts";
import type { EppEvent, EventData } from "../event/schema.ts";
import type { EventType } from "../event/types.ts";
import { NONE } from "../xml/element.ts";
import type { Frame } from "../xml/frame.ts";
import type { Registrar } from "./direction.ts";
import { type Envelope, openEnvelope } from "./envelope/envelope.ts";
import { eventId } from "./envelope/event-id.ts";
import { readMessage } from "./envelope/message.ts";
import { extraOf } from "./payloads/extra.ts";
import { readPayloads } from "./payloads/payloads.ts";
import { addPromisedParts } from "./promised-parts.ts";
import { explain, Reading } from "./reading.ts";
import { redactFrame } from "./redaction/redact.ts";
import { readEarlyPendingAction } from "./standards/outcomes.ts";
import { type AccountRule, rulesFor } from "./text/rules.ts";
import { readText } from "./text/text.ts";

export interface DecodeOptions extends Registrar {
  account: string;
  receivedAt: Date;
  revealAuthInfo?: boolean;
  rules?: readonly AccountRule[];
}

interface Context {
  options: DecodeOptions;
  frame: Frame;
  messageId: string | undefined;
}

interface Decoded {
  event: EppEvent;
  /** How it got its type and objects. An unreadable frame has none. */
  reading?: Reading;
}

const DAY = 86_400_000;

/** Never throws, since a message that gives no event would block the registry's queue. */
export function decodeFrame(frame: Frame, options: DecodeOptions): EppEvent {
  return decodeAnyhow(frame, options).event;
}

/** The event, and in a line or two why it got its type and objects. */
export function explainFrame(frame: Frame, options: DecodeOptions): { event: EppEvent; explanation: string[] } {
  const { event, reading } = decodeAnyhow(frame, options);
  return { event, explanation: reading ? explain(reading) : (event.data.warnings ?? []).slice(-1) };
}

function decodeAnyhow(frame: Frame, options: DecodeOptions): Decoded {
  // From the frame as received, so that it is the id of the ack whatever is redacted.
  const { messageId } = readReply(frame);
  const context = { frame, messageId, options };
  let id = eventId(options.account, messageId);
  try {
    id = eventId(options.account, messageId, frame);
    return decode(context, id);
  } catch {
    return { event: unreadable(context, id, "", "the decoder failed on it, so only the archive has its text") };
  }
}

function decode(context: Context, id: string): Decoded {
  const { frame, options } = context;
  const { text, root } = redactFrame(frame, options.revealAuthInfo ?? false);
  if (!root) return { event: unreadable(context, id, text, frame.failure) };
  const envelope = openEnvelope(root);
  const readWith = (rules: readonly AccountRule[]): Decoded =>
    eventOf(context, id, envelope, text, (payloads, reading) => {
      readPayloads(payloads, reading);
      for (const payload of envelope.direct) readEarlyPendingAction(payload, reading);
      readText(reading, rules);
      addPromisedParts(reading, options);
    });
  try {
    return readWith(rulesFor(options.rules, () => readWith([]).event.data));
  } catch {
    return eventOf(context, id, envelope, text, (_, reading) => {
      reading.warn("The decoder failed on a payload; all of them are in extra.");
    });
  }
}

function eventOf(context: Context, id: string, envelope: Envelope, xml: string, read: typeof readPayloads): Decoded {
  const { frame, messageId } = context;
  const { account, receivedAt } = context.options;
  const { queue, payloads } = envelope;
  const reading = new Reading([...frame.warnings]);
  const { message, inner } = queue ? readMessage(queue, reading) : { message: {}, inner: NONE };
  if (messageId) message.id = messageId;
  else reading.warn("The frame has no message id, so it is not a message from a poll queue.");
  const everything = inner.length ? payloads.concat(inner) : payloads;
  read(everything, reading);
  const data = { account, message } as EventData;
  if (reading.source === "text" || reading.source === "rule") data.typeFrom = reading.source;
  data.objects = reading.objects;
  Object.assign(data, reading.parts);
  const extra = extraOf(everything, reading);
  if (extra) data.extra = extra;
  if (reading.warnings.length) data.warnings = reading.warnings;
  data.xml = xml;
  const timestamp = timestampOf(reading.happenedAt, message.queuedAt) ?? receivedAt.toISOString();
  return { event: event(id, reading.type, timestamp, data), reading };
}

/** A "time it happened" long after the message was queued is a deadline that the registry left standing. */
function timestampOf(happenedAt: string | undefined, queuedAt: string | undefined): string | undefined {
  const isAhead =
    happenedAt && queuedAt && happenedAt > queuedAt && Date.parse(happenedAt) - Date.parse(queuedAt) > DAY;
  const best = happenedAt?.includes("T") && !isAhead ? happenedAt : (queuedAt ?? happenedAt);
  return best && (best.includes("T") ? best : `${best}T00:00:00.000Z`);
}

function unreadable({ frame, messageId, options }: Context, id: string, xml: string, cause?: string): EppEvent {
  const { account, receivedAt } = options;
  return event(id, "registry.unreadable", receivedAt.toISOString(), {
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

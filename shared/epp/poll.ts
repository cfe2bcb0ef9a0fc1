// What the replies to a poll request and to an ack mean (RFC 5730 §2.9.2.3), as registries really send them.
import { BridgeError } from "../errors.ts";
import { child } from "../xml/element.ts";
import type { Reply } from "./reply.ts";
import type { Session } from "./session.ts";

export type Message = Reply & { messageId: string };

/** The message in a reply to a poll request, or undefined if the queue is empty. */
export function messageIn(session: Session, reply: Reply): Message | undefined {
  const { code, messageId, count, frame } = reply;
  if (code === undefined ? !messageId : code >= 2000) {
    const advice = code === 2201 || code === 2101 ? "Polling may need switching on in the registry's portal." : "";
    throw session.refusal("protocol", "the poll request", reply, advice);
  }
  // A message may come under 1000, and an empty queue may come with a msgQ.
  const hasContent = Boolean(count || child(frame.root, "response", "msgQ")?.children.length);
  if (code === 1300 && !(messageId && hasContent)) return undefined;
  if (!messageId) {
    if (code !== 1301 && !hasContent && frame.root) return undefined;
    const fault = "The registry served a message without a readable id, so it can't be acked.";
    throw new BridgeError("stuck", `${fault} Ask the registry to remove it.`, code);
  }
  if (code !== undefined && code !== 1301 && session.mayBeOutOfStep(reply) && !hasPayload(reply)) {
    // The reply to an ack can name the next message too. Acking that id would remove a message that we never saw.
    // As the first reply of a new session it is unmistakable.
    session.close();
    throw new BridgeError("dropped", "A reply without our clTRID could be a message or a repeated reply to an ack.");
  }
  return { ...reply, messageId };
}

function hasPayload({ frame }: Reply): boolean {
  return ["resData", "extension"].some((name) => child(frame.root, "response", name)?.children.length);
}

/** As after an ack whose reply was lost, or after another client's. */
export const ALREADY_GONE = 2303;

export function isAcked({ code }: Reply): boolean {
  return code !== undefined && (code < 2000 || code === ALREADY_GONE);
}

export function confirmAck(session: Session, message: Message, reply: Reply): void {
  if (isAcked(reply)) return;
  throw session.refusal(
    "stuck",
    `the ack of message ${session.quote(message.messageId)}`,
    reply,
    "Its event is safely stored.",
  );
}

export function stuckError(session: Session, { messageId }: Message, eventId: string): BridgeError {
  const fault = `Message ${session.quote(messageId)} is stuck: the registry still serves it after its ack.`;
  return new BridgeError("stuck", `${fault} Its event ${eventId} is stored. Ask the registry to remove it.`);
}

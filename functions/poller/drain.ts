import { decodeForAccount } from "../../shared/decode/for-account.ts";
import { ackCommand, pollCommand } from "../../shared/epp/commands.ts";
import { confirmAck, type Message, messageIn, stuckError } from "../../shared/epp/poll.ts";
import type { Reply } from "../../shared/epp/reply.ts";
import type { Session } from "../../shared/epp/session.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { objectNames } from "../../shared/event/summary.ts";
import { nextPosition, timeOfPosition } from "../../shared/store/position.ts";
import { pause } from "../../shared/system/async.ts";
import { hasTime, type Run } from "./run.ts";
import { storeMessage } from "./store-message.ts";

const LAG_MS = 250;

/** Takes messages in one session, until the queue is empty or the run's time is up. */
export async function drain(run: Run, session: Session): Promise<void> {
  let next: Reply | undefined;
  do {
    const message = messageIn(session, next ?? (await session.send(pollCommand)));
    run.tally.notePolled(message);
    next = message && (await take(run, session, message));
  } while (run.tally.drained ? await linger(run) : hasTime(run));
}

/** Archive, queue, then ack. Gives the reply to the next poll request, if that is already here. */
async function take(run: Run, session: Session, message: Message): Promise<Reply | undefined> {
  const { name, account } = run.registry;
  const { clientId } = run.facts;
  const position = nextPosition();
  const event = decodeForAccount(message.frame, { name, account, clientId, receivedAt: timeOfPosition(position) });
  const step = run.sightings.next(event.id);
  if (step === "store") {
    await storeMessage(run.runtime, { event, frame: message.frame.bytes, position, clientId });
    noteStored(run, event, session, message);
  } else {
    run.tally.noteRepeated();
  }
  if (step === "stuck") throw stuckError(session, message, event.id);
  if (step === "wait") {
    await pause(LAG_MS);
    return undefined;
  }
  // The registry forgets the message here.
  const [reply, next] = await ack(run, session, message).catch((error: unknown) => {
    run.sightings.forgetAck(event.id);
    throw error;
  });
  // A slowly paced run is too short to count sightings, so a message that outlasts a run is stuck too.
  if (event.id === run.ackedBefore) throw stuckError(session, message, event.id);
  run.tally.noteAcked(event.id, reply);
  return next;
}

/** Gives the reply if it can be trusted, and the reply to the next poll request if that travelled in the same write. */
async function ack(run: Run, session: Session, message: Message): Promise<Reply[]> {
  const command = ackCommand(message.messageId);
  if (run.pipelining.isOn && hasTime(run)) return (await run.pipelining.ackAndPoll(session, command, message)) ?? [];
  const reply = await session.send(command);
  confirmAck(session, message, reply);
  return [reply];
}

function noteStored({ tally, runtime }: Run, event: EppEvent, session: Session, message: Message): void {
  const { id: eventId, type, data } = event;
  tally.noteStored(event);
  runtime.log[type === "registry.unreadable" ? "warn" : "info"]("stored", {
    account: data.account,
    eventId,
    type,
    object: data.objects.length > 0 ? session.quote(objectNames(data.objects)) : undefined,
    messageId: session.quote(message.messageId),
  });
}

/** Waits for the next poll within this run, if there is one. */
async function linger(run: Run): Promise<boolean> {
  if (run.lingerMs === undefined || !hasTime(run, run.lingerMs)) return false;
  await pause(run.lingerMs, run.runtime.stopping);
  return hasTime(run);
}

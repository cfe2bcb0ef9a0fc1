import { fingerprintOf } from "../../shared/decode/envelope/event-id.ts";
import { ackCommand, pollCommand } from "../../shared/epp/commands.ts";
import { confirmAck, type Message, messageIn, stuckError } from "../../shared/epp/poll.ts";
import type { Reply } from "../../shared/epp/reply.ts";
import type { Session } from "../../shared/epp/session.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { objectNames } from "../../shared/event/summary.ts";
import { pause } from "../../shared/system/async.ts";
import { hasTime, type Run } from "./run.ts";

const LAG_MS = 250;
/** The next frame is read while this one is still in hand, and the memory does not hold two of the largest. */
const MAX_PIPELINED_BYTES = 1_000_000;

/** Takes messages in one session, until the queue is empty or the run's time is up. */
export async function drain(run: Run, session: Session): Promise<void> {
  let next: Reply | undefined;
  do next = await takeNext(run, session, next);
  while (run.tally.drained ? await linger(run) : hasTime(run));
}

/** In the loop itself, a frame's tree would stay in memory while the next is read, and two of the largest don't fit. */
async function takeNext(run: Run, session: Session, reply: Reply | undefined): Promise<Reply | undefined> {
  const message = messageIn(session, reply ?? (await session.send(pollCommand)));
  run.tally.notePolled(message);
  return message && take(run, session, message);
}

/** Archive, queue, then ack. Gives the reply to the next poll request, if that is already here. */
async function take(run: Run, session: Session, message: Message): Promise<Reply | undefined> {
  // Most runs find an empty queue, and start sooner without the decoder.
  const { archiveAgain, keepMessage } = await import("./keep-message.ts");
  const { sightings, tally } = run;
  const fingerprint = fingerprintOf(message.frame);
  const sighting = sightings.again(fingerprint);
  let eventId = sighting?.eventId ?? "";
  if (sighting) {
    tally.noteRepeated();
    if (sighting.step === "stuck") throw stuckError(session, message, eventId);
    if (sighting.step === "wait") return void (await pause(LAG_MS));
    await archiveAgain(run, message, eventId);
  } else {
    const { event, loss } = await keepMessage(run, session, message);
    eventId = event.id;
    sightings.add(fingerprint, eventId);
    noteStored(run, event, session, message);
    if (loss) throw loss;
  }
  // The registry forgets the message here.
  const [reply, next] = await ack(run, session, message).catch((error: unknown) => {
    sightings.forgetAck(fingerprint);
    throw error;
  });
  // A slowly paced run is too short to count sightings, so a message that outlasts a run is stuck too.
  if (fingerprint === run.ackedBefore) throw stuckError(session, message, eventId);
  tally.noteAcked(fingerprint, reply);
  return next;
}

/** Gives the reply if it can be trusted, and the reply to the next poll request if that travelled in the same write. */
async function ack(run: Run, session: Session, message: Message): Promise<Reply[]> {
  const command = ackCommand(message.messageId);
  const mayPipeline = run.pipelining.isOn && message.frame.bytes.length < MAX_PIPELINED_BYTES;
  if (mayPipeline && hasTime(run)) return (await run.pipelining.ackAndPoll(session, command, message)) ?? [];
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

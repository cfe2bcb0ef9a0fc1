import { ALREADY_GONE, type Message } from "../../shared/epp/poll.ts";
import type { Reply } from "../../shared/epp/reply.ts";
import type { EppEvent } from "../../shared/event/schema.ts";

/** What a run has seen and done so far, also after a failure. */
export class Tally {
  readonly typeCounts = new Map<string, number>();
  acked = 0;
  /** Grows whenever the run gets somewhere: a new message, an ack or an empty queue. */
  headway = 0;
  drained = false;
  backlog: number | undefined;
  lastAcked: string | undefined;
  /** Messages that were gone before our first ack. */
  goneAtAck = 0;
  /** Why the run is reconnecting, until it gets somewhere again. */
  trouble: string | undefined;
  #lastGoodPollAt: string | undefined;
  /** A message is stored, and we have not yet seen that the registry let go of it. */
  #awaitsAck = false;
  #isRepeating = false;
  /** The first ack got 2303. That counts only once the message stays away, since a stuck one can get 2303 too. */
  #seemedGone = false;

  /** An ack is no good poll if all that the run has seen since is that message again. */
  get lastGoodPollAt(): string | undefined {
    return this.#isRepeating && this.acked <= 1 ? undefined : this.#lastGoodPollAt;
  }

  notePolled(message: Message | undefined): void {
    this.drained = !message;
    this.backlog = message ? message.count : 0;
    if (message) return;
    this.#noteMovedOn();
    this.#noteGoodPoll();
    this.#noteHeadway();
  }

  noteStored({ type }: EppEvent): void {
    // A new message shows that an ack whose reply was lost took effect.
    if (this.#awaitsAck) this.#noteGoodPoll();
    this.#awaitsAck = true;
    this.#noteMovedOn();
    this.typeCounts.set(type, (this.typeCounts.get(type) ?? 0) + 1);
    this.#noteHeadway();
  }

  noteRepeated(): void {
    this.#isRepeating = true;
    this.#seemedGone = false;
  }

  /** Without a reply that can be trusted, the next poll request is left to show whether the ack took effect. */
  noteAcked(fingerprint: string, reply: Reply | undefined): void {
    if (reply) this.lastAcked = fingerprint;
    this.#seemedGone = reply?.code === ALREADY_GONE && !this.#isRepeating;
    if (this.backlog) this.backlog--;
    if (this.#awaitsAck) this.#noteHeadway();
    this.#noteGoodPoll();
  }

  #noteMovedOn(): void {
    if (this.#seemedGone) this.goneAtAck++;
    this.#seemedGone = false;
    this.#isRepeating = false;
  }

  #noteGoodPoll(): void {
    if (this.#awaitsAck) this.acked++;
    this.#awaitsAck = false;
    this.#lastGoodPollAt = new Date().toISOString();
  }

  #noteHeadway(): void {
    this.headway++;
    this.trouble = undefined;
  }
}

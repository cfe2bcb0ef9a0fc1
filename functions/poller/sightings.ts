/**
 * What to do with a stored message each time that this run is served it again. It may just be a lagging server's, and
 * its id may already be the next message's, so it is acked again only after two more looks.
 */
const STEPS = ["wait", "wait", "ack", "wait", "wait", "ack", "wait", "wait"] as const;
const STEPS_PER_ACK = 3;
const REMEMBERED_MESSAGES = 1000;

/** By fingerprint, since two messages that differ only in a secret have one event id. */
export class Sightings {
  readonly #stored = new Map<string, { eventId: string; repeats: number }>();

  add(fingerprint: string, eventId: string): void {
    this.#stored.set(fingerprint, { eventId, repeats: 0 });
    if (this.#stored.size > REMEMBERED_MESSAGES) this.#stored.delete(this.#stored.keys().next().value as string);
  }

  /** Undefined for a message that this run has not stored. */
  again(fingerprint: string): { eventId: string; step: (typeof STEPS)[number] | "stuck" } | undefined {
    const known = this.#stored.get(fingerprint);
    return known && { eventId: known.eventId, step: STEPS[known.repeats++] ?? "stuck" };
  }

  /** An ack that got no reply may never have arrived, so it is no sign of a stuck message. */
  forgetAck(fingerprint: string): void {
    const known = this.#stored.get(fingerprint);
    if (known) known.repeats = Math.max(0, known.repeats - STEPS_PER_ACK);
  }
}

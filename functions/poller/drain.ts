import { setTimeout as sleep } from "node:timers/promises";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { ackCommand, pollCommand } from "../../shared/epp/commands.ts";
import { confirmAck, isAcked, type Message, messageIn } from "../../shared/epp/poll.ts";
import type { Reply } from "../../shared/epp/reply.ts";
import type { Session } from "../../shared/epp/session.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { nextPosition, timeOfPosition } from "../../shared/store/position.ts";
import type { Registry, SessionFacts } from "./registry.ts";
import { storeMessage } from "./store-message.ts";

/** A message that is still there after this many acks is stuck. */
const MAX_ACKS = 3;
const REMEMBERED_EVENTS = 1000;

export interface DrainOptions {
  /** No new message is taken after this time. */
  stopAt: number;
  pipelining: boolean;
  /** Keep the session when the queue is empty, and poll again after this long. */
  lingerMs: number | undefined;
}

/** One run at one account's queue. Its fields tell what happened, also after a failure. */
export class Drain {
  readonly facts: SessionFacts = {};
  readonly typeCounts = new Map<string, number>();
  acked = 0;
  drained = false;
  backlog: number | undefined;
  lastGoodPollAt: string | undefined;
  pipeliningFailed = false;
  readonly #runtime: Runtime;
  readonly #registry: Registry;
  readonly #options: DrainOptions;
  /** The acks sent for each event that this run has stored lately. */
  readonly #acks = new Map<string, number>();
  #progress = 0;

  constructor(runtime: Runtime, registry: Registry, options: DrainOptions) {
    this.#runtime = runtime;
    this.#registry = registry;
    this.#options = options;
  }

  /** Reconnects after a dropped connection, as long as each connection gets somewhere. */
  async run(): Promise<void> {
    do {
      const before = this.#progress;
      try {
        return await this.#registry.withSession(this.facts, (session) => this.#drain(session));
      } catch (error) {
        if (!(error instanceof BridgeError && error.kind === "dropped") || this.#progress === before) throw error;
        this.#runtime.log.warn("reconnecting", { account: this.#registry.name, error: error.message });
      }
    } while (this.#hasTime());
  }

  async #drain(session: Session): Promise<void> {
    let reply: Reply | undefined;
    do {
      const message = messageIn(session, reply ?? (await session.send(pollCommand)));
      reply = undefined;
      this.drained = !message;
      this.backlog = message ? message.count : 0;
      if (message) {
        const eventId = await this.#store(session, message);
        // The registry forgets the message at the ack, so nothing may move this above the line before.
        reply = await this.#ack(session, message);
        this.#countAck(eventId);
      } else {
        this.lastGoodPollAt = new Date().toISOString();
        if (!(await this.#linger())) return;
      }
    } while (this.#hasTime());
  }

  async #store(session: Session, message: Message): Promise<string> {
    const {
      name: account,
      account: { revealAuthInfo },
    } = this.#registry;
    const position = nextPosition();
    const event = decodeFrame(message.frame, { account, receivedAt: timeOfPosition(position), revealAuthInfo });
    const messageId = session.quote(message.messageId);
    const acks = this.#acks.get(event.id);
    if (acks === undefined) {
      await storeMessage(this.#runtime, event, message.frame.bytes, position);
      this.#runtime.log[event.type === "registry.unreadable" ? "warn" : "info"]("stored", {
        account,
        eventId: event.id,
        type: event.type,
        messageId,
      });
      this.typeCounts.set(event.type, (this.typeCounts.get(event.type) ?? 0) + 1);
      this.#acks.set(event.id, 0);
      if (this.#acks.size > REMEMBERED_EVENTS) this.#acks.delete(this.#acks.keys().next().value as string);
      this.#progress++;
    } else if (acks >= MAX_ACKS) {
      const text = `Message ${messageId} is stuck: the registry still serves it after ${acks} acks. Its event ${event.id} is stored. Ask the registry to remove it.`;
      throw new BridgeError("stuck", text);
    } else {
      // A registry with several servers may need a moment to apply an ack.
      await sleep(acks * 200);
    }
    return event.id;
  }

  /** Acks, and gives the reply to the next poll request if that could travel in the same write. */
  async #ack(session: Session, message: Message): Promise<Reply | undefined> {
    const ack = ackCommand(message.messageId);
    if (!this.#options.pipelining || this.pipeliningFailed || !this.#hasTime()) {
      confirmAck(session, message, await session.send(ack));
      return undefined;
    }
    const pair = await session.sendPair(ack, pollCommand).catch((error: unknown) => {
      this.#stopPipelining("stalled or hung up");
      throw error;
    });
    if (!pair) return this.#stopPipelining("answered out of order, or without clTRID");
    if (!isAcked(pair[0]) || (pair[1].code ?? 2000) >= 2000) return this.#stopPipelining("refused a command");
    if (pair[1].messageId === message.messageId) return this.#stopPipelining("served the acked id again");
    return pair[1];
  }

  /** Whether the ack took effect is left to the next poll request to show. */
  #stopPipelining(fault: string): undefined {
    this.pipeliningFailed = true;
    this.#progress++;
    this.#runtime.log.warn("pipelining off", { account: this.#registry.name, reason: `The registry ${fault}.` });
  }

  #countAck(eventId: string): void {
    const acks = this.#acks.get(eventId) ?? 0;
    this.#acks.set(eventId, acks + 1);
    if (acks === 0) this.acked++;
    if (this.backlog) this.backlog--;
    this.lastGoodPollAt = new Date().toISOString();
  }

  /** Waits for the next poll within this run, if there is one. */
  async #linger(): Promise<boolean> {
    const { lingerMs } = this.#options;
    if (lingerMs === undefined || !this.#hasTime(lingerMs)) return false;
    await sleep(lingerMs, undefined, { signal: this.#runtime.stopping }).catch(() => undefined);
    this.#progress++;
    return true;
  }

  /** With pacing, a poll request, an ack and the logout must still fit. */
  #hasTime(afterMs = 0): boolean {
    return (
      !this.#runtime.stopping?.aborted && Date.now() + afterMs + 3 * this.#registry.pacer.gapMs < this.#options.stopAt
    );
  }
}

// SQS can't list a queue. To see every letter we receive them all, keep them hidden while we work, and hand back the rest.
import { BridgeError } from "../../errors.ts";
import { settleAll } from "../../system/async.ts";
import type { Hold, LetterRequest, StoredLetter } from "../queues.ts";
import { BATCH_SIZE } from "../queues.ts";
import { letterFields, readLetter, wasMovedByBackstop } from "./messages.ts";
import { CONCURRENCY, type SqsQueue } from "./sqs-queue.ts";

/** Also how long the letters stay hidden if this process is killed. */
const HOLD_SECONDS = 120;
const MAX_LOOKS = 5;

export async function holdLetters(queue: SqsQueue, endpoint: string, request: LetterRequest): Promise<Hold> {
  const expected = await queue.depth();
  const hand = new Hand(queue, endpoint);
  try {
    // A long poll can come back empty although there are messages, so a shortfall is worth a few more looks.
    for (let look = 0; look === 0 || (look < MAX_LOOKS && hand.letters.length < expected); look++) {
      await settleAll(Array.from({ length: CONCURRENCY }, () => hand.takeUntilEmpty(request)));
    }
  } catch (error) {
    await hand.release().catch(() => undefined);
    throw error;
  }
  const { letters } = hand;
  return {
    letters,
    unseen: Math.max(0, expected - letters.length),
    remove: (chosen) => hand.remove(chosen),
    release: () => hand.release(),
  };
}

class Hand {
  readonly #queue: SqsQueue;
  readonly #endpoint: string;
  readonly #held = new Map<string, { letter: StoredLetter; receipt: string }>();
  readonly #renewal: NodeJS.Timeout;
  #renewing: Promise<unknown> = Promise.resolve();

  constructor(queue: SqsQueue, endpoint: string) {
    this.#queue = queue;
    this.#endpoint = endpoint;
    const renew = (): void => {
      this.#renewing = this.#renewing.then(() => this.#hideFor(HOLD_SECONDS)).catch(() => undefined);
    };
    this.#renewal = setInterval(renew, (HOLD_SECONDS * 1000) / 3);
  }

  get letters(): StoredLetter[] {
    return Array.from(this.#held.values(), ({ letter }) => letter);
  }

  async takeUntilEmpty({ stopping, onRead }: LetterRequest): Promise<void> {
    // A short poll asks only some of SQS's servers.
    const options = { MaxNumberOfMessages: BATCH_SIZE, VisibilityTimeout: HOLD_SECONDS, WaitTimeSeconds: 1 };
    while (!stopping.aborted) {
      const messages = await this.#queue.receive(options);
      if (messages.length === 0) return;
      for (const message of messages) {
        const letter = readLetter(message);
        this.#held.set(letter.messageId, { letter, receipt: message.ReceiptHandle ?? "" });
      }
      const moved = messages.filter(wasMovedByBackstop).map(readLetter);
      await this.#refile(moved);
      onRead(messages.length - moved.length);
    }
  }

  async remove(letters: StoredLetter[]): Promise<void> {
    const receipts = letters.flatMap(({ messageId }) => this.#held.get(messageId)?.receipt ?? []);
    const [refused] = await this.#queue.delete(receipts);
    if (refused) {
      throw new BridgeError("storage", `Could not delete a dead letter of ${this.#endpoint} (${refused.Code}).`);
    }
    for (const { messageId } of letters) this.#held.delete(messageId);
  }

  async release(): Promise<void> {
    clearInterval(this.#renewal);
    await this.#renewing;
    await this.#hideFor(0);
  }

  /**
   * Letters that SQS moved share their object's group, where one hides the next. Each is sent again in a group of
   * its own, and then read like any other. SQS has used the bare message id as their deduplication id.
   */
  async #refile(letters: StoredLetter[]): Promise<void> {
    await settleAll(letters.map((letter) => this.#queue.send(letterFields(letter, `refiled-${letter.messageId}`))));
    await this.remove(letters);
  }

  #hideFor(seconds: number): Promise<unknown> {
    const receipts = Array.from(this.#held.values(), ({ receipt }) => receipt);
    return this.#queue.hide(receipts, seconds);
  }
}

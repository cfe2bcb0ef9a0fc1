// Whether an ack and the next poll request may travel in one write, which depends on how the registry takes that.
import type { Account } from "../../shared/config/schema.ts";
import { type Command, pollCommand } from "../../shared/epp/commands.ts";
import { isAcked, type Message } from "../../shared/epp/poll.ts";
import type { Reply } from "../../shared/epp/reply.ts";
import { endsSession, type Session } from "../../shared/epp/session.ts";
import type { PollState } from "../../shared/store/state.ts";

const OFF_MS = 3_600_000;
/** Servers end sessions for many reasons, so only this many cuts with no good pair between them are a verdict. */
const MAX_CUTS = 2;

type Remembered = Pick<PollState, "pipeliningFailedAt" | "pipeliningCuts">;

export class Pipelining {
  /** For the next run. */
  state: Remembered;
  readonly #isWanted: boolean;
  readonly #onOff: (reason: string) => void;

  constructor(account: Account, { pipeliningFailedAt, pipeliningCuts }: Remembered, onOff: (reason: string) => void) {
    this.state = { pipeliningFailedAt, pipeliningCuts };
    this.#isWanted = account.pipelining && account.transport === "tls" && !account.maxCommandsPerMinute;
    this.#onOff = onOff;
  }

  get isOn(): boolean {
    const { pipeliningFailedAt: failedAt } = this.state;
    return this.#isWanted && (failedAt === undefined || Date.now() - Date.parse(failedAt) >= OFF_MS);
  }

  /** Gives the two replies, or undefined if they can't be trusted. */
  async ackAndPoll(session: Session, ack: Command, message: Message): Promise<[Reply, Reply] | undefined> {
    const pair = await session.sendPair(ack, pollCommand).catch((error: unknown) => {
      this.#noteCut();
      throw error;
    });
    if (pair && isEndOfSession(pair)) {
      this.#noteCut();
      return undefined;
    }
    const fault = faultIn(pair, message);
    if (fault) {
      this.#turnOff(fault);
      return undefined;
    }
    this.state.pipeliningCuts = undefined;
    return pair;
  }

  #noteCut(): void {
    this.state.pipeliningCuts = (this.state.pipeliningCuts ?? 0) + 1;
    if (this.state.pipeliningCuts >= MAX_CUTS) this.#turnOff(`stalled or hung up ${MAX_CUTS} times in a row`);
  }

  #turnOff(fault: string): void {
    this.state = { pipeliningFailedAt: new Date().toISOString(), pipeliningCuts: undefined };
    this.#onOff(`The registry ${fault}.`);
  }
}

/** 2002 for the second command alone is a server that objects to the pair. */
function isEndOfSession([ack, poll]: [Reply, Reply]): boolean {
  return endsSession(ack.code ?? 0) || (poll.code ?? 0) >= 2500;
}

function faultIn(pair: [Reply, Reply] | undefined, { messageId }: Message): string | undefined {
  if (!pair) return "answered out of order, or without clTRID";
  const [ack, poll] = pair;
  if (!isAcked(ack) || (poll.code ?? 2000) >= 2000) return "refused a command";
  return poll.messageId === messageId ? "served the acked id again" : undefined;
}

// Asks the registry for the object of an event. Whatever comes of that, the message is stored.
import { selects } from "../../shared/config/pattern.ts";
import type { Account } from "../../shared/config/schema.ts";
import { infoCommand } from "../../shared/epp/info.ts";
import { endsSession, type Session } from "../../shared/epp/session.ts";
import { BridgeError, describeError } from "../../shared/errors.ts";
import type { ObjectReference } from "../../shared/event/schema.ts";
import type { Answer } from "../../shared/store/answer.ts";
import type { PollState } from "../../shared/store/state.ts";
import { child } from "../../shared/xml/element.ts";

const OFF_MS = 3_600_000;
/** Each may cost a timeout and a login. A single one may be about that name alone. */
const MAX_FAILURES = 3;
/** RFC 5730 §3: the registry does not know the command, or the service. */
const NOT_OFFERED = [2000, 2101, 2102, 2103, 2307];
/** It does not like the command's form. */
const MALFORMED = [2001, 2003, 2004, 2005];
const MAX_ANSWER_BYTES = 1_000_000;

export interface Asked {
  answer: Answer;
  /** The session did not survive it. */
  loss?: BridgeError;
}

export class LookUps {
  /** For the next run. */
  readonly failed: NonNullable<PollState["failedLookUps"]>;
  readonly #account: Account;
  readonly #onOff: (kind: string, reason: string) => void;

  constructor(account: Account, { failedLookUps }: PollState, onOff: (kind: string, reason: string) => void) {
    this.failed = { ...failedLookUps };
    this.#account = account;
    this.#onOff = onOff;
  }

  wants(type: string): boolean {
    return this.#account.lookUp !== undefined && selects(this.#account.lookUp, type);
  }

  /** Never throws. */
  async ask(session: Session, object: ObjectReference): Promise<Asked> {
    const without = (failure: string): Answer => ({ at: new Date().toISOString(), failure });
    const { type: kind } = object;
    const { count = 0, lastAt = "" } = this.failed[kind] ?? {};
    if (count >= MAX_FAILURES && Date.now() - Date.parse(lastAt) < OFF_MS)
      return { answer: without(`Not asked, since the last look-ups of a ${kind} failed.`) };
    const isUsed = (uri: string): boolean => selects(this.#account.loginServices, uri);
    const { objects, extensions } = session.greeting;
    const command = infoCommand({ objects: objects.filter(isUsed), extensions: extensions.filter(isUsed) }, object);
    if (typeof command === "string") return { answer: without(command) };

    try {
      const reply = await session.send(command);
      const { code = 0, frame } = reply;
      if (endsSession(code)) throw session.refusal("dropped", "the look-up", reply);
      // It could be a repeated reply to an ack, after which each later reply would be taken for the next command's.
      if (code < 2000 && !child(frame.root, "response", "resData") && session.mayBeOutOfStep(reply))
        throw new Error("The reply has neither our clTRID nor an object.");
      const reason = `The registry answered with ${code} "${session.quote(reply.text)}".`;
      if (NOT_OFFERED.includes(code)) this.#noteFailure(kind, reason, MAX_FAILURES);
      else if (MALFORMED.includes(code)) this.#noteFailure(kind, reason);
      else delete this.failed[kind];
      if (frame.bytes.length > MAX_ANSWER_BYTES) return { answer: without("The answer is over 1 MB.") };
      return { answer: { at: new Date().toISOString(), xml: frame.text } };
    } catch (error) {
      session.close();
      const reason = describeError(error);
      this.#noteFailure(kind, reason);
      return { answer: without("No answer came."), loss: new BridgeError("dropped", `A look-up failed. ${reason}`) };
    }
  }

  #noteFailure(kind: string, reason: string, weight = 1): void {
    const count = (this.failed[kind]?.count ?? 0) + weight;
    this.failed[kind] = { count, lastAt: new Date().toISOString() };
    if (count >= MAX_FAILURES) this.#onOff(kind, reason);
  }
}

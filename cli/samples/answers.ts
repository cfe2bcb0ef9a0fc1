// What became of the samples of `trigger`.
import type { EppEvent } from "../../shared/event/schema.ts";
import type { DeliveryState, History } from "../../shared/history/history.ts";
import { groupOf } from "../../shared/store/event-body.ts";
import { pause } from "../../shared/system/async.ts";
import { type Attempt, reasonOf } from "../../shared/webhook/attempt.ts";
import { printResult, progress } from "../terminal/output.ts";

const POLL_MS = 250;

type Answer = Pick<Attempt, "ok" | "outcome" | "status" | "response"> & { state?: DeliveryState };

export function printAnswer({ id, type }: EppEvent, answer: Answer, json: boolean | undefined): void {
  const { ok, state, status, outcome, response } = answer;
  const row = { id, type, ok, state, status, outcome, response: response || undefined };
  printResult(json, row, `${ok ? "ok     " : "FAILED "}  ${id}  ${type}  ${reasonOf(answer)}`);
}

/** What became of each queued sample at its first turn, in order. It gives up once none has had one for a while. */
export async function* awaitAnswers(
  history: History,
  samples: EppEvent[],
  patienceSeconds: number,
  interrupted: AbortSignal,
): AsyncGenerator<[EppEvent, Answer]> {
  /** By group, the sample that is being retried. The queue holds back the later ones about its object. */
  const failing = new Map<string, string>();
  let giveUpAt = Date.now() + patienceSeconds * 1000;
  for (const sample of samples) {
    const blocker = failing.get(groupOf(sample));
    let answer = await answerTo(history, sample.id);
    while (!answer && !blocker && Date.now() < giveUpAt) {
      progress(`Waiting for ${sample.type}`);
      await pause(POLL_MS, interrupted);
      interrupted.throwIfAborted();
      answer = await answerTo(history, sample.id);
    }
    // The 401 before a new token and the request after it are two writes.
    if (answer?.status === 401) {
      await pause(POLL_MS);
      answer = await answerTo(history, sample.id);
    }
    if (answer) giveUpAt = Date.now() + patienceSeconds * 1000;
    if (answer?.state === "failing") failing.set(groupOf(sample), sample.id);
    const outcome = blocker
      ? `not tried: it waits behind ${blocker}, which is about the same object`
      : `not tried within ${patienceSeconds} s; "epp-bridge status" shows what is ahead of it`;
    yield [sample, answer ?? { ok: false, state: "waiting", outcome }];
  }
}

async function answerTo(history: History, id: string): Promise<Answer | undefined> {
  const [{ state } = { state: "waiting" as const }] = await history.deliveries(id);
  const step = state === "waiting" ? undefined : (await history.steps(id)).at(-1);
  if (!step) return undefined;
  const { kind, outcome = kind, status, response } = step;
  return { ok: state === "delivered", state, outcome, status, response };
}

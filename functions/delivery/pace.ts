import { pause } from "../../shared/system/async.ts";
import type { Attempt } from "../../shared/webhook/attempt.ts";

/**
 * Keeps an invocation quiet for a while after each request. It is still one of the few that its queue may have at once,
 * so the others' events wait in the queue, and the rate holds without any shared counter.
 */
export class Pace {
  readonly #restMs: number;
  #quietUntil = 0;

  constructor(restMs: number) {
    this.#restMs = restMs;
  }

  after({ unsent, status, retryAfterSeconds = 0 }: Attempt): void {
    if (this.#restMs === 0 || unsent) return;
    // A 429 is about the whole channel, not about the event that met it.
    const askedMs = status === 429 ? retryAfterSeconds * 1000 : 0;
    this.#quietUntil = Date.now() + Math.max(this.#restMs, askedMs);
  }

  async wait(atMostMs: number, stopping: AbortSignal | undefined): Promise<void> {
    const ms = Math.min(this.#quietUntil - Date.now(), atMostMs);
    if (ms > 0) await pause(ms, stopping);
  }
}

// When a batch may make its next request: at the bridge's own pace, and after a pause that the receiver asked for.
import { describeError } from "../../shared/errors.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { extendPause, pausedUntil } from "../../shared/store/pause.ts";
import { pause as sleep } from "../../shared/system/async.ts";
import type { Attempt } from "../../shared/webhook/attempt.ts";
import { Deadline } from "../../shared/webhook/deadline.ts";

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
    // A chat is left alone for as long as it asks, even where `maxDelaySeconds` cuts the pause short.
    const askedMs = status === 429 ? retryAfterSeconds * 1000 : 0;
    this.#quietUntil = Date.now() + Math.max(this.#restMs, askedMs);
  }

  async wait(atMostMs: number, stopping: AbortSignal | undefined): Promise<void> {
    const ms = Math.min(this.#quietUntil - Date.now(), atMostMs);
    if (ms > 0) await sleep(ms, stopping);
  }
}

/** Requests that start this close together share one read of the store. */
const FRESH_MS = 250;
/** A store that is slower must not hold back deliveries. */
const STORE_SECONDS = 2;

/** What one batch knows of the pause that its receiver asked for, here or in another invocation. */
export class Pause {
  /** The end of the last one, which may have passed. */
  until = 0;
  readonly #runtime: Runtime;
  readonly #endpoint: string;
  #reading: { at: number; done: Promise<void> } | undefined;
  #writing: Promise<void> = Promise.resolve();

  constructor(runtime: Runtime, endpoint: string) {
    this.#runtime = runtime;
    this.#endpoint = endpoint;
  }

  get secondsLeft(): number {
    return Math.max(0, Math.ceil((this.until - Date.now()) / 1000));
  }

  /** Sleeps through a pause that ends by `latest`. The batch then keeps its events, which costs them no receive. */
  async sitOut(latest: number): Promise<void> {
    const { stopping } = this.#runtime;
    await this.#refresh();
    while (this.secondsLeft > 0 && this.until <= latest && !stopping?.aborted) {
      await sleep(this.until - Date.now(), stopping);
      await this.#refresh();
    }
  }

  /** With these two statuses, `Retry-After` is about the receiver and not about the event (RFC 9110 §10.2.3). */
  async heed({ status, retryAfterSeconds = 0 }: Attempt, atMostSeconds: number): Promise<void> {
    if ((status !== 429 && status !== 503) || retryAfterSeconds <= 0) return;
    this.until = Math.max(this.until, Date.now() + Math.ceil(Math.min(retryAfterSeconds, atMostSeconds) * 1000));
    // One after another, so that ten refusals at once make two writes.
    this.#writing = this.#writing
      .catch(() => undefined)
      .then(() => extendPause(this.#runtime.store, this.#endpoint, this.until));
    await this.#ifStoreAnswers(this.#writing, "pause not stored");
  }

  #refresh(): Promise<void> {
    const read = async (): Promise<void> => {
      const stored = await pausedUntil(this.#runtime.store, this.#endpoint);
      if (stored > this.until) this.until = stored;
    };
    if (!this.#reading || performance.now() - this.#reading.at > FRESH_MS) {
      this.#reading = { at: performance.now(), done: this.#ifStoreAnswers(read(), "pause not read") };
    }
    return this.#reading.done;
  }

  async #ifStoreAnswers(work: Promise<void>, warning: string): Promise<void> {
    await new Deadline(STORE_SECONDS).meet(work).catch((error: unknown) => {
      this.#runtime.log.warn(warning, { endpoint: this.#endpoint, error: describeError(error) });
    });
  }
}

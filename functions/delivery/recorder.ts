// Writes attempts to history beside the deliveries. Its trouble is logged and counted, and touches no delivery.
import { describeError } from "../../shared/errors.ts";
import type { NewStep } from "../../shared/history/history.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";

/** Steps that come this close together share their writes. */
const GATHER_MS = 250;
/** Lambda freezes a function that has returned, so a batch waits for its record, but no longer than this. */
const MAX_WAIT_MS = 1000;
/** After a wait in vain, batches don't wait at all for this long. */
const DISTRUST_MS = 60_000;

const distrustedUntil = new WeakMap<Runtime, number>();

/** For one batch. */
export class Recorder {
  readonly #runtime: Runtime;
  readonly #endpoint: string;
  #gathered: NewStep[] = [];
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> = Promise.resolve();
  #unrecorded = 0;

  constructor(runtime: Runtime, endpoint: string) {
    this.#runtime = runtime;
    this.#endpoint = endpoint;
  }

  add(step: NewStep): void {
    this.#unrecorded++;
    this.#gathered.push(step);
    this.#timer ??= setTimeout(() => this.#write(), GATHER_MS);
  }

  /** Gives the number of steps that are not known to be in history. */
  async finish(): Promise<number> {
    this.#write();
    const isDistrusted = Date.now() < (distrustedUntil.get(this.#runtime) ?? 0);
    if (await settlesWithin(this.#writing, isDistrusted ? 0 : MAX_WAIT_MS)) return this.#unrecorded;
    if (!isDistrusted) distrustedUntil.set(this.#runtime, Date.now() + DISTRUST_MS);
    this.#warn(this.#unrecorded, "History is slow, so delivery went on without waiting for it.");
    return this.#unrecorded;
  }

  #write(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const steps = this.#gathered;
    this.#gathered = [];
    if (steps.length === 0) return;
    const write = async (): Promise<void> => {
      await this.#runtime.store.history.record(steps);
      this.#unrecorded -= steps.length;
      distrustedUntil.delete(this.#runtime);
    };
    this.#writing = this.#writing.then(write).catch((error: unknown) => this.#warn(steps.length, describeError(error)));
  }

  #warn(attempts: number, error: string): void {
    this.#runtime.log.warn("attempts not recorded", { endpoint: this.#endpoint, attempts, error });
  }
}

function settlesWithin(work: Promise<void>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    work.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

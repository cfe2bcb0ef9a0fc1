// Writes attempts to history beside the deliveries. Its trouble is logged and counted, and touches no delivery.
import { describeError } from "../../shared/errors.ts";
import type { NewStep, Step } from "../../shared/history/history.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { Deadline } from "../../shared/webhook/deadline.ts";

/** Steps that come this close together share their writes. */
const GATHER_MS = 250;
/** Lambda freezes a function that has returned, so a batch waits for its record, but no longer than this. */
const MAX_WAIT_SECONDS = 1;
/** Nor does an event wait longer than this for its earlier steps. */
const READ_SECONDS = 2;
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
    await new Deadline(isDistrusted ? 0 : MAX_WAIT_SECONDS).meet(this.#writing).catch(() => {
      if (!isDistrusted) distrustedUntil.set(this.#runtime, Date.now() + DISTRUST_MS);
      this.#warn(this.#unrecorded, "History is slow, so delivery went on without waiting for it.");
    });
    return this.#unrecorded;
  }

  /** An event's steps at this endpoint. None if history does not answer, which errs towards sending again. */
  async stepsSince(id: string, since: number): Promise<Step[]> {
    const { store, log } = this.#runtime;
    try {
      const steps = await new Deadline(READ_SECONDS).meet(store.history.steps(id));
      return steps.filter(({ endpoint, at }) => endpoint === this.#endpoint && Date.parse(at) >= since);
    } catch (error) {
      log.warn("attempts not read", { endpoint: this.#endpoint, eventId: id, error: describeError(error) });
      return [];
    }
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

/** All that one piece of work waits for shares it, such as an attempt's token and its request. */
export class Deadline {
  readonly missed: string;
  /** For a proxy's tunnel. It runs out first, so that a silent proxy is named. */
  readonly proxyMs: number;
  readonly #at: number;

  constructor(seconds: number) {
    this.missed = `no response within ${seconds} s`;
    this.proxyMs = seconds * 800;
    this.#at = performance.now() + seconds * 1000;
  }

  get msLeft(): number {
    return Math.max(0, Math.ceil(this.#at - performance.now()));
  }

  /** Rejects at the deadline. The work itself goes on. */
  meet<T>(work: Promise<T>): Promise<T> {
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(() => late.reject(new Error(this.missed)), this.msLeft);
    return Promise.race([work, late.promise]).finally(() => clearTimeout(timer));
  }
}

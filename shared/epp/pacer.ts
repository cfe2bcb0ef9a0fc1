import { setTimeout as sleep } from "node:timers/promises";

/** Spaces an account's commands evenly, across its sessions. */
export class Pacer {
  readonly gapMs: number;
  #nextAt = 0;

  constructor(maxCommandsPerMinute: number | undefined) {
    // 61 seconds, so that uneven network delays can't squeeze one more command into the registry's minute.
    this.gapMs = maxCommandsPerMinute ? 61_000 / maxCommandsPerMinute : 0;
  }

  readonly wait = async (): Promise<void> => {
    if (this.gapMs === 0) return;
    const now = performance.now();
    const at = Math.max(now, this.#nextAt);
    this.#nextAt = at + this.gapMs;
    if (at > now) await sleep(at - now);
  };
}

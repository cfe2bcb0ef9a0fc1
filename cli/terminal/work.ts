import type { Work } from "../target/target.ts";
import { notice, progress } from "./output.ts";

export function terminalWork(): Work {
  return { stopping: interruption(), onProgress: progress, onNotice: notice };
}

/** Aborts at Ctrl-C or SIGTERM, so that the work in hand can be finished. A second Ctrl-C ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = (): void => {
    // Under npm, one Ctrl-C arrives twice: from the terminal, and passed on by the parent.
    if (controller.signal.aborted && Date.now() - firstAt > 1000) process.exit(130);
    if (controller.signal.aborted) return;
    firstAt = Date.now();
    notice("Finishing the work in hand. Press Ctrl-C again to quit at once.");
    controller.abort(new Error("Interrupted."));
  };
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  return controller.signal;
}

import { createInterface } from "node:readline";
import { BridgeError } from "../../shared/errors.ts";
import { notice } from "./output.ts";

/** Returns only after a yes. */
export async function confirm(question: string, signal?: AbortSignal): Promise<void> {
  notice(`${question} [y/N]`);
  for await (const answer of createInterface({ input: process.stdin, signal })) {
    process.stdin.destroy();
    if (/^y(es)?$/i.test(answer.trim())) return;
    throw new Error("Cancelled. Nothing was done.");
  }
  signal?.throwIfAborted();
  throw new BridgeError("usage", "There was no answer, so nothing was done. In a script, pass --yes.");
}

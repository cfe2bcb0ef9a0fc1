import { createInterface } from "node:readline";
import { BridgeError } from "../../shared/errors.ts";
import { notice } from "./output.ts";

/** Asks on stderr, and reads one line from stdin. A terminal does not show it. Gives undefined if there is none. */
export function askSecret(question: string): Promise<string | undefined> {
  notice(question);
  return process.stdin.isTTY ? readUnseen() : readLine();
}

function readUnseen(): Promise<string | undefined> {
  // In terminal mode readline does the echoing, and without an output it does none.
  const lines = createInterface({ input: process.stdin, terminal: true });
  return new Promise((resolve) => {
    lines.once("close", () => resolve(undefined));
    lines.once("line", (line) => {
      resolve(line);
      lines.close();
    });
  });
}

/** Leaves the lines after it for the next question, which readline would not. */
function readLine(): Promise<string | undefined> {
  const { stdin } = process;
  if (!stdin.readable) return Promise.resolve(undefined);
  let bytes = Buffer.alloc(0);
  return new Promise((resolve) => {
    const onEnd = (): void => resolve(bytes.length > 0 ? bytes.toString() : undefined);
    const onData = (chunk: Buffer): void => {
      bytes = Buffer.concat([bytes, chunk]);
      const end = bytes.indexOf("\n");
      if (end === -1) return;
      stdin.off("data", onData).off("end", onEnd).pause();
      stdin.unshift(bytes.subarray(end + 1));
      resolve(bytes.toString("utf8", 0, end).replace(/\r$/, ""));
    };
    stdin.on("data", onData).once("end", onEnd).resume();
  });
}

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

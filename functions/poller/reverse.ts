import { REVERSE, type Reversal, reverseCommand } from "../../shared/epp/commands.ts";
import { child, textOf } from "../../shared/xml/element.ts";
import type { Registry } from "./registry.ts";
import { toFailure } from "./registry.ts";

export interface ReversalReport {
  account: string;
  /** `unknown`: the request went out and no answer came back. */
  outcome: "done" | "pending" | "refused" | "not_sent" | "unknown";
  resultCode?: number | undefined;
  text: string;
  /** The ids of the reversal itself, which the webhook with its outcome carries. */
  clTRID?: string | undefined;
  svTRID?: string | undefined;
}

/** Sends the request once. Whether to try again is for a person to decide. */
export async function reverse(registry: Registry, reversal: Reversal): Promise<ReversalReport> {
  const account = registry.name;
  let sent = false;
  try {
    return await registry.withSession(
      {},
      async (session) => {
        sent = true;
        const { code, text, clTRID, frame } = await session.send(reverseCommand(reversal));
        const outcome = code === undefined ? "unknown" : code === 1001 ? "pending" : code < 2000 ? "done" : "refused";
        const svTRID = textOf(child(frame.root, "response", "trID"), "svTRID");
        return { account, outcome, resultCode: code, text: session.quote(text), clTRID, svTRID };
      },
      { extension: REVERSE },
    );
  } catch (error) {
    const { error: text, resultCode } = toFailure(error);
    return { account, outcome: sent ? "unknown" : "not_sent", resultCode, text };
  }
}

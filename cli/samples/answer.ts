import type { EppEvent } from "../../shared/event/schema.ts";
import type { DeliveryState } from "../../shared/history/history.ts";
import { type Attempt, reasonOf } from "../../shared/webhook/attempt.ts";
import { printResult } from "../terminal/output.ts";

export type Answer = Pick<Attempt, "ok" | "outcome" | "status" | "response"> & { state?: DeliveryState };

export function printAnswer({ id, type }: EppEvent, answer: Answer, json: boolean | undefined): void {
  const { ok, state, status, outcome, response } = answer;
  const row = { id, type, ok, state, status, outcome, response: response || undefined };
  printResult(json, row, `${ok ? "ok     " : "FAILED "}  ${id}  ${type}  ${reasonOf(answer)}`);
}

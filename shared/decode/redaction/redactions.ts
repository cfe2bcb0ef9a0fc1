import type { Frame } from "../../xml/frame.ts";
import { redactFrame } from "./redact.ts";

export function redactions(frame: Frame, revealAuthInfo: boolean): { shown: Pick<Frame, "text" | "root"> } {
  return { shown: redactFrame(frame, revealAuthInfo) };
}

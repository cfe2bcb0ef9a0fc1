// The poller and every later reading of the archive decode a frame this one way, and so get the same event.
import type { Account } from "../config/schema.ts";
import type { EppEvent } from "../event/schema.ts";
import type { Frame } from "../xml/frame.ts";
import { decodeFrame } from "./decode.ts";

export interface Arrival {
  name: string;
  /** Undefined for an account that is no longer configured. */
  account: Account | undefined;
  /** The login under which the frame was polled, where that is known. */
  clientId: string | undefined;
  receivedAt: Date;
}

export function decodeForAccount(frame: Frame, { name, account, clientId, receivedAt }: Arrival): EppEvent {
  const { revealAuthInfo, rules, registrarIds } = account ?? {};
  return decodeFrame(frame, { account: name, receivedAt, revealAuthInfo, rules, registrarIds, clientId });
}

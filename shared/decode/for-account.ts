// The poller and every later reading of the archive decode a frame this one way, and so get the same event.
import { hash } from "node:crypto";
import type { Account } from "../config/schema.ts";
import type { EppEvent } from "../event/schema.ts";
import type { Frame } from "../xml/frame.ts";
import { decodeFrame } from "./decode.ts";
import type { AccountRule } from "./text/rules.ts";

/** Raise this in a release that gives any frame another type or other objects. */
const DECODER_REVISION = 3;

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

/** Stays the same as long as the account's frames get the same types and objects. */
export function decoderId(account: Account | undefined): string {
  const rules =
    account?.rules?.map(({ text, type, match }: AccountRule) => (match ? [text, type, match] : [text, type])) ?? [];
  // A rule meets the text as the event shows it, with or without its transfer codes.
  const revealed = rules.length > 0 && account?.revealAuthInfo;
  return hash("sha256", JSON.stringify([DECODER_REVISION, rules, revealed])).slice(0, 8);
}

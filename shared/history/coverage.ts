// History can stand in for a search of the archive only where it has every frame, as today's decoder reads it.
import { hash } from "node:crypto";
import type { Account } from "../config/schema.ts";
import { nextPosition } from "../store/position.ts";
import type { PollState } from "../store/state.ts";

/** Raise this in a release that gives any frame another type or other objects. */
const DECODER_REVISION = 3;

/** Stays the same as long as the account's frames get the same types and objects. */
export function decoderId(account: Account | undefined): string {
  const rules = account?.rules?.map(({ text, type, match }) => (match ? [text, type, match] : [text, type])) ?? [];
  // A rule meets the text as the event shows it, with or without its transfer codes.
  const revealed = rules.length > 0 && account?.revealAuthInfo;
  return hash("sha256", JSON.stringify([DECODER_REVISION, rules, revealed])).slice(0, 8);
}

/** An entry keeps the expiry with which it was written, so after `archiveDays` is raised, frames can outlive theirs. */
export function coverageId(account: Account | undefined, archiveDays: number): string {
  return `${decoderId(account)}-${archiveDays}`;
}

/** For a run that is starting. The first release drops the field, so going back to it ends the coverage too. */
export function coverageFrom({ history }: PollState, account: Account, archiveDays: number): PollState["history"] {
  const decoder = coverageId(account, archiveDays);
  return history?.decoder === decoder ? history : { since: nextPosition(), decoder };
}

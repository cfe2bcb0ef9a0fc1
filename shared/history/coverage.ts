// History can stand in for a search of the archive only where it has every frame, as today's decoder reads it.
import type { Account } from "../config/schema.ts";
import { decoderId } from "../decode/for-account.ts";
import { nextPosition } from "../store/position.ts";
import type { PollState } from "../store/state.ts";

/** An entry keeps the expiry with which it was written, so after `archiveDays` is raised, frames can outlive theirs. */
export function coverageId(account: Account | undefined, archiveDays: number): string {
  return `${decoderId(account)}-${archiveDays}`;
}

/** For a run that is starting. The first release drops the field, so going back to it ends the coverage too. */
export function coverageFrom({ history }: PollState, account: Account, archiveDays: number): PollState["history"] {
  const decoder = coverageId(account, archiveDays);
  return history?.decoder === decoder ? history : { since: nextPosition(), decoder };
}

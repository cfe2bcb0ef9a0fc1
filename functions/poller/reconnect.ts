import type { Session } from "../../shared/epp/session.ts";
import { isBusy, NotListening, UnansweredLogin } from "../../shared/epp/trouble.ts";
import { BridgeError } from "../../shared/errors.ts";
import { pause } from "../../shared/system/async.ts";
import { HeldBack } from "./login-guard.ts";
import { hasTime, type Run } from "./run.ts";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 8000;
/** Before its first login a run gives up after about three seconds, so that a wrong address is reported soon. */
const LONGEST_PAUSE_BEFORE_LOGIN_MS = 2000;

/** Does `work` in a session, and in a new one whenever that is lost. The pauses grow until the run gets somewhere. */
export async function withReconnection(run: Run, work: (session: Session) => Promise<void>): Promise<void> {
  const { runtime, registry, facts, tally } = run;
  let pauseMs = FIRST_PAUSE_MS / 2;
  for (;;) {
    const headwayBefore = tally.headway;
    try {
      return await registry.withSession(facts, work);
    } catch (error) {
      const gotSomewhere = tally.headway > headwayBefore;
      // Few unanswered logins are allowed, so they are spread further.
      const growth = error instanceof UnansweredLogin ? 4 : 2;
      pauseMs = gotSomewhere ? FIRST_PAUSE_MS : Math.min(growth * pauseMs, LONGEST_PAUSE_MS);
      if (!(error instanceof BridgeError && isWorthRetrying(error, facts.securityEvents !== undefined, pauseMs)))
        throw error;
      if (hasTime(run, pauseMs)) {
        tally.trouble = error.message;
        runtime.log.warn("reconnecting", { account: registry.name, error: error.message, pauseMs });
        await pause(pauseMs, runtime.stopping);
        if (hasTime(run)) continue;
      }
      // A cut at the very end of a good run is no failure.
      if (gotSomewhere) return;
      throw error;
    }
  }
}

function isWorthRetrying(error: BridgeError, hasLoggedIn: boolean, pauseMs: number): boolean {
  if (error instanceof HeldBack) return false;
  if (error.kind === "dropped") return true;
  // After a cut, the registry may still count the lost session against its limit.
  if (hasLoggedIn) return error.kind === "connection" || isBusy(error);
  return error instanceof NotListening && pauseMs <= LONGEST_PAUSE_BEFORE_LOGIN_MS;
}

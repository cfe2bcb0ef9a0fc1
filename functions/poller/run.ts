import type { Runtime } from "../../shared/lambda/runtime.ts";
import type { LookUps } from "./look-up.ts";
import type { Pipelining } from "./pipelining.ts";
import type { Registry, SessionFacts } from "./registry.ts";
import type { Sightings } from "./sightings.ts";
import type { Tally } from "./tally.ts";

/** One run at one account's queue: what its sessions share. */
export interface Run {
  runtime: Runtime;
  registry: Registry;
  /** No new message is taken after this time. */
  stopAt: number;
  /** Keep the session when the queue is empty, and poll again after this long. */
  lingerMs: number | undefined;
  /** What the run before acked last. */
  ackedBefore: string | undefined;
  facts: SessionFacts;
  tally: Tally;
  sightings: Sightings;
  pipelining: Pipelining;
  lookUps: LookUps;
}

/** With pacing, a poll request, a look-up, an ack and the logout must still fit. */
export function hasTime({ runtime, registry, stopAt }: Run, afterMs = 0): boolean {
  const commands = registry.account.lookUp ? 4 : 3;
  return !runtime.stopping?.aborted && Date.now() + afterMs + commands * registry.pacer.gapMs < stopAt;
}

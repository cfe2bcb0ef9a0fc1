// Puts events in a queue again, and says so in history.

import { describeError, excerpt } from "../../shared/errors.ts";
import { newStep } from "../../shared/history/history.ts";
import { headOf } from "../../shared/store/event-body.ts";
import type { Outgoing } from "../../shared/store/queues.ts";
import type { Store } from "../../shared/store/store.ts";
import { chunksOf } from "../../shared/system/async.ts";
import type { OptionalHistory } from "./optional-history.ts";

const CHUNK = 200;

export interface Requeue<T> {
  endpoint: string;
  /** Each object's in the order in which they shall arrive. */
  events: T[];
  kind: "redriven" | "replayed" | "resent";
  tryHistory: OptionalHistory;
  /** Sees all that the queue has accepted, and no others. */
  onSent?(sent: T[]): Promise<void> | void;
}

/** History comes first, or "waiting" could overwrite the outcome of a quick delivery. */
export async function requeue<T extends Outgoing & { id: string }>(store: Store, request: Requeue<T>): Promise<void> {
  const { endpoint, kind, tryHistory, onSent } = request;
  for (const chunk of chunksOf(request.events, CHUNK)) {
    const unsent = new Set(chunk.filter(({ id }) => id.startsWith("evt_")));
    await renewLargeEvents(store, chunk);
    await tryHistory(() =>
      store.history.record(Array.from(unsent, (event) => newStep(event, "waiting", { kind, endpoint }))),
    );
    try {
      await store.queues.sendAll(endpoint, chunk, (sent) => {
        for (const event of sent) unsent.delete(event);
        return onSent?.(sent);
      });
    } catch (error) {
      const step = { kind: "not_queued", endpoint, outcome: excerpt(describeError(error)) } as const;
      const state = kind === "redriven" ? "dead" : "unknown";
      await tryHistory(() => store.history.record(Array.from(unsent, (event) => newStep(event, state, step))));
      throw error;
    }
  }
}

/** A large event expires from the bucket by its age, so it is written anew for its new stay in the queue. */
async function renewLargeEvents({ archive }: Store, events: Outgoing[]): Promise<void> {
  for (const storedAt of new Set(events.flatMap(({ body }) => headOf(body)?.storedAt ?? []))) {
    const stored = await archive.largeEvent(storedAt);
    if (stored) await archive.keepLargeEvent(storedAt, stored);
  }
}

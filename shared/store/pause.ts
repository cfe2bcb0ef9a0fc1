// The pause that an endpoint's receiver asked for. It is stored, since invocations share no memory.
import { readVersionedState, replaceState } from "./state.ts";
import type { Store } from "./store.ts";

/** Writers that keep losing to others have had about the same answer as those. */
const MAX_WRITES = 3;

async function read(store: Store, endpoint: string): Promise<{ until: number; version: string | undefined }> {
  const { state, version } = await readVersionedState(store, endpoint, "pause");
  return { until: Date.parse(state.until ?? "") || 0, version };
}

/** The end of the last pause, also once it has passed, in milliseconds since the epoch. 0 if there never was one. */
export async function pausedUntil(store: Store, endpoint: string): Promise<number> {
  return (await read(store, endpoint)).until;
}

/** A shorter pause never replaces a longer one. */
export async function extendPause(store: Store, endpoint: string, until: number): Promise<void> {
  const pause = { until: new Date(until).toISOString() };
  for (let writes = 0; writes < MAX_WRITES; writes++) {
    const stored = await read(store, endpoint);
    if (stored.until >= until || (await replaceState(store, endpoint, "pause", pause, stored.version))) return;
  }
}

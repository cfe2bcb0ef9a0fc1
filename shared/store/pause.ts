// The pause that an endpoint's receiver asked for. It is stored, since invocations share no memory.
import type { Store } from "./store.ts";

const KIND = "pause";
/** Writers that keep losing to others have had about the same answer as those. */
const MAX_WRITES = 3;

async function read({ archive }: Store, endpoint: string): Promise<{ until: number; version: string | undefined }> {
  const stored = await archive.state(endpoint, KIND);
  const { until = "" } = JSON.parse(stored?.bytes.toString() ?? "{}") as { until?: string };
  return { until: Date.parse(until) || 0, version: stored?.version };
}

/** The end of the last pause, also once it has passed, in milliseconds since the epoch. 0 if there never was one. */
export async function pausedUntil(store: Store, endpoint: string): Promise<number> {
  return (await read(store, endpoint)).until;
}

/** A shorter pause never replaces a longer one. */
export async function extendPause(store: Store, endpoint: string, until: number): Promise<void> {
  const json = JSON.stringify({ until: new Date(until).toISOString() });
  for (let writes = 0; writes < MAX_WRITES; writes++) {
    const stored = await read(store, endpoint);
    if (stored.until >= until || (await store.archive.replaceState(endpoint, KIND, json, stored.version))) return;
  }
}

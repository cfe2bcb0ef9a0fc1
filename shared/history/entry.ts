import { quoteFrom } from "../decode/redaction/codes.ts";
import type { EppEvent } from "../event/schema.ts";
import { summaryOf } from "../event/summary.ts";
import { firstObjects, withinSize } from "../store/event-body.ts";
import type { QueuedEvent } from "../store/queues.ts";
import type { Store } from "../store/store.ts";
import type { DeliveryState } from "./history.ts";
import { listsOf } from "./lists.ts";

/** A DynamoDB item holds 400 KB, and the bucket is much cheaper for the byte. */
const MAX_BODY_BYTES = 100_000;

export interface Arrived {
  event: EppEvent;
  /** As it goes into the queues. */
  queued: Pick<QueuedEvent, "body" | "position">;
  clientId?: string | undefined;
  /** Those that want it. Left out, the entry's deliveries stay as they are. */
  endpoints?: string[];
  /** Default: waiting. */
  state?: DeliveryState;
  outcome?: string | undefined;
  /** For an event that is sent again in a new form. */
  replace?: boolean;
  keptFrom?: Date;
}

export async function addEntry({ archive, history }: Store, arrived: Arrived): Promise<void> {
  const { event, queued, clientId, endpoints, state = "waiting", outcome, replace, keptFrom } = arrived;
  const { account, objects } = event.data;
  const about = { objects: firstObjects(objects), objectCount: objects.length, summary: summarize(event) };
  await history.add({
    id: event.id,
    position: queued.position,
    description: { type: event.type, account, ...about, clientId },
    body: await withinSize(archive, event, queued.body, MAX_BODY_BYTES),
    lists: listsOf(event),
    states:
      endpoints?.length === 0
        ? [{ endpoint: "", state: "unwanted" }]
        : (endpoints ?? []).map((endpoint) => ({ endpoint, state, outcome })),
    replace,
    keptFrom,
  });
}

/** A message that is not understood says nothing without its text. */
function summarize(event: EppEvent): string {
  const summary = summaryOf(event);
  const { text } = event.data.message;
  if (event.type !== "registry.message" || !text) return summary;
  return `${summary.slice(0, -1)}: "${quoteFrom(event, text, 160)}"`;
}

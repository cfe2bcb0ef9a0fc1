// The wordings of the events in history.
import pMap from "p-map";
import { type Wording, Wordings } from "../../shared/decode/wordings.ts";
import type { Bridge } from "../target/target.ts";
import type { EventRow } from "./events.ts";
import { storedEvent } from "./search.ts";

/** Most frequent first, each with its newest event as the example. */
export async function groupByWording({ store }: Bridge, pages: AsyncIterable<EventRow[]>): Promise<Wording[]> {
  const wordings = new Wordings();
  for await (const rows of pages) {
    for (const event of await pMap(rows, ({ id }) => storedEvent(store, id), { concurrency: 16 })) {
      if (event) wordings.add(event);
    }
  }
  return wordings.list();
}

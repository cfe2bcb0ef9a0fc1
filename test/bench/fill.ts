// A data directory as a month of heavy traffic would leave it, for the account "main" and the endpoint "app".
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import { PracticeRegistry } from "../../infra/local/practice/registry.ts";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { newStep } from "../../shared/history/history.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import { positionAt } from "../../shared/store/position.ts";
import { chunksOf } from "../../shared/system/async.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { change, transfer } from "../support/payloads.ts";

const MONTH_MS = 30 * 86_400_000;

/** Each domain has four events. The last `dead + waiting` have not been delivered. Gives a dead letter's id and domain. */
export async function fill(path, config, { events, dead, waiting }) {
  const { store, close } = await openDataDir(path, config);
  const registry = new PracticeRegistry();
  const start = Date.now() - MONTH_MS;
  let letter = null;

  async function add(index) {
    const object = `d${index >> 2}.example`;
    const receivedAt = new Date(start + (index / events) * MONTH_MS);
    const position = positionAt(receivedAt);
    registry.add(`Notice ${index}.`, index % 2 ? transfer(object) : change(object, "after", "serverHold"));
    const frame = Buffer.from(registry.answer({ loggedIn: true }, { verb: "req" }));
    registry.queue.length = 0;
    const event = decodeFrame(readFrame(frame), { account: "main", receivedAt });
    const queued = await packEvent(store.archive, event, position);
    await Promise.all([
      store.archive.addFrame({ account: "main", position, eventId: event.id }, frame),
      addEntry(store, { event, queued, endpoints: ["app"] }),
    ]);
    if (index >= events - waiting) return store.queues.send("app", { ...queued, deduplicationId: event.id });
    const isDead = index >= events - waiting - dead;
    const status = isDead ? 410 : 204;
    const step = {
      kind: "attempt",
      endpoint: "app",
      at: receivedAt.toISOString(),
      outcome: `HTTP ${status}`,
      status,
      ms: 20,
    };
    const recorded = store.history.record([newStep({ id: event.id, position }, isDead ? "dead" : "delivered", step)]);
    if (!isDead) return recorded;
    letter = { id: event.id, object };
    await store.queues.addDeadLetter(
      "app",
      { ...queued, reason: step.outcome, attempts: 1, failedAt: step.at },
      event.id,
    );
  }

  const indexes = Array.from({ length: events }, (_, index) => index);
  for (const chunk of chunksOf(indexes, 2000)) await Promise.all(chunk.map(add));
  await close();
  return letter;
}

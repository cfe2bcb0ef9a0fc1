// Fills a store with the month. The poller's own code decodes and stores each frame; only the requests are made up.
import { randomInt, randomUUID } from "node:crypto";
import { storeMessage } from "../../../functions/poller/store-message.ts";
import { PracticeRegistry } from "../../../infra/local/practice/registry.ts";
import { endpointNamed } from "../../../shared/config/lookup.ts";
import { decodeForAccount } from "../../../shared/decode/for-account.ts";
import type { NewStep } from "../../../shared/history/history.ts";
import type { Runtime } from "../../../shared/lambda/runtime.ts";
import { positionAt, timeOfPosition } from "../../../shared/store/position.ts";
import type { Outgoing } from "../../../shared/store/queues.ts";
import { reasonOf } from "../../../shared/webhook/attempt.ts";
import { retryDelay } from "../../../shared/webhook/retry.ts";
import { readFrame } from "../../../shared/xml/frame.ts";
import { DAY, REGISTRAR } from "./messages.ts";
import { type Answer, answerOf } from "./receivers.ts";
import { type Arrival, monthUntil } from "./traffic.ts";

const HICCUP: Answer = { status: 504, response: "Gateway Timeout" };

export async function fillPast(runtime: Runtime): Promise<void> {
  const { store } = runtime;
  const now = Date.now();
  const steps: NewStep[] = [];
  const send = (endpoint: string, event: Outgoing): Promise<void> => deliver(runtime, endpoint, event, now, steps);
  const past = { ...runtime, store: { ...store, queues: { ...store.queues, send } } };
  const registry = new PracticeRegistry();
  const polled = monthUntil(now).map((arrival, index) => {
    const frame = frameOf(registry, arrival);
    const { account: name, at } = arrival;
    const receivedAt = new Date(at);
    const about = { name, account: runtime.config.accounts[name], clientId: REGISTRAR, receivedAt };
    const event = decodeForAccount(readFrame(frame), about);
    return { event, frame, position: positionAt(receivedAt, index % 10_000), clientId: REGISTRAR };
  });
  // Stored all at once, they share a few transactions. But a "before" must be there when its "after" looks for it.
  for (const isBefore of [true, false]) {
    const some = polled.filter(({ event }) => (event.data.change?.state === "before") === isBefore);
    await Promise.all(some.map((message) => storeMessage(past, message)));
  }
  await store.history.record(steps.sort((a, b) => (a.order < b.order ? -1 : 1)));
}

function frameOf(registry: PracticeRegistry, { at, text, payload }: Arrival): Buffer {
  registry.add(text, payload).queuedAt = new Date(at).toISOString();
  const request = { verb: "req", element: undefined, root: undefined, clTRID: undefined } as const;
  const frame = Buffer.from(registry.answer({ loggedIn: true }, request));
  registry.queue.shift();
  return frame;
}

/** Retries by the endpoint's policy. What is still open now goes into the real queue. */
async function deliver(
  runtime: Runtime,
  endpoint: string,
  event: Outgoing,
  now: number,
  steps: NewStep[],
): Promise<void> {
  const { queues } = runtime.store;
  const { retry } = endpointNamed(runtime.config, endpoint);
  const { deduplicationId: id, position } = event;
  const queuedAt = timeOfPosition(position).getTime();
  for (let attempts = 1, time = queuedAt + randomInt(80, 400); time < now; attempts++) {
    const isUnlucky = attempts === 1 && now - time > DAY && randomInt(250) === 0;
    const answer = isUnlucky ? HICCUP : answerOf(endpoint, now - time);
    const [ok, outcome, at] = [answer.status < 300, `HTTP ${answer.status}`, new Date(time).toISOString()];
    const failure = time - queuedAt >= retry.windowSeconds * 1000 ? "dead" : "failing";
    const step = { kind: "attempt", endpoint, at, outcome, ...answer, ms: randomInt(20, 240) } as const;
    steps.push({ id, position, order: positionAt(new Date(time)), step, state: ok ? "delivered" : failure });
    if (ok) return;
    if (failure === "dead") {
      const letter = { ...event, reason: reasonOf({ outcome, ...answer }), attempts, failedAt: at };
      return queues.addDeadLetter(endpoint, letter, randomUUID());
    }
    time += retryDelay(retry, attempts) * 1000;
  }
  return queues.send(endpoint, event);
}

import pMap from "p-map";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { describeError } from "../../shared/errors.ts";
import { aboveZero } from "../../shared/lambda/metrics.ts";
import type { Invocation, Runtime } from "../../shared/lambda/runtime.ts";
import { flowOf } from "../../shared/lambda/settings.ts";
import type { Received } from "../../shared/store/queues.ts";
import type { Sender } from "../../shared/webhook/attempt.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { type Batch, deliverEvent, UNTRIED } from "./event.ts";
import { Pace, Pause } from "./pace.ts";
import { Recorder } from "./recorder.ts";
import { ageSeconds } from "./retries.ts";

/** Time kept for dead-lettering and for handing events back. */
const RESERVE_MS = 10_000;
/** A longer pause is spent in the queue. */
const SHORT_PAUSE_MS = 30_000;

/** Groups go out concurrently, the events of a group in order. Gives those that stay in the endpoint's queue. */
export async function deliverBatch(
  runtime: Runtime,
  name: string,
  events: Received[],
  invocation: Invocation,
): Promise<Received[]> {
  const endpoint = endpointNamed(runtime.config, name);
  const { batchSize, restMs } = flowOf(endpoint);
  const pace = new Pace(restMs);
  const pause = new Pause(runtime, name);
  const msLeft = (): number => invocation.getRemainingTimeInMillis() - RESERVE_MS;
  const sitsOutUntil = Date.now() + Math.min(SHORT_PAUSE_MS, msLeft() - endpoint.timeoutSeconds * 1000);
  let sender: Promise<Sender> | undefined;
  const batch: Batch = {
    runtime,
    name,
    endpoint,
    sender: () =>
      (sender ??= endpointSecret(runtime.secrets, name, endpoint).then((secret) => senderFor(endpoint, secret))),
    hasTime: () => !runtime.stopping?.aborted && msLeft() > endpoint.timeoutSeconds * 1000,
    pace,
    pause,
    awaitTurn: () => pace.wait(msLeft(), runtime.stopping).then(() => pause.sitOut(sitsOutUntil)),
    recorder: new Recorder(runtime, name),
    counts: { delivered: 0, failed: 0 },
  };
  const groups = Map.groupBy(events, (event) => event.group).values();
  // A batch can be larger than `batchSize` for a moment, while a deployment changes the mapping.
  const deliver = (group: Received[], index: number): Promise<Received[]> =>
    deliverGroup(batch, group, index < batchSize);
  const staying = (await pMap(groups, deliver, { concurrency: batchSize })).flat();
  publishMetrics(batch, staying, await batch.recorder.finish());
  await pace.wait(msLeft(), runtime.stopping);
  return staying;
}

/** Gives the events that stay in the queue: the first that failed, and untried, all behind it. */
async function deliverGroup(batch: Batch, group: Received[], startsAtOnce = true): Promise<Received[]> {
  for (const [index, event] of group.entries()) {
    await batch.awaitTurn();
    // A pause needs no time to hand an event back.
    const hasTurn = (startsAtOnce && index === 0) || batch.hasTime() || batch.pause.secondsLeft > 0;
    const fate = hasTurn ? await deliverEvent(batch, event) : UNTRIED;
    if (fate.stays) return handBack(batch, group.slice(index), fate.retryInSeconds);
  }
  return [];
}

/** The untried ones get the same delay: a group stays locked until its last event in flight is visible again. */
async function handBack({ runtime, name }: Batch, events: Received[], seconds: number): Promise<Received[]> {
  try {
    await runtime.store.queues.handBack(name, events, seconds);
  } catch (error) {
    // They then come back after the queue's visibility timeout instead.
    runtime.log.warn("retry delay not set", { endpoint: name, error: describeError(error) });
  }
  return events;
}

/** For the alarms and the dashboard. `unrecorded` are attempts that history lacks. */
function publishMetrics({ runtime, name: endpoint, counts }: Batch, staying: Received[], unrecorded: number): void {
  const oldestSeconds = Math.round(Math.max(0, ...staying.map(ageSeconds)));
  if (oldestSeconds > 0) runtime.publishMetrics({ EndpointRetryAgeSeconds: oldestSeconds }, { endpoint });
  const values = aboveZero({
    Delivered: counts.delivered,
    FailedAttempts: counts.failed,
    RetryAgeSeconds: oldestSeconds,
    UnrecordedAttempts: unrecorded,
  });
  runtime.publishMetrics(values, { endpoint });
}

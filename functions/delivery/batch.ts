import pMap from "p-map";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { describeError } from "../../shared/errors.ts";
import type { Invocation, Runtime } from "../../shared/lambda/runtime.ts";
import { flowOf } from "../../shared/lambda/settings.ts";
import type { Received } from "../../shared/store/queues.ts";
import { type Sender, senderFor } from "../../shared/webhook/post.ts";
import { ageSeconds, type Batch, deliverEvent, UNTRIED } from "./event.ts";
import { publishBatchEnd } from "./metrics.ts";
import { Pace } from "./pace.ts";
import { Recorder } from "./recorder.ts";

/** Time kept for dead-lettering and for handing events back. */
const RESERVE_MS = 10_000;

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
  const msLeft = (): number => invocation.getRemainingTimeInMillis() - RESERVE_MS;
  let sender: Promise<Sender> | undefined;
  const batch: Batch = {
    runtime,
    name,
    endpoint,
    sender: () =>
      (sender ??= endpointSecret(runtime.secrets, name, endpoint).then((secret) => senderFor(endpoint, secret))),
    hasTime: () => !runtime.stopping?.aborted && msLeft() > endpoint.timeoutSeconds * 1000,
    pace,
    rest: () => pace.wait(msLeft(), runtime.stopping),
    recorder: new Recorder(runtime, name),
    counts: { delivered: 0, failed: 0, postponed: 0 },
  };
  const groups = Map.groupBy(events, (event) => event.group).values();
  // A batch can be larger than `batchSize` for a moment, while a deployment changes the mapping.
  const deliver = (group: Received[], index: number): Promise<Received[]> =>
    deliverGroup(batch, group, index < batchSize);
  const staying = (await pMap(groups, deliver, { concurrency: batchSize })).flat();
  const unrecorded = await batch.recorder.finish();
  const retryAgeSeconds = Math.round(Math.max(0, ...staying.map(ageSeconds)));
  publishBatchEnd(runtime, { endpoint: name, ...batch.counts, retryAgeSeconds, unrecorded });
  await batch.rest();
  return staying;
}

/** Gives the events that stay in the queue: the first that failed, and untried, all behind it. */
async function deliverGroup(batch: Batch, group: Received[], startsAtOnce = true): Promise<Received[]> {
  for (const [index, event] of group.entries()) {
    await batch.rest();
    const fate = (startsAtOnce && index === 0) || batch.hasTime() ? await deliverEvent(batch, event) : UNTRIED;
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

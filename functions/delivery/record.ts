import type { SQSRecord } from "aws-lambda";
import type { Endpoint } from "../../shared/config/schema.ts";
import type { EndpointSecret } from "../../shared/config/secrets.ts";
import { describeError } from "../../shared/errors.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { sendDeadLetter } from "../../shared/store/dead-letter.ts";
import { type EventHead, fetchStoredEvent, headOf } from "../../shared/store/queue.ts";
import { type Attempt, postWebhook, reasonOf } from "../../shared/webhook/post.ts";
import { retryDelay } from "../../shared/webhook/retry.ts";

/** What the records of one invocation share. */
export interface Batch {
  runtime: Runtime;
  name: string;
  endpoint: Endpoint;
  secret(): Promise<EndpointSecret>;
  counts: { Delivered: number; FailedAttempts: number };
  /** The last large event under way. They go one at a time, so that ten of them never share the memory. */
  largeEvent?: Promise<unknown>;
}

const NOT_AN_EVENT: Attempt = { ok: false, outcome: "The message is not an event of the bridge." };

/** Gives the seconds until the next attempt, or undefined if the record is done with: delivered, or a dead letter. */
export async function deliverRecord(batch: Batch, record: SQSRecord): Promise<number | undefined> {
  const { runtime, name, endpoint } = batch;
  const head = headOf(record.body);
  const attempts = Number(record.attributes.ApproximateReceiveCount);
  const startedAt = Date.now();
  const about = { endpoint: name, eventId: head?.id, type: head?.type, attempt: attempts };
  try {
    const attempt = head ? await post(batch, head, record.body) : NOT_AN_EVENT;
    const fields = { ...about, outcome: attempt.outcome, ms: Date.now() - startedAt };
    batch.counts[attempt.ok ? "Delivered" : "FailedAttempts"]++;
    if (attempt.ok) return void runtime.log.info("delivered", fields);

    const windowLeft = endpoint.retry.windowSeconds - (Date.now() - Number(record.attributes.SentTimestamp)) / 1000;
    if (head && attempt.status !== 410 && windowLeft > 0) {
      // The last attempt falls at the end of the window, unless the receiver asked for more time.
      const latest = Math.ceil(Math.max(windowLeft, attempt.retryAfterSeconds ?? 0));
      const retryInSeconds = Math.min(retryDelay(endpoint.retry, attempts, attempt.retryAfterSeconds), latest);
      runtime.log.warn("delivery failed", { ...fields, retryInSeconds });
      return retryInSeconds;
    }
    // A letter that the SQS console moved back is in a group of its own, and carries its object's as an attribute.
    const place = {
      group: record.messageAttributes.group?.stringValue ?? record.attributes.MessageGroupId ?? "",
      position: record.messageAttributes.position?.stringValue ?? "",
    };
    const failure = { reason: reasonOf(attempt), attempts, failedAt: new Date().toISOString() };
    await sendDeadLetter(runtime.store, name, { body: record.body, ...place, ...failure }, record.messageId);
    return void runtime.log.error("dead letter", fields);
  } catch (error) {
    // Our own trouble, with the secret or the store, is no failed attempt and never makes a dead letter.
    const retryInSeconds = retryDelay(endpoint.retry, attempts);
    runtime.log.error("delivery postponed", { ...about, error: describeError(error), retryInSeconds });
    return retryInSeconds;
  }
}

async function post(batch: Batch, { id, storedAt }: EventHead, body: string): Promise<Attempt> {
  const secret = await batch.secret();
  if (!storedAt) return postWebhook(batch.endpoint, secret, id, Buffer.from(body));
  const send = async (): Promise<Attempt> =>
    postWebhook(batch.endpoint, secret, id, await fetchStoredEvent(batch.runtime.store, storedAt));
  const turn = batch.largeEvent?.then(send, send) ?? send();
  batch.largeEvent = turn;
  return turn;
}

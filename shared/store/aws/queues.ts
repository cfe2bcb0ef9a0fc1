import { type BatchResultErrorEntry, paginateListQueues, type SQSClient } from "@aws-sdk/client-sqs";
import { BridgeError } from "../../errors.ts";
import { type QueueKind, queueName } from "../names.ts";
import type { Queues, Received } from "../queues.ts";
import { holdLetters } from "./hold.ts";
import { eventFields, letterFields, readEvent } from "./messages.ts";
import { sendAll } from "./send-all.ts";
import { SqsQueue } from "./sqs-queue.ts";

/**
 * The bridge "epp-events" has the queue "epp-events-dead-app.fifo", which the bridge "epp" could take for that of an
 * endpoint "dead-app". Such a name counts only if it has both its queues.
 */
const REST_OF_ANOTHER_BRIDGE = /^([a-z0-9-]+-)?(events|dead)-./;

const receiptsOf = (events: Received[]): string[] => events.map((event) => event.receipt);

export function sqsQueues(client: SQSClient, urlPrefix: string, bridge: string): Queues {
  const queue = (kind: QueueKind, endpoint: string): SqsQueue =>
    new SqsQueue(client, urlPrefix + queueName(bridge, kind, endpoint));
  return {
    send: (endpoint, event) => queue("events", endpoint).send(eventFields(event)),
    sendAll: (endpoint, events, onSent) => sendAll(queue("events", endpoint), endpoint, events, onSent),
    async receive(endpoint, MaxNumberOfMessages) {
      return (await queue("events", endpoint).receive({ MaxNumberOfMessages })).map(readEvent);
    },
    async remove(endpoint, events) {
      requireAccepted(endpoint, await queue("events", endpoint).delete(receiptsOf(events)));
    },
    async handBack(endpoint, events, afterSeconds) {
      requireAccepted(endpoint, await queue("events", endpoint).hide(receiptsOf(events), afterSeconds));
    },
    depth: (kind, endpoint) => queue(kind, endpoint).depth(),
    async endpoints() {
      const [events, dead] = await Promise.all([listed(client, bridge, "events"), listed(client, bridge, "dead")]);
      const isOurs = (name: string): boolean =>
        !REST_OF_ANOTHER_BRIDGE.test(name) || (events.has(name) && dead.has(name));
      return [...new Set([...events, ...dead])].filter(isOurs).sort();
    },
    addDeadLetter: (endpoint, letter, sourceMessageId) =>
      queue("dead", endpoint).send(letterFields(letter, sourceMessageId)),
    listDeadLetters: (endpoint, request) => holdLetters(queue("dead", endpoint), endpoint, request),
  };
}

/** What stands in the place of an endpoint in the names of the account's queues. */
async function listed(client: SQSClient, bridge: string, kind: QueueKind): Promise<Set<string>> {
  const QueueNamePrefix = queueName(bridge, kind, "").replace(".fifo", "");
  // Without a page size, SQS stops at 1,000 and gives no token for the rest.
  const pages = await Array.fromAsync(paginateListQueues({ client, pageSize: 1000 }, { QueueNamePrefix }));
  const names = pages.flatMap(({ QueueUrls = [] }) => QueueUrls.map((url) => url.slice(url.lastIndexOf("/") + 1)));
  const fifo = names.filter((name) => name.endsWith(".fifo"));
  return new Set(fifo.map((name) => name.slice(QueueNamePrefix.length, -".fifo".length)));
}

function requireAccepted(endpoint: string, [refused]: BatchResultErrorEntry[]): void {
  if (refused) throw new BridgeError("storage", `The queue of ${endpoint} refused a receipt (${refused.Code}).`);
}

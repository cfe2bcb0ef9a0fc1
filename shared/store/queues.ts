// Each endpoint has a queue of events, in order within each group, and a queue of dead letters.
import type { QueueKind } from "./names.ts";

export const BACKSTOP_REASON =
  "Moved by the queue's redrive policy: delivery never got to record a result. See the delivery log.";

export interface QueuedEvent {
  body: string;
  group: string;
  position: string;
  /** Where it is at hand. Otherwise it is read from the body. */
  eventId?: string | undefined;
}

export interface Outgoing extends QueuedEvent {
  /** An event is dropped silently if its queue has seen this in the last five minutes. */
  deduplicationId: string;
}

export interface Received extends QueuedEvent {
  messageId: string;
  receipt: string;
  receiveCount: number;
  /** In milliseconds since the epoch, as is the next. */
  queuedAt: number;
  firstReceivedAt: number;
  /** A letter that the SQS console moved back is in a group of its own. This is its object's. */
  originalGroup?: string | undefined;
}

export interface DeadLetter extends QueuedEvent {
  reason: string;
  attempts: number;
  failedAt: string;
}

export interface StoredLetter extends DeadLetter {
  messageId: string;
  /** When the queue drops it, if it ever does. */
  expiresAt?: string;
}

export interface LetterRequest {
  /** Only the letters with these event ids, or message ids, are needed. Others may come too. */
  ids?: string[] | undefined;
  stopping: AbortSignal;
  onRead(amount: number): void;
}

/** Dead letters in hand. Until they are released, other readers may not see them. */
export interface Hold {
  letters: StoredLetter[];
  /** How many more the queue counts than could be read. */
  unseen: number;
  remove(letters: StoredLetter[]): Promise<void>;
  release(): Promise<void>;
}

export interface Queues {
  send(endpoint: string, event: Outgoing): Promise<void>;
  /** Keeps each group's order, also when it fails midway. `onSent` sees all that were accepted, and no others. */
  sendAll<T extends Outgoing>(
    endpoint: string,
    events: T[],
    onSent: (sent: T[]) => Promise<void> | void,
  ): Promise<void>;
  /** Hands out up to `limit` events, whose groups then wait until they are removed or handed back. Does not wait. */
  receive(endpoint: string, limit: number): Promise<Received[]>;
  remove(endpoint: string, events: Received[]): Promise<void>;
  handBack(endpoint: string, events: Received[], afterSeconds: number): Promise<void>;
  /** In flight or not. On AWS the figure is approximate and can lag by a minute. */
  depth(kind: QueueKind, endpoint: string): Promise<number>;
  /** Those with events or dead letters, configured or not, by name. On AWS, those with a queue, even an empty one. */
  endpoints(): Promise<string[]>;
  /** `sourceMessageId` is new with every redrive, yet the same when this step is repeated after a crash. */
  addDeadLetter(endpoint: string, letter: DeadLetter, sourceMessageId: string): Promise<void>;
  listDeadLetters(endpoint: string, request: LetterRequest): Promise<Hold>;
}

/** The most that SQS allows. The redrive policy is only the backstop for crashes. */
export const MAX_RECEIVE_COUNT = 1000;
export const RETENTION_SECONDS = 14 * 86_400;
export const BATCH_SIZE = 10;

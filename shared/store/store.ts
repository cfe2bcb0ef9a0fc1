import type { History } from "../history/history.ts";
import type { Archive } from "./archive.ts";
import type { Queues } from "./queues.ts";

/** All that a bridge keeps. Only `aws/` and `sqlite/` know where. */
export interface Store {
  queues: Queues;
  archive: Archive;
  history: History;
  close(): Promise<void>;
}

/** An error's name and message, where it blames what was written. Some of these names have other causes too. */
const REFUSALS = [
  // DynamoDB, of a key or an item
  /^ValidationException: .*(has exceeded the (maximum )?(allowed )?size|size limit exceeded)/i,
  // SQS
  /^[\w.]*InvalidMessageContents:/,
  /^[\w.]*InvalidParameterValue\w*: .*(must be shorter than|invalid binary character)/i,
  // S3
  /^(KeyTooLongError|EntityTooLarge):/,
  // SQLite, Node and V8
  /^(Range)?Error: (string or blob too big|Cannot create a string longer than|Invalid string length)/,
];

/** Whether a write, or its `cause`, was refused for what is in it, so that no repeat can help. An outage never is. */
export function isRefusedContent(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return REFUSALS.some((words) => words.test(`${error.name}: ${error.message}`)) || isRefusedContent(error.cause);
}

export function isMissingQueue(error: unknown): boolean {
  return error instanceof Error && /(QueueDoesNotExist|NonExistentQueue)$/.test(error.name);
}

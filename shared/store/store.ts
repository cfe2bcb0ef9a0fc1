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

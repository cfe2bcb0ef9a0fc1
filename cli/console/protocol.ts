// What the server sends and the page draws. Every list and text in here is bounded.
import type { ObjectReference } from "../../shared/event/schema.ts";
import type { Step } from "../../shared/history/history.ts";
import type { EventRow } from "../operations/events.ts";
import type { Status } from "../operations/status.ts";

export interface Place {
  kind: "local" | "aws" | "demo";
  /** The data directory or the AWS profile. */
  detail: string | undefined;
}

export interface Overview extends Status {
  name: string;
  place: Place;
  notices: string[];
}

export interface Row extends EventRow {
  /** `objects` holds only the first few. */
  objectCount: number;
}

export interface RowPage {
  rows: Row[];
  /** The `before` of the next page. */
  next?: string | undefined;
  /** Where the search paused, if it did so before the page was full. */
  searchedTo?: string | undefined;
}

export interface TablePart extends Pick<RowPage, "next"> {
  csv: string;
  rows: number;
}

export interface Cut {
  text: string;
  /** Of the whole text. */
  length: number;
}

export interface Value {
  text: string;
  isChanged: boolean;
}

export interface Change {
  field: string;
  before: Value[];
  after: Value[];
}

export interface Content {
  message: string | undefined;
  facts: [label: string, value: string][];
  warnings: string[];
  changes: Change[];
  json: Cut;
  xml: Cut;
  /** Receivers get transfer codes that this does not show. */
  isMasked: boolean;
}

export interface EventView extends Row {
  /** Absent for a large event that has expired. */
  content: Content | undefined;
  /** The latest of each endpoint, newest first. */
  steps: Step[];
}

export interface ListedLetter {
  id: string;
  type: string;
  object: ObjectReference | undefined;
  objectCount: number;
  attempts: number;
  failedAt: string;
  expiresAt: string | undefined;
}

export interface LetterGroup {
  endpoint: string;
  /** "HTTP 503", or the network's error. */
  outcome: string;
  /** Of the first letter. */
  response: string | undefined;
  responsesDiffer: boolean;
  letters: ListedLetter[];
}

export interface LetterReading {
  groups: LetterGroup[];
  /** Letters that were read, but are too many to list. */
  leftOut: number;
  readAt: string;
}

export interface Trouble {
  kind: "locked" | "offline" | "credentials" | "no-history" | "not-found" | "usage" | "other";
  text: string;
}

export interface Progress {
  text: string;
  /** Where the total is known. */
  share?: { done: number; total: number } | undefined;
}

/** Long work answers with JSON Lines. The last has its result or its trouble. */
export type Report<Result> = { progress: Progress } | { notice: string } | { result: Result } | { trouble: Trouble };

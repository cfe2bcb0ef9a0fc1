// The letters as last read, and the work on them. It outlives the view, so that a look at one event costs no second reading.
import { useLayoutEffect, useState } from "preact/hooks";
import { matchesPattern } from "../../../../shared/config/pattern.ts";
import { pastedName } from "../../../options/object.ts";
import { count } from "../../../terminal/words.ts";
import type { LetterGroup, LetterReading, ListedLetter, Progress, Trouble } from "../../protocol.ts";
import { follow, troubleOf, type Watcher } from "../api.ts";

export type Action = "redrive" | "discard";

export interface Desk {
  reading?: LetterReading;
  /** Part of a name, type or id. */
  filter: string;
  /** By `keyOf`. Two letters of one event and endpoint share a key, and so their fate. */
  selected: ReadonlySet<string>;
  /** Set while there is work under way. */
  progress?: Progress;
  notices: string[];
  result?: string;
  trouble?: Trouble;
}

let desk: Desk = { filter: "", selected: new Set(), notices: [] };
let onChange: ((desk: Desk) => void) | undefined;

export function useDesk(): Desk {
  const [current, setCurrent] = useState(desk);
  useLayoutEffect(() => {
    onChange = setCurrent;
    return () => {
      onChange = undefined;
      desk = { ...desk, result: undefined, trouble: undefined };
    };
  }, []);
  return current;
}

function update(changes: Partial<Desk>): void {
  desk = { ...desk, ...changes };
  onChange?.(desk);
}

export function addNotice(text: string): void {
  update({ notices: [...new Set([...desk.notices, text])] });
}

export const keyOf = (endpoint: string, id: string): string => `${endpoint} ${id}`;
export const keysOf = ({ endpoint, letters }: LetterGroup): string[] => letters.map(({ id }) => keyOf(endpoint, id));

export function select(keys: string[], isSelected: boolean): void {
  update({ selected: desk.selected[isSelected ? "union" : "difference"](new Set(keys)) });
}

/** It clears the selection, so that no letter is acted on which the filter has put out of sight. */
export function setFilter(filter: string): void {
  update({ filter, selected: new Set() });
}

export function listedGroups({ reading, filter }: Desk): LetterGroup[] {
  const pattern = `*${pastedName(filter).toLowerCase()}*`;
  return narrowed(reading, ({ id, type, object }) =>
    [object?.id, object?.unicode, type, id].some((text = "") => matchesPattern(pattern, text.toLowerCase())),
  );
}

/** The groups with only their selected letters, or only the others. */
export function groupsWhere({ reading, selected }: Desk, isSelected: boolean): LetterGroup[] {
  return narrowed(reading, ({ id }, endpoint) => selected.has(keyOf(endpoint, id)) === isSelected);
}

function narrowed(reading: Desk["reading"], keeps: (letter: ListedLetter, endpoint: string) => boolean): LetterGroup[] {
  return (reading?.groups ?? [])
    .map((group) => ({ ...group, letters: group.letters.filter((letter) => keeps(letter, group.endpoint)) }))
    .filter(({ letters }) => letters.length > 0);
}

export function read(): Promise<void> {
  return work("Reading the dead letters", async (watcher) => ({
    reading: await follow<LetterReading>("/dead-letters/read", {}, watcher),
  }));
}

/** Makes dead letters of the events that wait for a removed endpoint. */
export function collect(endpoint: string): Promise<void> {
  return work(`Taking the events that wait for ${endpoint}`, async (watcher) => ({
    reading: await follow<LetterReading>("/dead-letters/collect", { endpoint }, watcher),
  }));
}

/** `successors` says who gets the letters of each removed endpoint. */
export function act(action: Action, successors: ReadonlyMap<string, string>): Promise<void> {
  const byEndpoint = Map.groupBy(groupsWhere(desk, true), ({ endpoint }) => endpoint);
  const choices = Array.from(byEndpoint, ([endpoint, groups]) => ({
    endpoint,
    to: successors.get(endpoint) || undefined,
    ids: groups.flatMap(({ letters }) => letters.map(({ id }) => id)),
  }));
  const rest = desk.reading && { ...desk.reading, groups: groupsWhere(desk, false) };
  return work("Taking the letters from their queue", async (watcher) => {
    const letters = count(await follow<number>(`/dead-letters/${action}`, choices, watcher), "dead letter");
    const result =
      action === "redrive" ? `Redrove ${letters}. Any that fail again come back here.` : `Discarded ${letters}.`;
    return { reading: rest?.groups.length === 0 && rest.leftOut > 0 ? undefined : rest, result };
  });
}

async function work(text: string, job: (watcher: Watcher) => Promise<Partial<Desk>>): Promise<void> {
  if (desk.progress) return;
  update({ progress: { text }, notices: [], result: undefined, trouble: undefined });
  const outcome = await job({
    onProgress: (progress) => update({ progress }),
    onNotice: addNotice,
    // Part of the work may be done, so the list is no longer known.
  }).catch((error: unknown) => ({ trouble: troubleOf(error), reading: undefined }));
  update({ ...outcome, progress: undefined, filter: "", selected: new Set() });
}

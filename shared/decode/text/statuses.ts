// The statuses that a text says were set or lifted.
import type { Part } from "../../event/schema.ts";
import { certainEnd } from "./standing.ts";
import { sentencesOf } from "./terms.ts";
import { tokenize } from "./tokens.ts";

/** The statuses of RFC 5731 that can be set and lifted, and a registry's own in the same style. */
const STATUS = /\b(?:(?:server|client)(?!Approved|Rejected|Cancelled)|pending)(?:[A-Z][a-z]+){1,4}\b/;
/** Their usual spelling, by the lower-case one: registries also write "ServerHold" and "SERVERHOLD". */
const SPELLINGS = new Map(
  ["Hold", "DeleteProhibited", "RenewProhibited", "TransferProhibited", "UpdateProhibited"]
    .flatMap((status) => [`server${status}`, `client${status}`])
    .map((status) => [status.toLowerCase(), status]),
);
const SETTING = /\b(?:add(?:ed)?|set|applied|placed|put|assigned|enabled|locked|suspended)\b/;
const LIFTING = /\b(?:removed?|lifted|cleared|unset|released|disabled|unlocked|unsuspended|taken off)\b/;
const PIECES = new RegExp(`(${STATUS.source})|[A-Za-z]+(?: off)?`, "g");

/** "Statuses added: serverHold; removed: clientHold", "serverHold was lifted", "changed from ok to serverHold" */
export function statusesIn(written: string): Part<"diff"> | undefined {
  if (written.length > 2000) return undefined;
  const changes = { added: new Set<string>(), removed: new Set<string>() };
  // Names can hold any word.
  const text = written
    .replace(/[\w-]+(?:\.[\w-]+)+/g, "name")
    .replace(/\w+/g, (word) => SPELLINGS.get(word.toLowerCase()) ?? word);
  for (const sentence of text.split(/[.;!] /))
    collect(sentence.slice(0, certainEnd(sentencesOf(tokenize(sentence)).flat())), changes);
  return statusDiff([...changes.added], [...changes.removed]);
}

/** A status goes with the verb before it, or, where the sentence begins with a status, with the verb after it. */
function collect(sentence: string, changes: Record<"added" | "removed", Set<string>>): void {
  const isChange = /\bchanged\b/i.test(sentence);
  let waiting: string[] = [];
  let current: Set<string> | undefined;
  let verbsFollow = false;
  for (const [piece, status] of sentence.matchAll(PIECES)) {
    const word = piece.toLowerCase();
    if (status) {
      verbsFollow ||= !current;
      if (verbsFollow) waiting.push(status);
      else current?.add(status);
    } else if (SETTING.test(word) || (isChange && word === "to")) current = changes.added;
    else if (LIFTING.test(word) || (isChange && word === "from")) current = changes.removed;
    else continue;
    if (status) continue;
    for (const each of waiting) current?.add(each);
    waiting = [];
  }
}

export function statusDiff(added: string[], removed: string[]): Part<"diff"> | undefined {
  return added.length || removed.length ? { statuses: { added, removed } } : undefined;
}

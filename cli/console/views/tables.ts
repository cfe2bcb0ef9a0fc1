// The downloads. They hold what `--csv` prints, but no transfer code.
import pMap from "p-map";
import { EVENT_COLUMNS, LETTER_COLUMNS, toCsv } from "../../operations/csv.ts";
import { type Letter, withLetters } from "../../operations/dead-letters.ts";
import { listEvents } from "../../operations/events.ts";
import type { Search } from "../../operations/search.ts";
import type { Bridge, Work } from "../../target/target.ts";
import type { TablePart } from "../protocol.ts";
import { codesIn, maskAnswer } from "./mask.ts";

const PART = 1000;

export async function eventTable(
  bridge: Bridge,
  search: Search,
  { before, delimiter }: { before?: string | undefined; delimiter?: string | undefined },
): Promise<TablePart> {
  const { rows, next } = await listEvents(bridge, search, { limit: PART, before, maxExamined: PART });
  return { csv: toCsv(EVENT_COLUMNS, rows, { delimiter, continues: before !== undefined }), rows: rows.length, next };
}

export async function letterTable(bridge: Bridge, delimiter: string | undefined, work: Work): Promise<string> {
  const letters = await withLetters(bridge, { ids: [] }, work, async (held) => held.letters);
  const mask = async (letter: Letter): Promise<Letter> => ({
    ...letter,
    reason: maskAnswer(letter.reason, await codesIn(bridge, letter.body)),
  });
  return toCsv(LETTER_COLUMNS, await pMap(letters, mask, { concurrency: 8 }), { delimiter });
}

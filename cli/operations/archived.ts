// Events from the archive, as the installed release reads their frames.

import type { Account } from "../../shared/config/schema.ts";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import type { Entry } from "../../shared/history/history.ts";
import { keptAnswer, withAnswer } from "../../shared/store/answer.ts";
import type { ArchivedFrame } from "../../shared/store/archive.ts";
import { addPrevious } from "../../shared/store/before.ts";
import { timeOfPosition } from "../../shared/store/position.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import type { Bridge } from "../target/target.ts";
import { frameOf } from "./events.ts";

export interface Archived extends ArchivedFrame {
  entry: Entry | undefined;
}

export interface Decoded {
  event: EppEvent;
  position: string;
  account: Account | undefined;
  clientId: string | undefined;
  entry: Entry | undefined;
}

/** Undefined for a frame that has expired since it was listed. `lastClientId` is the account's latest login. */
export async function decodeAgain(
  { config, store }: Bridge,
  archived: Archived,
  lastClientId: string | undefined,
): Promise<Decoded | undefined> {
  const { account: name, position, eventId, entry } = archived;
  const bytes = (await store.archive.frame(archived)) ?? (entry && (await frameOf(store, entry)));
  if (!bytes) return undefined;
  const account = config.accounts[name];
  const clientId = entry?.clientId ?? lastClientId;
  const decoded = decodeForAccount(readFrame(bytes), { name, account, clientId, receivedAt: timeOfPosition(position) });
  // The id that receivers saw, even if this release can repair a frame that an earlier one could not.
  const bare = { ...decoded, id: eventId };
  const reveal = account?.revealAuthInfo ?? false;
  const event = withAnswer(
    await addPrevious(store.archive, bare, reveal),
    await keptAnswer(store.archive, bare),
    reveal,
  );
  return { event, position, account, clientId, entry };
}

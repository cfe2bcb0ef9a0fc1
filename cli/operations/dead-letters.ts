import pMap from "p-map";
import { accountNamed, endpointNamed } from "../../shared/config/lookup.ts";
import type { ObjectReference } from "../../shared/event/schema.ts";
import { newStep } from "../../shared/history/history.ts";
import { headOf } from "../../shared/store/event-body.ts";
import { timeOfPosition } from "../../shared/store/position.ts";
import { BACKSTOP_REASON, type Hold, type Outgoing, type StoredLetter } from "../../shared/store/queues.ts";
import type { Store } from "../../shared/store/store.ts";
import { chunksOf, settleAll } from "../../shared/system/async.ts";
import type { Bridge, Work } from "../target/target.ts";
import { count } from "../terminal/words.ts";
import { type EventFilter, eventMatcher } from "./filter.ts";
import { type OptionalHistory, optionalHistory } from "./optional-history.ts";
import { endpointsToRead, withoutStranded } from "./removed.ts";
import { requeue } from "./requeue.ts";

export interface Choice extends EventFilter {
  /** Empty for every letter that passes the filter. */
  ids: string[];
  /** A redrive queues them for this endpoint, not for their own. */
  to?: string | undefined;
  /** If `endpoint` is a removed one, its waiting events become dead letters first. */
  takesWaiting?: boolean;
}

export interface LetterRow extends Pick<StoredLetter, "reason" | "attempts" | "failedAt"> {
  /** The event's id, or the message's for a message that is no event. */
  id: string;
  endpoint: string;
  type: string;
  account: string | undefined;
  objects: ObjectReference[];
  receivedAt: string;
}

export type Letter = LetterRow & StoredLetter;

/** The chosen letters in their original order, and what can be done with them while they are held. */
export interface HeldLetters {
  letters: Letter[];
  /** Deletes each letter only after its event is back in the queue. */
  redrive(onDone: (letters: Letter[]) => void): Promise<void>;
  discard(): Promise<void>;
}

export async function withLetters<T>(
  bridge: Bridge,
  choice: Choice,
  work: Work,
  use: (held: HeldLetters) => Promise<T>,
): Promise<T> {
  const { config, store } = bridge;
  const matches = eventMatcher(choice);
  const ids = new Set(choice.ids);
  const holds = new Map<string, Hold>();
  const tryHistory = optionalHistory(work.onNotice);
  try {
    if (choice.to !== undefined) endpointNamed(config, choice.to);
    await takeAll(bridge, choice, work, holds);
    const letters = Array.from(holds, ([endpoint, hold]) => hold.letters.map((letter) => toLetter(letter, endpoint)))
      .flat()
      .filter((letter) => matches(letter) && (ids.size === 0 || ids.has(letter.id)));
    // An account that is no longer configured may still have letters; otherwise the name is a typing error.
    if (choice.account !== undefined && letters.length === 0) accountNamed(config, choice.account);
    const missing = ids.difference(new Set(letters.map(({ id }) => id)));
    if (missing.size > 0) throw new Error(`No dead letter has the id ${[...missing].join(", ")}. Nothing was changed.`);
    const order = ({ position, endpoint, failedAt }: Letter): string => `${position} ${endpoint} ${failedAt}`;
    letters.sort((a, b) => (order(a) < order(b) ? -1 : 1));
    await tryHistory(() => noteBackstop(store, letters));
    return await use({ letters, ...actionsOn({ bridge, choice, letters, holds, work, tryHistory }) });
  } finally {
    await Promise.all(Array.from(holds.values(), (hold) => hold.release()));
  }
}

/** Fills `holds` as it goes, so that the caller can release them after a failure too. */
async function takeAll(bridge: Bridge, choice: Choice, work: Work, holds: Map<string, Hold>): Promise<void> {
  let read = 0;
  const onRead = (amount: number): void => {
    read += amount;
    work.onProgress(`Read ${count(read, "dead letter")}`);
  };
  const request = { ids: choice.ids.length > 0 ? choice.ids : undefined, stopping: work.stopping, onRead };
  await settleAll(
    (await endpointsToRead(bridge, choice, work)).map(async (endpoint) => {
      holds.set(endpoint, await bridge.store.queues.listDeadLetters(endpoint, request));
    }),
  );
  work.stopping.throwIfAborted();
  for (const [endpoint, { unseen }] of holds) {
    const advice = "Its count can lag, or another reader holds them; look again in two minutes.";
    if (unseen > 0) work.onNotice(`SQS counts ${unseen} more for ${endpoint}. ${advice}`);
  }
}

interface InHand {
  bridge: Bridge;
  choice: Choice;
  letters: Letter[];
  holds: Map<string, Hold>;
  work: Work;
  tryHistory: OptionalHistory;
}

function actionsOn({ bridge, choice, letters, holds, work, tryHistory }: InHand): Omit<HeldLetters, "letters"> {
  const { store } = bridge;
  let done = 0;

  async function noteDiscarded(gone: Letter[], outcome?: string): Promise<void> {
    const steps = gone
      .filter(isEvent)
      .map((letter) => newStep(letter, "discarded", { kind: "discarded", endpoint: letter.endpoint, outcome }));
    await tryHistory(() => store.history.record(steps));
  }

  return {
    async redrive(onDone) {
      const chosen = choice.to === undefined ? withoutStranded(bridge, letters, choice, work) : letters;
      for (const [own, hold] of holds) {
        const endpoint = choice.to ?? own;
        // A letter's message id is new each time the event dies, and the same if this is run again after a crash.
        const events = chosen
          .filter((letter) => letter.endpoint === own)
          .map((letter) => ({ ...letter, deduplicationId: `redrive-${letter.messageId}` }));
        const onSent = async (sent: Letter[]): Promise<void> => {
          await hold.remove(sent);
          if (endpoint !== own) await noteDiscarded(sent, `Moved to ${endpoint}.`);
          onDone(sent);
          done += sent.length;
          work.onProgress(`Redrove ${done} of ${chosen.length}`, { done, total: chosen.length });
          work.stopping.throwIfAborted();
        };
        await requeue<Letter & Outgoing>(store, { endpoint, events, kind: "redriven", tryHistory, onSent });
      }
    },
    async discard() {
      for (const [own, hold] of holds) {
        for (const chunk of chunksOf(
          letters.filter(({ endpoint }) => endpoint === own),
          200,
        )) {
          await hold.remove(chunk);
          await noteDiscarded(chunk);
          done += chunk.length;
          work.onProgress(`Discarded ${done} of ${letters.length}`, { done, total: letters.length });
        }
      }
    },
  };
}

/** The queue tells nobody when its backstop moves an event, so history learns it from the first who looks. */
async function noteBackstop({ history }: Store, letters: Letter[]): Promise<void> {
  const note = async (letter: Letter): Promise<void> => {
    const { id, endpoint, reason, failedAt } = letter;
    const delivery = (await history.deliveries(id)).find((each) => each.endpoint === endpoint);
    if (!delivery || !["waiting", "failing"].includes(delivery.state) || (delivery.queuedAt ?? "") > failedAt) return;
    await history.record([newStep(letter, "dead", { kind: "not_queued", endpoint, outcome: reason })]);
  };
  const moved = letters.filter((letter) => letter.reason === BACKSTOP_REASON && isEvent(letter));
  await pMap(moved, note, { concurrency: 8 });
}

function isEvent({ id, messageId }: Letter): boolean {
  return id !== messageId;
}

function toLetter(stored: StoredLetter, endpoint: string): Letter {
  const head = headOf(stored.body);
  return {
    ...stored,
    id: head?.id ?? stored.messageId,
    endpoint,
    type: head?.type ?? "unknown",
    account: head?.data.account,
    objects: head?.data.objects ?? [],
    receivedAt: timeOfPosition(stored.position).toJSON() ?? stored.failedAt,
  };
}

export function toRow({
  id,
  endpoint,
  type,
  account,
  objects,
  receivedAt,
  failedAt,
  attempts,
  reason,
}: Letter): LetterRow {
  return { id, endpoint, type, account, objects, receivedAt, failedAt, attempts, reason };
}

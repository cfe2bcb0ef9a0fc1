import type { Command } from "commander";
import { getObject, putObject, type Store } from "../../shared/store/store.ts";
import { requireIdsOrAll, withLetters } from "../dead-letters/choose.ts";
import type { HeldLetter } from "../dead-letters/hold.ts";
import { action, examples, type GlobalOptions } from "../options.ts";
import { requeue } from "../requeue.ts";
import { type EventFilter, withFilterOptions } from "../selection.ts";
import { withTarget } from "../target.ts";
import { interruption } from "../terminal/interruption.ts";
import { printJson, printLine, progress } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";

export function addDlqRedrive(dlq: Command): void {
  withFilterOptions(dlq.command("redrive"))
    .description("queue dead letters again, in their original order and with a new retry window")
    .argument("[id...]", "event ids")
    .option("--all", "every letter that passes the filters")
    .addHelpText("after", examples("dlq redrive evt_…", "dlq redrive --all --endpoint billing"))
    .action(action(redrive));
}

async function redrive(options: EventFilter & GlobalOptions & { all?: boolean }, ids: string[]): Promise<void> {
  requireIdsOrAll(ids, options.all);
  const stopping = interruption();
  let done = 0;
  await withTarget(options, (target) =>
    withLetters(target, { ...options, ids, stopping }, async (letters, holds) => {
      await renewStoredEvents(target.store, letters);
      for (const hold of holds) {
        const own = letters.filter((letter) => letter.endpoint === hold.endpoint);
        // A letter's message id is new each time the event dies, and the same if this command is run again after a crash.
        const events = own.map((letter) => ({ ...letter, deduplicationId: `redrive-${letter.messageId}` }));
        await requeue(target.store, hold.endpoint, events, async (sent) => {
          await hold.remove(sent);
          done += sent.length;
          if (options.json) for (const { id, endpoint } of sent) printJson({ id, endpoint, redriven: true });
          progress(`Redrove ${done} of ${letters.length}`);
          stopping.throwIfAborted();
        });
      }
    }),
  );
  if (!options.json) printLine(`Redrove ${count(done, "dead letter")}.`);
}

/** A large event expires from the bucket by its age, so it is written anew for its new stay in the queue. */
async function renewStoredEvents(store: Store, letters: HeldLetter[]): Promise<void> {
  for (const key of new Set(letters.flatMap(({ head }) => head?.storedAt ?? []))) {
    const event = await getObject(store, key);
    if (event) await putObject(store, key, event);
  }
}

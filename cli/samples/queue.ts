// `trigger --endpoint`: samples take the way of real events from the queue on, and history tells what became of them.
import { runEventSource } from "../../infra/local/event-source.ts";
import { filterRefusing } from "../../shared/config/filter.ts";
import { accountNamed, endpointNamed } from "../../shared/config/lookup.ts";
import { passes, selects } from "../../shared/config/pattern.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import { pausedUntil } from "../../shared/store/pause.ts";
import { nextPosition } from "../../shared/store/position.ts";
import type { Target } from "../target/target.ts";
import { confirm } from "../terminal/ask.ts";
import { notice, printResult, SILENT } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { interruption } from "../terminal/work.ts";
import { awaitAnswers, printAnswer } from "./answers.ts";
import { withSampleAnswer } from "./sample.ts";

/** For a cold start, and for Lambda to notice the queue. */
const EXTRA_WAIT_SECONDS = 60;

export interface QueueOptions {
  endpoint: string;
  account?: string | undefined;
  yes?: boolean;
  wait?: number;
  json?: boolean;
}

export async function queueSamples(
  target: Target,
  samplesFrom: (account: string) => EppEvent[],
  options: QueueOptions,
): Promise<void> {
  const { config, store } = target;
  const { endpoint: name, json } = options;
  const endpoint = endpointNamed(config, name);
  if (endpoint.paused) throw new BridgeError("usage", `The endpoint ${name} is paused, so no sample would arrive.`);
  if (options.account !== undefined) accountNamed(config, options.account);
  const account = options.account ?? Object.keys(config.accounts).find((each) => passes(endpoint.accounts, each));

  const wanted: EppEvent[] = [];
  const lookUp = config.accounts[account ?? ""]?.lookUp;
  for (const bare of samplesFrom(account ?? config.name)) {
    const { type, data } = bare;
    const sample = lookUp && selects(lookUp, type) && !data.current ? withSampleAnswer(bare) : bare;
    const filter = filterRefusing(endpoint, sample);
    if (filter) printResult(json, { type, skipped: filter }, `skipped  ${type} does not pass "${filter}"`);
    else wanted.push(sample);
  }
  if (wanted.length === 0) throw new Error(`Nothing was sent: no sample passes the filters of ${name}.`);

  const isStopped = target.isRunning?.() === false;
  const waiting = isStopped ? await store.queues.depth("events", name) : 0;
  if (waiting > 0)
    notice(`The bridge is not running, so this also delivers the ${count(waiting, "event")} waiting for ${name}.`);
  const pauseEnd = new Date(await pausedUntil(store, name));
  if (pauseEnd > new Date())
    notice(`The receiver asked for a pause, so nothing is sent before ${pauseEnd.toISOString()}.`);
  if (!options.yes) await confirm(`Send ${count(wanted.length, "sample")} to the real receiver of ${name}?`);

  const interrupted = interruption();
  // No frame goes into the archive, or `replay` would send the sample again as a real event.
  for (const event of wanted) {
    interrupted.throwIfAborted();
    const queued = await packEvent(store.archive, event, nextPosition());
    await addEntry(store, { event, queued, endpoints: [name] });
    await store.queues.send(name, { ...queued, deduplicationId: event.id });
  }

  const answered = new AbortController();
  const delivering = isStopped && runEventSource({ config, store, log: SILENT }, target, name, answered.signal);
  const patienceSeconds = options.wait ?? endpoint.timeoutSeconds + EXTRA_WAIT_SECONDS;
  let failed = 0;
  try {
    for await (const [sample, answer] of awaitAnswers(store.history, wanted, patienceSeconds, interrupted)) {
      printAnswer(sample, answer, json);
      if (!answer.ok) failed++;
    }
  } finally {
    answered.abort();
    await delivering;
  }
  if (failed === 0) return;
  throw new Error(
    `${failed} of ${count(wanted.length, "sample")} failed. The bridge treats them like any event, and "epp-bridge events show ID" tells what becomes of one.`,
  );
}

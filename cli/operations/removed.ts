// How the `dlq` commands reach what is left of an endpoint that was renamed or removed.
import { endpointNamed } from "../../shared/config/lookup.ts";
import { BridgeError } from "../../shared/errors.ts";
import { newStep } from "../../shared/history/history.ts";
import { headOf } from "../../shared/store/event-body.ts";
import { BATCH_SIZE } from "../../shared/store/queues.ts";
import { leftBehind } from "../../shared/store/trouble.ts";
import { settleAll } from "../../shared/system/async.ts";
import { type Bridge, commandFor, type Work } from "../target/target.ts";
import { count } from "../terminal/words.ts";
import { goOnWithoutRemoved, optionalHistory } from "./optional-history.ts";
import { settingsInForce } from "./settings.ts";

const REASON = "Its endpoint was removed before it was delivered.";
/** SQS may give nothing although it has messages. */
const MAX_EMPTY_RECEIVES = 5;

interface Wanted {
  endpoint?: string | undefined;
  ids: string[];
  takesWaiting?: boolean;
}

/** Those whose dead letters the command is about, whether or not they are still configured. */
export async function endpointsToRead(bridge: Bridge, wanted: Wanted, work: Work): Promise<string[]> {
  const { endpoint: named, takesWaiting } = wanted;
  const configured = Object.keys(bridge.config.endpoints);
  if (named !== undefined && configured.includes(named)) return [named];
  const all = await leftBehind(bridge).catch(goOnWithoutRemoved(work.onNotice));
  const removed = all.filter(({ endpoint }) => endpoint === (named ?? endpoint));
  if (named !== undefined && removed.length === 0) endpointNamed(bridge.config, named);
  const names: string[] = named === undefined ? configured : [];
  for (const { endpoint, waiting, deadLetters } of removed) {
    const isTaken = waiting > 0 && takesWaiting && named !== undefined;
    if (isTaken) await buryWaiting(bridge, endpoint, work);
    else if (waiting > 0) {
      const list = commandFor(bridge, `events list --endpoint ${endpoint} --state waiting`);
      work.onNotice(`The removed endpoint ${endpoint} also has ${count(waiting, "waiting event")}; see ${list}.`);
    }
    if (isTaken || deadLetters > 0) names.push(endpoint);
  }
  return names;
}

/** A queue can't be listed, so its events are made dead letters, which can be chosen, moved and dropped. */
async function buryWaiting(bridge: Bridge, endpoint: string, work: Work): Promise<void> {
  const { queues, history } = bridge.store;
  if (Object.hasOwn((await settingsInForce(bridge, work.onNotice)).config.endpoints, endpoint))
    throw new BridgeError("usage", `The bridge still has the endpoint ${endpoint}. Apply the configuration first.`);
  const tryHistory = optionalHistory(work.onNotice);
  let taken = 0;
  for (let empty = 0; empty < MAX_EMPTY_RECEIVES; ) {
    work.stopping.throwIfAborted();
    const events = await queues.receive(endpoint, BATCH_SIZE);
    empty = events.length > 0 ? 0 : empty + 1;
    if (events.length === 0) continue;
    const failedAt = new Date().toISOString();
    await settleAll(
      events.map(({ body, group, position, receiveCount, messageId }) => {
        const letter = { body, group, position, reason: REASON, attempts: receiveCount - 1, failedAt };
        return queues.addDeadLetter(endpoint, letter, messageId);
      }),
    );
    await queues.remove(endpoint, events);
    const steps = events.flatMap(({ body, position }) => {
      const id = headOf(body)?.id;
      return id ? newStep({ id, position }, "dead", { kind: "not_queued", endpoint, outcome: REASON }) : [];
    });
    await tryHistory(() => history.record(steps));
    taken += events.length;
    work.onProgress(`Took ${count(taken, "waiting event")}`);
  }
  const left = await queues.depth("events", endpoint);
  const advice = "Those that wait for a retry come into reach when it is due, so run this again later.";
  if (left > 0) work.onNotice(`The queue of ${endpoint} still counts ${count(left, "event")}. ${advice}`);
}

/** Nothing reads a removed endpoint's queue. Its letters are refused if they were asked for, and else left where they are. */
export function withoutStranded<Letter extends { endpoint: string }>(
  { config }: Bridge,
  letters: Letter[],
  wanted: Wanted,
  work: Work,
): Letter[] {
  const isConfigured = ({ endpoint }: Letter): boolean => Object.hasOwn(config.endpoints, endpoint);
  const removed = new Set(letters.filter((letter) => !isConfigured(letter)).map(({ endpoint }) => endpoint));
  if (removed.size === 0) return letters;
  const rest = letters.filter(isConfigured);
  const advice = `No longer configured: ${[...removed].join(", ")}. Say with --to which endpoint gets those letters.`;
  if (rest.length === 0 && (wanted.endpoint !== undefined || wanted.ids.length > 0))
    throw new BridgeError("usage", `Nothing was redriven. ${advice}`);
  work.onNotice(advice);
  return rest;
}

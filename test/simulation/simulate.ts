// Runs the real handlers over real sockets while everything around them fails, and gives the promises that broke.

import { listEvents } from "../../cli/operations/events.ts";
import { logTo } from "../../cli/terminal/output.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { readState, writeState } from "../../shared/store/state.ts";
import { startWorld } from "../support/world.ts";
import { makeDice } from "./dice.ts";
import { troubleReceiver, troubleRegistry, troubleStore } from "./faults.ts";
import { makeFifo } from "./fifo.ts";
import { AUTH_INFO, ENDPOINTS, makeLedger, messageFor, serialIn } from "./ledger.ts";

const TIMEOUT_SECONDS = 0.3;
const CRASHED = Symbol("crashed");
const ROUND = 60;
const MAX_IDLE_RUNS = 200;

/** `functionsFor` lets a test put in handlers that were built with a fault. */
export async function simulate({
  store: kind,
  seed,
  messages,
  rate = 1,
  functionsFor = localFunctions,
  emulator,
  onProgress,
}) {
  const endpoints = Object.fromEntries(
    Object.entries(ENDPOINTS).map(([name, filter]) => [name, { ...filter, timeoutSeconds: TIMEOUT_SECONDS }]),
  );
  await using world = await startWorld({
    account: { pipelining: true, lookUp: ["domain.transfer.*"], timeoutSeconds: TIMEOUT_SECONDS },
    endpoints,
    store: kind,
    emulator,
  });
  await using connections = new AsyncDisposableStack();
  const { registry, receiver } = world;
  const ledger = makeLedger(messages, [AUTH_INFO, "s3cret", "PRIVATE KEY", receiver.signingSecret]);
  const trouble = { dice: makeDice(seed), ledger, rate };
  troubleRegistry(world, trouble);
  troubleReceiver(receiver, trouble);

  const unrecorded = new Set();
  const log = logTo((_level, message, fields) => {
    ledger.published(JSON.stringify([message, fields]));
    if (message === "attempts not recorded") unrecorded.add(fields.endpoint);
  });
  /** Gives a function that invokes a handler. After a crash it starts over with a new execution environment. */
  function lambda(who) {
    let current = null;
    connections.defer(() => current?.store.close());
    async function coldStart() {
      const store = await world.openStore();
      const gone = new AbortController();
      const environment = {
        store,
        functions: functionsFor({
          ...world.runtime,
          store,
          log,
          stopping: gone.signal,
          publishMetrics: () => undefined,
        }),
      };
      troubleStore(store, who, trouble, () => {
        gone.abort();
        environment.crash(CRASHED);
      });
      return environment;
    }
    return async (request) => {
      current ??= await coldStart();
      const response = await new Promise((resolve, reject) => {
        current.crash = resolve;
        current.functions[who](request).then(resolve, reject);
      });
      if (response !== CRASHED) return response;
      // The process is gone, and its connections with it.
      await current.store.close();
      if (who === "poller") world.server.cutAll();
      current = null;
      return response;
    };
  }
  const pollers = [lambda("poller"), lambda("poller")];
  let served = 0;
  const isSound = () => ledger.violations.length === 0;
  const receivers = Object.keys(ENDPOINTS).map((name) => ({
    name,
    fifo: makeFifo(name, world.config.endpoints[name].retry.windowSeconds / 4),
    invoke: lambda("delivery"),
  }));

  /** Polls until the registry's queue is empty, or has not moved for a long time. */
  async function drainRegistry() {
    for (let idle = 0; registry.queue.length > 0 && idle < MAX_IDLE_RUNS && isSound(); idle++) {
      const before = registry.queue.length;
      const running = trouble.dice.fault("schedule", { "two pollers": 0.3 }) ? pollers : pollers.slice(0, 1);
      await Promise.all(running.map((invoke) => invoke({ account: "main" })));
      if ((await readState(world.store, "main", "poll")).goneAtAck) ledger.blamedAnotherClient();
      // Time passes until the next run: a crashed run's lease ends, and so do the pauses of pipelining, look-ups and logins.
      await writeState(world.store, "main", "poll", {});
      await writeState(world.store, "main", "login", {});
      if (registry.queue.length < before) idle = 0;
    }
  }

  async function deliverWaiting({ name, fifo, invoke }) {
    for (const message of await world.take(name)) fifo.add(message);
    for (let Records = fifo.receive(); Records.length > 0 && isSound(); Records = fifo.receive()) {
      const response = await invoke({ Records });
      if (unrecorded.delete(name) || response === CRASHED)
        for (const { body } of Records) ledger.excuse(name, serialIn(body));
      const lost = response === CRASHED || trouble.dice.fault("mapping", { "response lost": 0.02 * rate });
      fifo.settle(
        Records,
        lost
          ? Records.map(({ messageId }) => messageId)
          : response.batchItemFailures.map((failure) => failure.itemIdentifier),
      );
    }
  }

  async function readHistory() {
    let page = {};
    do {
      page = await listEvents(world, {}, { limit: 200, before: page.next });
      for (const { id, deliveries } of page.rows)
        ledger.inHistory(serialIn(await world.store.history.body(id)), deliveries);
    } while (page.next);
  }

  // Delivery runs a round behind the poller, so its batches hold several records of a group.
  while (served < messages && registry.queue.length === 0 && isSound()) {
    while (registry.queue.length < ROUND && served < messages) registry.queue.push(messageFor(served++));
    await Promise.all([drainRegistry(), ...receivers.map(deliverWaiting)]);
    await onProgress?.(served);
  }
  await Promise.all(receivers.map(deliverWaiting));
  if (isSound()) await readHistory();
  if (isSound()) ledger.close(messages - served + registry.queue.length);
  return { violations: ledger.violations, injected: trouble.dice.injected };
}

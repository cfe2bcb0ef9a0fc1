// Runs the real handlers over real sockets while everything around them fails, and gives the promises that broke.
import { setTimeout as sleep } from "node:timers/promises";
import { logTo } from "../../cli/terminal/log.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { openLocalStore } from "../../infra/local/local-store.ts";
import { writeState } from "../../shared/store/state.ts";
import { startWorld, takeMessages } from "../support/world.ts";
import { makeDice } from "./dice.ts";
import { troubleReceiver, troubleRegistry, troubleStore } from "./faults.ts";
import { makeFifo } from "./fifo.ts";
import { AUTH_INFO, ENDPOINTS, makeLedger, messageFor } from "./ledger.ts";

const TIMEOUT_SECONDS = 0.3;
const CRASHED = Symbol("crashed");
const MAX_IDLE_ROUNDS = 200;

/** `functionsFor` lets a test put in handlers that were built with a fault. */
export async function simulate({ seed, messages, rate = 1, functionsFor = localFunctions, emulator, onProgress }) {
  const endpoints = Object.fromEntries(
    Object.entries(ENDPOINTS).map(([name, filter]) => [name, { ...filter, timeoutSeconds: TIMEOUT_SECONDS }]),
  );
  await using world = await startWorld({
    account: { pipelining: true, timeoutSeconds: TIMEOUT_SECONDS },
    endpoints,
    emulator,
  });
  const { registry, receiver } = world;
  const ledger = makeLedger(messages, [AUTH_INFO, "s3cret", "PRIVATE KEY", receiver.signingSecret]);
  const trouble = { dice: makeDice(seed), ledger, rate };
  troubleRegistry(world, trouble);
  troubleReceiver(receiver, trouble);

  const log = logTo((_level, message, fields) => ledger.published(JSON.stringify([message, fields])));
  /** Gives a function that invokes a handler. After a crash it starts over with a new execution environment. */
  function lambda(who) {
    let current = null;
    async function coldStart() {
      const store = await openLocalStore(world.emulator, { ...world.config, endpoints: {} });
      const environment = {
        functions: functionsFor({ ...world.runtime, store, log, publishMetrics: () => undefined }),
      };
      troubleStore(store, who, trouble, () => environment.crash(CRASHED));
      return environment;
    }
    return async (request) => {
      current ??= await coldStart();
      const response = await new Promise((resolve, reject) => {
        current.crash = resolve;
        current.functions[who](request).then(resolve, reject);
      });
      if (response === CRASHED) current = null;
      return response;
    };
  }
  const pollers = [lambda("poller"), lambda("poller")];
  let served = 0;
  const left = () => messages - served + registry.queue.length;
  const fifos = Object.keys(ENDPOINTS).map((name) => ({
    name,
    fifo: makeFifo(name, world.config.endpoints[name].retry.windowSeconds / 4),
  }));
  let polling = true;

  async function pollRounds() {
    for (let idle = 0; left() > 0 && idle < MAX_IDLE_ROUNDS && ledger.violations.length === 0; idle++) {
      while (fifos.some(({ fifo }) => fifo.size > 200) && ledger.violations.length === 0) await sleep(10);
      while (registry.queue.length < 50 && served < messages) registry.queue.push(messageFor(served++));
      const before = left();
      const running = trouble.dice.fault("schedule", { "two pollers": 0.3 }) ? pollers : pollers.slice(0, 1);
      await Promise.all(running.map((invoke) => invoke({ account: "main" })));
      // Time passes until the next run: a crashed run's lease ends, and so does the pause of pipelining.
      await writeState(world.store, "main", "poll", {});
      if (left() < before) idle = 0;
      onProgress?.(messages - left());
    }
    await sleep(50);
    polling = false;
  }

  async function deliverRounds({ name, fifo }) {
    const invoke = lambda("delivery");
    for (let last = false; ledger.violations.length === 0; ) {
      for (const message of await takeMessages(world.store, "events", name)) fifo.add(message);
      await takeMessages(world.store, "dead", name);
      if (last && fifo.size === 0) break;
      last = !polling;
      for (
        let Records = fifo.receive();
        Records.length > 0 && ledger.violations.length === 0;
        Records = fifo.receive()
      ) {
        const response = await invoke({ Records });
        const lost = response === CRASHED || trouble.dice.fault("mapping", { "response lost": 0.02 * rate });
        fifo.settle(
          Records,
          lost
            ? Records.map(({ messageId }) => messageId)
            : response.batchItemFailures.map((failure) => failure.itemIdentifier),
        );
      }
      await sleep(50);
    }
  }

  await Promise.all([pollRounds(), ...fifos.map(deliverRounds)]);
  if (ledger.violations.length === 0) ledger.close(left());
  return { violations: ledger.violations, injected: trouble.dice.injected };
}

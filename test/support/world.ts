// A registry, a receiver and the two handlers on either store, in this process.
import { logTo } from "../../cli/terminal/output.ts";
import { runBridge } from "../../infra/local/bridge.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { END_OF_TIME } from "../../shared/store/position.ts";
import { startReceiver } from "./receiver.ts";
import { startRegistry } from "./registry.ts";
import { startStore, takeEvents, takeLetters } from "./stores.ts";

export { intercept } from "./stores.ts";

export const QUICK_RETRY = { windowSeconds: 60, minDelaySeconds: 1, maxDelaySeconds: 2 };

/** The account is "main". Each of `endpoints` points at the one receiver, under its own name as the query. */
export async function startWorld({
  account = {},
  endpoints = { app: {} },
  server: serverOptions,
  receiver: receiverOptions,
  store: kind = "sqlite",
  emulator,
} = {}) {
  const stack = new AsyncDisposableStack();
  const server = stack.use(await startRegistry(serverOptions));
  const receiver = stack.use(await startReceiver(receiverOptions));
  const config = parseConfig({
    accounts: { main: { ...server.account, ...account } },
    endpoints: Object.fromEntries(
      Object.entries(endpoints).map(([name, endpoint]) => [
        name,
        { url: `${receiver.url}?${name}`, retry: QUICK_RETRY, ...endpoint },
      ]),
    ),
  });
  const { store, open } = stack.use(await startStore(kind, config, emulator));
  const stop = new AbortController();
  const world = {
    server,
    registry: server.registry,
    receiver,
    config,
    store,
    openStore: open,
    stop,
    logs: [],
    metrics: [],
  };
  world.secrets = { account: { ...server.secret }, endpoint: { ...receiver.secret } };
  const runtime = {
    config,
    store,
    stopping: stop.signal,
    secrets: async (kind) => world.secrets[kind],
    log: logTo((level, message, fields) => world.logs.push({ level, message, ...fields })),
    publishMetrics: (values) => world.metrics.push(values),
  };
  return Object.assign(world, {
    runtime,
    functions: localFunctions(runtime),
    /** One run by a new handler, which knows nothing but what is stored. */
    poll: () => localFunctions(runtime).poller({ account: "main" }),
    runUntilIdle: () => runBridge(runtime, true),
    metric: (name) => world.metrics.reduce((sum, values) => sum + (values[name] ?? 0), 0),
    /** For what the commands do. */
    work: { stopping: stop.signal, onProgress() {}, onNotice: (text) => world.notices.push(text) },
    notices: [],
    archived: () => Array.fromAsync(store.archive.frames("main", "", END_OF_TIME)),
    take: (endpoint = "app") => takeEvents(store, endpoint),
    takeLetters: (endpoint = "app") => takeLetters(store, endpoint),
    queued: async (endpoint = "app") => (await takeEvents(store, endpoint)).map(({ body }) => JSON.parse(body)),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  });
}

// A registry, a receiver and the two handlers on the emulator, in this process.
import { DeleteMessageCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { logTo } from "../../cli/terminal/log.ts";
import { runBridge } from "../../infra/local/bridge.ts";
import { startEmulator } from "../../infra/local/emulator.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { openLocalStore } from "../../infra/local/local-store.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { listArchive } from "../../shared/store/archive.ts";
import { closeStore, queueUrl } from "../../shared/store/store.ts";
import { startReceiver } from "./receiver.ts";
import { startRegistry } from "./registry.ts";

export const QUICK_RETRY = { windowSeconds: 60, minDelaySeconds: 1, maxDelaySeconds: 2 };

/** The account is "main". Each of `endpoints` points at the one receiver, under its own name as the query. */
export async function startWorld({
  account = {},
  endpoints = { app: {} },
  server: serverOptions,
  receiver: receiverOptions,
  emulator: startOwn = startEmulator,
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
  const emulator = stack.adopt(await startOwn(), (started) => started.stop());
  const store = stack.adopt(await openLocalStore(emulator, config), closeStore);
  const stop = new AbortController();
  const world = { server, registry: server.registry, receiver, config, store, emulator, stop, logs: [], metrics: [] };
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
    archived: () => Array.fromAsync(listArchive(store, "main", new Date(0), new Date(Date.now() + 60_000))),
    take: (kind = "events", endpoint = "app") => takeMessages(store, kind, endpoint),
    queued: async (endpoint = "app") =>
      (await takeMessages(store, "events", endpoint)).map((message) => JSON.parse(message.Body)),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  });
}

/** Empties a queue, each group in its order. */
export async function takeMessages(store, kind, endpoint) {
  const QueueUrl = queueUrl(store, kind, endpoint);
  const options = {
    QueueUrl,
    MaxNumberOfMessages: 10,
    MessageSystemAttributeNames: ["All"],
    MessageAttributeNames: ["All"],
  };
  const taken = [];
  for (;;) {
    const { Messages = [] } = await store.sqs.send(new ReceiveMessageCommand(options));
    if (Messages.length === 0) return taken;
    taken.push(...Messages);
    await Promise.all(
      Messages.map(({ ReceiptHandle }) => store.sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }))),
    );
  }
}

/** Puts `around({ command, input }, send)` around every call of the store's two clients. Gives a function that undoes it. */
export function intercept(store, around) {
  const middleware = (next, context) => (args) =>
    around({ command: context.commandName.replace("Command", ""), input: args.input }, () => next(args));
  const clients = [store.sqs, store.s3];
  for (const client of clients) client.middlewareStack.add(middleware, { step: "initialize", name: "intercept" });
  return () => clients.map((client) => client.middlewareStack.remove("intercept"));
}

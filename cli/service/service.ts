// The process of `run`: it holds the data directory, and runs the bridge anew with each configuration.
import { once } from "node:events";
import { runBridge, runOnce } from "../../infra/local/bridge.ts";
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import type { ListenAddress } from "../../infra/local/listen.ts";
import { expireDaily } from "../../infra/local/schedule.ts";
import { uncoveredAccounts } from "../../shared/config/filter.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { readState, type Settings, WHOLE_BRIDGE, writeState } from "../../shared/store/state.ts";
import { leftBehind } from "../../shared/store/trouble.ts";
import { readStatus } from "../operations/status.ts";
import type { GlobalOptions } from "../options/global.ts";
import type { Bridge } from "../target/target.ts";
import { notice, progress, terminalLog } from "../terminal/output.ts";
import { interruption } from "../terminal/work.ts";
import type { Monitor } from "./monitor.ts";
import { Reloader } from "./reloader.ts";

export interface ServiceOptions extends GlobalOptions {
  dataDir: string;
  untilIdle?: boolean;
  once?: boolean;
  listen?: ListenAddress;
}

export async function runService(options: ServiceOptions): Promise<void> {
  const { dataDir, listen } = options;
  const log = terminalLog(options.json);
  const reloader = await Reloader.start(options, log);
  const interrupted = interruption();
  // Not on first need, as in Lambda: by then an upgrade may have replaced the files.
  await import("../../functions/poller/keep-message.ts");
  const held = await openDataDir(dataDir, reloader.config, {
    run: true,
    keepDelays: options.once,
    onNotice: notice,
    onProgress: progress,
    stopping: interrupted,
  });
  const bridge = {
    config: reloader.config,
    configFile: options.config,
    store: held.store,
    dataDir,
    isRunning: () => true,
  };
  let monitor: Monitor | undefined;
  try {
    if (listen) monitor = await (await import("./monitor.ts")).startMonitor(bridge, listen);
    let undrained: string[];
    let outdated: AbortSignal;
    do {
      const { config, secrets } = reloader;
      outdated = reloader.outdated;
      const [accounts, endpoints] = [config.accounts, config.endpoints].map((all) => Object.keys(all).length);
      log.info("running", { accounts, endpoints, dataDir, url: monitor?.url });
      const stopping = AbortSignal.any([interrupted, outdated]);
      const publishMetrics = monitor?.publishMetrics ?? (() => undefined);
      undrained = await runWith({ config, secrets, log, stopping, publishMetrics }, options);
    } while (outdated.aborted && !interrupted.aborted);
    if (options.untilIdle || options.once) interrupted.throwIfAborted();
    if (options.once) await reportProblems(bridge);
    if (undrained.length > 0) throw await drainFailure(bridge, undrained);
  } finally {
    await monitor?.close();
    await held.close();
  }
}

/** On a connection of its own, since how long the store hides and keeps things depends on the configuration. */
async function runWith(
  given: Omit<Runtime, "store"> & { stopping: AbortSignal },
  options: ServiceOptions,
): Promise<string[]> {
  const { config, log } = given;
  const opened = await openDataDir(options.dataDir, config);
  const stopping = AbortSignal.any([given.stopping, opened.broken]);
  const runtime = { ...given, store: opened.store, stopping };
  const ended = new AbortController();
  const expiring = expireDaily(opened, log, ended.signal);
  try {
    await writeState(opened.store, WHOLE_BRIDGE, "settings", { config, startedAs: startedAs(options) });
    for (const account of uncoveredAccounts(config))
      log.warn("no endpoint takes this account; its messages are only archived", { account });
    for (const { endpoint } of await leftBehind(runtime))
      log.warn("events wait for an endpoint that is no longer configured", { endpoint });
    if (options.once) return await runOnce(runtime);
    if (options.untilIdle) return await runBridge(runtime, true);
    await runBridge(runtime, false);
    // With everything paused there is no work, until a new configuration brings some.
    if (!stopping.aborted) await once(stopping, "abort");
    return [];
  } finally {
    ended.abort();
    await expiring;
    await opened.close();
    opened.broken.throwIfAborted();
  }
}

function startedAs({ once }: ServiceOptions): Settings["startedAs"] {
  if (once) return "once";
  // systemd sets it for a service, but also for some desktops' terminals.
  return process.env.INVOCATION_ID && !process.stdin.isTTY ? "service" : "command";
}

async function reportProblems(bridge: Bridge): Promise<void> {
  const { problems } = await readStatus(bridge, notice);
  for (const { text, nextStep, section } of problems) {
    notice(text);
    notice(`  ${nextStep} See docs/runbook.md#${section}.`);
  }
  if (problems.length > 0) process.exitCode = 1;
}

async function drainFailure({ store }: Bridge, accounts: string[]): Promise<Error> {
  const reasons = await Promise.all(
    accounts.map(async (name) => `${name}: ${(await readState(store, name, "poll")).error ?? "see the log."}`),
  );
  return new Error(`Could not drain ${reasons.join(" Nor ")}`);
}

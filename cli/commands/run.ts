import { once } from "node:events";
import { isIPv6 } from "node:net";
import type { Command } from "commander";
import { InvalidArgumentError } from "commander";
import { runBridge } from "../../infra/local/bridge.ts";
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import type { ListenAddress } from "../../infra/local/listen.ts";
import { expireDaily } from "../../infra/local/schedule.ts";
import { checkCertificate } from "../../shared/config/certificate.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { uncoveredAccounts } from "../../shared/config/filter.ts";
import type { Config } from "../../shared/config/schema.ts";
import { readConfigFile } from "../../shared/config/schema.ts";
import type { SecretSource } from "../../shared/config/secrets.ts";
import { readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { BridgeError } from "../../shared/errors.ts";
import { readState } from "../../shared/store/state.ts";
import type { Store } from "../../shared/store/store.ts";
import type { Monitor } from "../monitor/server.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { notice, progress, terminalLog } from "../terminal/output.ts";
import { interruption } from "../terminal/work.ts";

interface RunOptions extends GlobalOptions {
  untilIdle?: boolean;
  listen?: ListenAddress;
}

export function define(command: Command): void {
  command
    .option("--until-idle", "end once each registry queue is empty and each event is delivered or a dead letter")
    .option("--listen <[host:]port>", "serve /healthz and /metrics; the host defaults to 127.0.0.1", parseListenAddress)
    .addHelpText(
      "after",
      examples("run --data-dir data", "run --data-dir data --listen 9700", "run --data-dir data --until-idle --json"),
    )
    .action(action(run));
}

async function run(options: RunOptions): Promise<void> {
  const { dataDir, listen, untilIdle = false } = options;
  if (!dataDir) throw new BridgeError("usage", "run needs --data-dir DIR, the folder for its queues and archive.");
  const config = readConfigFile(options.config);
  const secrets = await checkedSecrets(options.secrets, config);

  const interrupted = interruption();
  const opened = await openDataDir(dataDir, config, {
    run: true,
    onNotice: notice,
    onProgress: progress,
    stopping: interrupted,
  });
  const { store, broken } = opened;
  const stopping = AbortSignal.any([interrupted, broken]);
  const log = terminalLog(options.json);
  const ended = new AbortController();
  const expiring = expireDaily(opened, log, ended.signal);
  let monitor: Monitor | undefined;
  try {
    if (listen) {
      const { startMonitor } = await import("../monitor/server.ts");
      monitor = await startMonitor({ config, store, dataDir, isRunning: () => !stopping.aborted }, listen);
    }
    log.info("running", {
      accounts: Object.keys(config.accounts).length,
      endpoints: Object.keys(config.endpoints).length,
      dataDir,
      url: monitor?.url,
    });
    for (const account of uncoveredAccounts(config))
      log.warn("no endpoint takes this account; its messages are only archived", { account });
    for (const endpoint of opened.strandedEndpoints())
      log.warn("events wait for an endpoint that is no longer configured", { endpoint });
    const publishMetrics = monitor?.publishMetrics ?? (() => undefined);
    const runtime = { config, store, secrets, log, stopping, publishMetrics };
    const undrained = await runBridge(runtime, untilIdle).finally(() => broken.throwIfAborted());
    if (untilIdle) interrupted.throwIfAborted();
    if (undrained.length > 0) throw await drainFailure(store, undrained);
    // With everything paused there is no work to wait for, but whoever watches still expects an answer.
    if (monitor && !untilIdle && !stopping.aborted) await once(stopping, "abort");
  } finally {
    ended.abort();
    await monitor?.close();
    await expiring;
    await opened.close();
  }
}

async function checkedSecrets(file: string, config: Config): Promise<SecretSource> {
  readSecretsFile(file);
  const secrets = secretsFromFile(file);
  // An account without its secret fails alone. An endpoint without one would only pile up events.
  for (const [name, endpoint] of Object.entries(config.endpoints)) {
    if (!endpoint.paused) checkCertificate(await endpointSecret(secrets, name, endpoint), `endpoint ${name}`);
  }
  return secrets;
}

async function drainFailure(store: Store, accounts: string[]): Promise<Error> {
  const reasons = await Promise.all(
    accounts.map(async (name) => `${name}: ${(await readState(store, name, "poll")).error ?? "see the log."}`),
  );
  return new Error(`Could not drain ${reasons.join(" Nor ")}`);
}

/** `9700`, `localhost:9700`, `[::1]:9700` */
const ADDRESS = /^(?:(?<name>[\w.-]+):|\[(?<ipv6>.+)\]:)?(?<port>\d{1,5})$/;

export function parseListenAddress(text: string): ListenAddress {
  const { name, ipv6, port } = ADDRESS.exec(text)?.groups ?? {};
  if (port === undefined || Number(port) > 65_535 || (ipv6 !== undefined && !isIPv6(ipv6))) {
    throw new InvalidArgumentError("Give a port, or a host and a port: 9700, 127.0.0.1:9700 or [::1]:9700.");
  }
  return { host: name ?? ipv6 ?? "127.0.0.1", port: Number(port) };
}

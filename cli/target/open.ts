import { isDataDir, openDataDir } from "../../infra/local/data-dir/open.ts";
import type { Functions } from "../../infra/local/functions.ts";
import { readConfigFile } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { GlobalOptions } from "../options/global.ts";
import { notice, progress, SILENT } from "../terminal/output.ts";
import type { Bridge, Target } from "./target.ts";

/** A folder without a bridge's data is taken for a typing error, unless the command is one that may come `beforeFirstRun`. */
export async function withTarget<T>(
  options: GlobalOptions,
  work: (target: Target) => Promise<T>,
  beforeFirstRun = false,
): Promise<T> {
  const config = readConfigFile(options.config);
  if (options.dataDir === undefined) {
    const { findDeployed } = await import("./deployed-functions.ts");
    return work({ ...(await findDeployed(config)), configFile: options.config });
  }
  if (!beforeFirstRun && !isDataDir(options.dataDir)) {
    throw new BridgeError("usage", `${options.dataDir} is not a bridge's data directory. "epp-bridge run" makes one.`);
  }
  const { store, isRunning, close } = await openDataDir(options.dataDir, config, {
    onNotice: notice,
    onProgress: progress,
  });
  const bridge = { config, configFile: options.config, store, dataDir: options.dataDir, isRunning };
  let functions: Promise<Functions> | undefined;
  const loaded = (): Promise<Functions> => (functions ??= loadFunctions(bridge, options.secrets));
  try {
    return await work({
      ...bridge,
      poller: async (request) => (await loaded()).poller(request),
      delivery: async (request) => (await loaded()).delivery(request),
    });
  } finally {
    await close();
  }
}

/** Most commands call neither function, and start sooner without them. */
async function loadFunctions({ config, store }: Bridge, secretsFile: string): Promise<Functions> {
  const { localFunctions } = await import("../../infra/local/functions.ts");
  const { secretsFromFile } = await import("../../shared/config/secrets-file.ts");
  const secrets = secretsFromFile(secretsFile);
  return localFunctions({ config, store, secrets, log: SILENT, publishMetrics: () => undefined });
}

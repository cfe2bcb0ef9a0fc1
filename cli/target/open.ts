import { isDataDir, openDataDir } from "../../infra/local/data-dir/open.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { readConfigFile } from "../../shared/config/schema.ts";
import { secretsFromFile } from "../../shared/config/secrets-file.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { GlobalOptions } from "../options/global.ts";
import { notice, progress, SILENT } from "../terminal/output.ts";
import type { Target } from "./target.ts";

/** A folder without a bridge's data is taken for a typing error, unless the command is one that may come `beforeFirstRun`. */
export async function withTarget<T>(
  options: GlobalOptions,
  work: (target: Target) => Promise<T>,
  beforeFirstRun = false,
): Promise<T> {
  const config = readConfigFile(options.config);
  if (options.dataDir === undefined) {
    const { findDeployed } = await import("./deployed-functions.ts");
    return work(await findDeployed(config));
  }
  if (!beforeFirstRun && !isDataDir(options.dataDir)) {
    throw new BridgeError("usage", `${options.dataDir} is not a bridge's data directory. "epp-bridge run" makes one.`);
  }
  const { store, isRunning, close } = await openDataDir(options.dataDir, config, {
    onNotice: notice,
    onProgress: progress,
  });
  try {
    const runtime = {
      config,
      store,
      secrets: secretsFromFile(options.secrets),
      log: SILENT,
      publishMetrics: () => undefined,
    };
    return await work({ config, store, dataDir: options.dataDir, isRunning, ...localFunctions(runtime) });
  } finally {
    await close();
  }
}

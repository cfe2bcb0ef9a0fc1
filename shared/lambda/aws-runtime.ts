import { readFileSync } from "node:fs";
import { Logger } from "@aws-lambda-powertools/logger";
import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { Config } from "../config/schema.ts";
import { awsStore, SDK_TIMEOUTS } from "../store/aws/store.ts";
import { cloudWatchMetrics } from "./cloudwatch.ts";
import { BUNDLED_CONFIG_FILE, storeAddress } from "./environment.ts";
import type { Runtime } from "./runtime.ts";
import { secretsFromAws } from "./secrets-manager.ts";

/** The runtime inside Lambda, for the bundle at `bundleUrl`. */
export function awsRuntime(bundleUrl: string): Runtime & { log: Logger } {
  // Synthesis has validated it and filled in its defaults, with the schema of this same release.
  const config = JSON.parse(readFileSync(new URL(BUNDLED_CONFIG_FILE, bundleUrl), "utf8")) as Config;
  return {
    config,
    store: awsStore(storeAddress(config, process.env)),
    secrets: secretsFromAws(new SecretsManagerClient(SDK_TIMEOUTS), config.name),
    log: new Logger({ serviceName: config.name }),
    ...cloudWatchMetrics(config.name),
  };
}

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDataDir } from "../../infra/local/data-dir/open.ts";
import type { Certificates } from "../../infra/local/practice/certificates.ts";
import type { Config } from "../../shared/config/schema.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { SILENT } from "../terminal/output.ts";

interface PracticeSecrets {
  clientId: string;
  password: string;
  certificates: Certificates;
  signingSecret: string;
}

/** A bridge on a temporary data directory, which `close` removes. All its accounts and endpoints share the secrets. */
export async function practiceRuntime(
  config: Config,
  { certificates, signingSecret, ...login }: PracticeSecrets,
  stopping: AbortSignal,
): Promise<{ runtime: Runtime; close(): Promise<void> }> {
  const secrets = {
    account: { ...login, ...certificates.client, ca: certificates.ca.cert },
    endpoint: { signingSecrets: [signingSecret] },
  };
  const folder = mkdtempSync(join(tmpdir(), "epp-bridge-demo-"));
  const { store, close } = await openDataDir(folder, config);
  return {
    runtime: {
      config,
      store,
      stopping,
      secrets: async (kind) => secrets[kind],
      log: SILENT,
      publishMetrics: () => undefined,
    },
    close: () => close().finally(() => rmSync(folder, { recursive: true })),
  };
}

// The demo's three parties, all on 127.0.0.1: a registry, the bridge and a receiver.
import { runBridge } from "../../infra/local/bridge.ts";
import { makeCertificates } from "../../infra/local/practice/certificates.ts";
import { PracticeRegistry, servePractice } from "../../infra/local/practice/registry.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import type { Bridge } from "../target/target.ts";
import { type DemoReceiver, type OnWebhook, startReceiver } from "./receiver.ts";
import { practiceRuntime } from "./runtime.ts";

export interface Stage extends Bridge {
  registry: PracticeRegistry;
  registryPort: number;
  receiver: DemoReceiver;
  /** Runs the bridge until the registry's queue is empty and everything is delivered. */
  runUntilIdle(): Promise<void>;
}

export async function withStage(
  stopping: AbortSignal,
  onWebhook: OnWebhook,
  play: (stage: Stage) => Promise<void>,
): Promise<void> {
  const certificates = await makeCertificates();
  const registry = new PracticeRegistry();
  const signingSecret = newSigningSecret();
  const server = await servePractice(registry, certificates);
  const receiver = await startReceiver(signingSecret, onWebhook);
  const config = parseConfig({
    accounts: { practice: { host: "127.0.0.1", port: server.port, lookUp: ["domain.renewed"] } },
    endpoints: {
      receiver: {
        url: `http://127.0.0.1:${receiver.port}/`,
        retry: { windowSeconds: 30, minDelaySeconds: 1, maxDelaySeconds: 2 },
      },
    },
  });
  const secrets = { ...registry.credentials, certificates, signingSecret };
  const { runtime, close } = await practiceRuntime(config, secrets, stopping);
  try {
    const runUntilIdle = async (): Promise<void> => {
      const undrained = await runBridge(runtime, true);
      stopping.throwIfAborted();
      if (undrained.length > 0) throw new Error("The bridge could not drain the practice registry.");
    };
    await play({ config, store: runtime.store, registry, registryPort: server.port, receiver, runUntilIdle });
  } finally {
    await Promise.all([close(), server.close(), receiver.close()]);
  }
}

// `demo --console`: three practice registries, the bridge and four receivers, with a month behind them.
import { randomInt } from "node:crypto";
import { runBridge } from "../../../infra/local/bridge.ts";
import { makeCertificates } from "../../../infra/local/practice/certificates.ts";
import { PracticeRegistry, servePractice } from "../../../infra/local/practice/registry.ts";
import { type EppBridgeConfig, parseConfig } from "../../../shared/config/schema.ts";
import { readState } from "../../../shared/store/state.ts";
import { pause } from "../../../shared/system/async.ts";
import { newSigningSecret } from "../../../shared/webhook/sign.ts";
import type { Bridge } from "../../target/target.ts";
import { practiceRuntime } from "../runtime.ts";
import { REGISTRAR } from "./messages.ts";
import { fillPast } from "./past.ts";
import { ENDPOINTS, startReceivers } from "./receivers.ts";
import { ACCOUNTS, storyAt } from "./traffic.ts";

const CREDENTIALS = { clientId: REGISTRAR, password: "practice-only" };

export async function withMonth(interrupted: AbortSignal, show: (bridge: Bridge) => Promise<void>): Promise<void> {
  const ended = new AbortController();
  const stopping = AbortSignal.any([interrupted, ended.signal]);
  const certificates = await makeCertificates();
  const signingSecret = newSigningSecret();
  const receivers = await startReceivers(signingSecret);
  const listeners = [receivers];
  const registries = new Map<string, PracticeRegistry>();
  const settings: EppBridgeConfig = { name: REGISTRAR, accounts: {}, endpoints: {} };
  for (const name of ACCOUNTS) {
    const registry = Object.assign(new PracticeRegistry(), { credentials: CREDENTIALS });
    const server = await servePractice(registry, certificates);
    registries.set(name, registry);
    listeners.push(server);
    settings.accounts[name] = { host: "127.0.0.1", port: server.port, pollIntervalSeconds: 3 };
  }
  for (const [name, endpoint] of Object.entries(ENDPOINTS)) {
    settings.endpoints[name] = { ...endpoint, url: `http://127.0.0.1:${receivers.port}/${name}` };
  }
  const config = parseConfig(settings);
  const { runtime, close } = await practiceRuntime(config, { ...CREDENTIALS, certificates, signingSecret }, stopping);
  let running: Promise<unknown> | undefined;
  try {
    await fillPast(runtime);
    running = Promise.all([runBridge(runtime, false), trickle(registries, stopping)]);
    // Or the first view would warn of accounts that have not been polled.
    for (const name of ACCOUNTS) {
      while (!stopping.aborted && !(await readState(runtime.store, name, "poll")).firstRunAt) await pause(20, stopping);
    }
    if (!stopping.aborted) await show({ config, store: runtime.store, isRunning: () => true });
  } finally {
    ended.abort();
    await running;
    await Promise.all([close(), ...listeners.map((listener) => listener.close())]);
  }
}

async function trickle(registries: Map<string, PracticeRegistry>, stopping: AbortSignal): Promise<void> {
  while (!stopping.aborted) {
    const now = Date.now();
    for (const { account, at, text, payload } of storyAt(now)) {
      if (at < now + 1000) registries.get(account)?.add(text, payload);
    }
    await pause(randomInt(8000, 25_000), stopping);
  }
}

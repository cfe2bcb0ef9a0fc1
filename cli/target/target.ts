import type { Functions } from "../../infra/local/functions.ts";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { Store } from "../../shared/store/store.ts";

/** What a bridge has stored, and how it is set up. */
export interface Bridge {
  config: Config;
  store: Store;
  /** As it was typed, for a local bridge. */
  dataDir?: string;
  /** Where `config` was read from. A command that runs for long finds later changes there. */
  configFile?: string;
  /** What a deployed bridge was given. */
  deployedConfig?(): Promise<Config>;
  /** Only a local bridge can tell whether it is running. */
  isRunning?(): boolean;
}

/** The bridge that a command acts on: the one in --data-dir, or the deployed stack. */
export interface Target extends Bridge, Functions {}

/** A command for this bridge, in quotes, as advice gives it. Without --data-dir it would go to the deployed one. */
export function commandFor({ dataDir }: Pick<Bridge, "dataDir">, words: string): string {
  if (dataDir === undefined) return `"epp-bridge ${words}"`;
  const folder = /^[\w./:\\-]+$/.test(dataDir) ? dataDir : `'${dataDir.replaceAll("'", "'\\''")}'`;
  return `"epp-bridge ${words} --data-dir ${folder}"`;
}

/** How long work is stopped, and how it tells the person who waits for it. */
export interface Work {
  stopping: AbortSignal;
  /** How far it has come, with the numbers where the total is known. Each text replaces the one before. */
  onProgress(text: string, share?: { done: number; total: number }): void;
  onNotice(text: string): void;
}

// These errors stand apart from the code that throws them, so that a local command need not load the SDK to know them.

export class NotDeployed extends BridgeError {
  constructor(bridge: string, region: string) {
    const advice =
      'Check AWS_REGION and AWS_PROFILE, or pass --data-dir for a local one. Only if it is deployed nowhere yet, run "cdk deploy".';
    super("storage", `No bridge named ${bridge} is deployed in ${region}. ${advice}`);
  }
}

/** The function did nothing with the request. After any other error of an invocation, it may have. */
export class NotInvoked extends BridgeError {
  constructor(message: string) {
    super("storage", message);
  }
}

export class NoMfaCode extends BridgeError {
  constructor() {
    super("usage", "The AWS profile needs an MFA code of six digits, typed or on stdin.");
  }
}

// On a Node that won't do, the command runs itself under the npm package node@24.
import { execFileSync, execSync, fork } from "node:child_process";
import { createRequire } from "node:module";
import { constants, tmpdir } from "node:os";
import { WHAT_TO_INSTALL } from "../shared/store/sqlite/version.ts";

type FaultOf = (versions: NodeJS.ProcessVersions) => string | undefined;

const DESCRIBE_ITSELF = "JSON.stringify([process.execPath, process.versions])";

export function relaunch(faultOf: FaultOf): void {
  console.error(`${faultOf(process.versions)}, so it runs under npm's node@24.`);
  const execPath = pathIfFit(askInstalledNode, faultOf) ?? pathIfFit(askFetchedNode, faultOf);
  if (!execPath) {
    console.error(`epp-bridge: Could not get node@24 from npm. ${WHAT_TO_INSTALL}`);
    process.exit(1);
  }
  const [, script = "", ...args] = process.argv;
  const child = fork(script, args, { execPath, execArgv: [], env: { ...process.env, EPP_BRIDGE_RELAUNCHED: "1" } });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("exit", (status, signal) => process.exit(status ?? 128 + (signal ? constants.signals[signal] : 0)));
}

function pathIfFit(ask: () => string, faultOf: FaultOf): string | undefined {
  try {
    const [path, versions] = JSON.parse(ask()) as [string, NodeJS.ProcessVersions];
    return faultOf(versions) ? undefined : path;
  } catch {
    return undefined;
  }
}

function askInstalledNode(): string {
  const path = createRequire(import.meta.url).resolve(`node/bin/node${process.platform === "win32" ? ".exe" : ""}`);
  return execFileSync(path, ["-p", DESCRIBE_ITSELF], { encoding: "utf8" });
}

function askFetchedNode(): string {
  // With a bare "24", npx would take an older one from its cache.
  const command = `npx --yes --prefer-offline "--package=node@^24.15" -- node -p "${DESCRIBE_ITSELF}"`;
  return execSync(command, { cwd: tmpdir(), encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
}

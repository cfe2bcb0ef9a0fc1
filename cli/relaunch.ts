// On a Node that is too old, the command runs itself under the npm package node@24.
import { execFileSync, execSync, fork } from "node:child_process";
import { createRequire } from "node:module";
import { constants, tmpdir } from "node:os";

const RELAUNCHED = "EPP_BRIDGE_RELAUNCHED";
const PRINT_PATH_IF_RECENT = "parseInt(process.versions.node) < 24 ? '' : process.execPath";

export function relaunch(): void {
  console.error(`epp-bridge needs Node 24 and this is ${process.version}, so it runs under npm's node@24.`);
  const execPath = installedNode() || fetchedNode();
  if (!execPath) {
    console.error("epp-bridge: Could not get node@24 from npm. Install Node 24 or later.");
    process.exit(1);
  }
  const [, script = "", ...args] = process.argv;
  const child = fork(script, args, { execPath, execArgv: [], env: { ...process.env, [RELAUNCHED]: "1" } });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("exit", (status, signal) => process.exit(status ?? 128 + (signal ? constants.signals[signal] : 0)));
}

/** A launcher that is killed outright must not leave a bridge running unseen. */
export function stayTiedToLauncher(): void {
  if (!process.env[RELAUNCHED] || !process.channel) return;
  process.on("disconnect", () => process.exit(1));
  process.channel.unref();
}

function installedNode(): string {
  try {
    const path = createRequire(import.meta.url).resolve(`node/bin/node${process.platform === "win32" ? ".exe" : ""}`);
    return execFileSync(path, ["-p", PRINT_PATH_IF_RECENT], { encoding: "utf8" }).trim();
  } catch {
    return "";
  }
}

function fetchedNode(): string {
  try {
    const command = `npx --yes --prefer-offline --package=node@24 -- node -p "${PRINT_PATH_IF_RECENT}"`;
    return execSync(command, { cwd: tmpdir(), encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] }).trim();
  } catch {
    return "";
  }
}

// Debian's tinyproxy and microsocks on loopback. They connect onwards from PROXY_ADDRESS, so a server can tell.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const PROXIES = ["tinyproxy", "microsocks"];
export const PROXY_ADDRESS = "127.0.0.77";
/** For a proxy with `credentials: true`. tinyproxy's configuration takes no other characters. */
export const PROXY_PASSWORD = "proxy-pw.4711";

/** Says so if it is not. */
export function isInstalled(program) {
  const found = spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
  if (!found) console.warn(`${program} is not installed, so its tests are skipped.`);
  return found;
}

/** `settings` are further lines for tinyproxy. Gives the `url` for a secret's `proxy`. */
export async function startProxy(program, { credentials = false, settings = [] } = {}) {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "proxy-"));
  const file = join(folder, "tinyproxy.conf");
  const login = credentials ? [`BasicAuth bridge ${PROXY_PASSWORD}`] : [];
  const lines = [`Port ${port}`, "Listen 127.0.0.1", `Bind ${PROXY_ADDRESS}`, "Timeout 600", ...login, ...settings];
  writeFileSync(file, `${lines.join("\n")}\n`);
  const socks = ["-i", "127.0.0.1", "-p", String(port), "-b", PROXY_ADDRESS];
  if (credentials) socks.push("-u", "bridge", "-P", PROXY_PASSWORD);
  const child = spawn(program, program === "tinyproxy" ? ["-d", "-c", file] : socks, { stdio: "ignore" });
  const exited = once(child, "exit");
  while (!(await isListening(port))) {
    if (child.exitCode !== null) throw new Error(`${program} ended with status ${child.exitCode}`);
    await sleep(20);
  }
  const scheme = program === "tinyproxy" ? "http" : "socks5";
  return {
    port,
    url: `${scheme}://${credentials ? `bridge:${PROXY_PASSWORD}@` : ""}127.0.0.1:${port}`,
    async stop() {
      child.kill("SIGKILL");
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function isListening(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

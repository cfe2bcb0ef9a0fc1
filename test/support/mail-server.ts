// Debian's aiosmtpd, as mail-server.py sets it up.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { makeFolder } from "./cli.ts";
import { certificates } from "./registry.ts";

const PYTHON = "/usr/bin/python3";
const [USER, PASSWORD] = ["bridge@login.example", "p@ss/w:rd 4711"];

export const hasMailServer = spawnSync(PYTHON, ["-c", "import aiosmtpd"]).status === 0;
if (!hasMailServer) console.warn("python3-aiosmtpd is not installed, so its tests are skipped.");

/** Gives the `mails` so far, and an endpoint's secret for each way in: `plain`, `starttls` and `smtps`. */
export async function startMailServer() {
  using folder = makeFolder();
  folder.write("server.pem", `${certificates.server.cert}\n${certificates.server.key}`);
  const args = [join(import.meta.dirname, "mail-server.py"), join(folder.path, "server.pem"), USER, PASSWORD];
  const child = spawn(PYTHON, args, { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout);
  const ports = JSON.parse((await once(lines, "line"))[0]);
  const mails = [];
  lines.on("line", (line) => mails.push(JSON.parse(line)));
  const login = `${encodeURIComponent(USER)}:${encodeURIComponent(PASSWORD)}`;
  const ca = certificates.ca.cert;
  return {
    mails,
    plain: { url: `smtp://127.0.0.1:${ports.plain}` },
    starttls: { url: `smtp://${login}@127.0.0.1:${ports.starttls}`, ca },
    smtps: { url: `smtps://${login}@localhost:${ports.smtps}`, ca },
    [Symbol.asyncDispose]: async () => void child.kill(),
  };
}

// `npm run test:container [-- BASE]`: builds the Dockerfile with buildah, and runs the Compose example's two services
// from the image. It needs root. Without BASE, such as node:24-slim, it makes a base with mmdebstrap.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packagePath } from "../../shared/system/files.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { makeFolder } from "../support/cli.ts";
import { startRegistry } from "../support/registry.ts";
import { buildBase } from "./base.ts";

const [givenBase] = process.argv.slice(2);
const missing = ["buildah", ...(givenBase ? [] : ["mmdebstrap"])].filter(
  (name) => spawnSync(name, ["--version"]).error,
);
if (missing.length > 0 || process.getuid() !== 0) {
  console.log(`The image was not built: that needs ${missing.join(" and ") || "root"}.`);
  process.exit();
}

using folder = makeFolder();
const at = (name) => join(folder.path, name);
const STORAGE = ["--root", at("storage"), "--runroot", at("run"), "--storage-driver", "vfs"];
const env = { ...process.env, BUILDAH_ISOLATION: "chroot" };
const buildah = (...args) => execFileSync("buildah", [...STORAGE, ...args], { env, encoding: "utf8" }).trim();
const step = (title) => console.log(`\n${title}`);

async function until(what, isTrue) {
  for (const end = Date.now() + 90_000; !(await isTrue()); await sleep(100)) assert(Date.now() < end, `No ${what}.`);
}

step("1. The image is built.");
if (!givenBase) buildBase(buildah, folder.path, "base");
const base = `BASE=${givenBase ?? "localhost/base"}`;
// Only Docker's format keeps a health check.
buildah("build", "--quiet", "--format", "docker", "--build-arg", base, "--tag", "bridge", packagePath());
const image = JSON.parse(buildah("inspect", "--type", "image", "bridge")).Docker.config;
assert.deepEqual([image.User, Object.keys(image.Volumes)], ["1000:1000", ["/var/lib/epp-bridge"]]);

await using server = await startRegistry();
const example = (name) => JSON.parse(readFileSync(packagePath("docs/examples/compose/config", name), "utf8"));
const [config, secrets] = [example("epp-bridge.json"), example("epp-bridge.secrets.json")];
const { password, ...login } = server.secret;
Object.assign(config.accounts.registry, server.account, { pollIntervalSeconds: 10 });
Object.assign(secrets.accounts.registry, login);
for (const name of ["config", "secrets"]) mkdirSync(at(name));
folder.write("config/epp-bridge.json", config);
folder.write("config/epp-bridge.secrets.json", secrets);
folder.write("secrets/epp_password", `${password}\n`);

// buildah gives it the volume that the image declares, and keeps that from one run to the next.
const container = buildah("from", "--add-host", "app:127.0.0.1", "bridge");
const options = [
  ...[
    `${at("config")}:/etc/epp-bridge:ro`,
    `${at("secrets")}:/run/secrets:ro`,
    `${packagePath("docs/examples/light-receiver.mjs")}:/opt/epp-bridge/receiver.mjs:ro`,
  ].flatMap((volume) => ["--volume", volume]),
  ...[`WEBHOOK_SECRET=${newSigningSecret()}`, "PORT=8000"].flatMap((variable) => ["--env", variable]),
];

/** buildah's chroot isolation has no PID namespace, so `unshare` makes the command PID 1, as the image's user. */
function start(...command) {
  const [uid, gid] = image.User.split(":");
  const asInit = ["unshare", "--pid", "--kill-child", "--setuid", uid, "--setgid", gid];
  const privileged = ["--user", "0", "--cap-add", "CAP_SYS_ADMIN"];
  const child = spawn("buildah", [...STORAGE, "run", ...options, ...privileged, container, ...asInit, ...command], {
    env,
  });
  const run = { output: "", done: once(child, "close").then(([status]) => ({ status, output: run.output })) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (run.output += text));
  run.signal = (name) => child.exitCode === null && process.kill(innermost(child.pid), name);
  return Object.assign(run, {
    async [Symbol.asyncDispose]() {
      console.log(run.output.replace(/^(?=.)/gm, "   ").trimEnd());
      run.signal("SIGKILL");
      await run.done;
    },
  });
}

function innermost(pid) {
  const childrenOf = (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, "utf8").match(/\d+/g) ?? [];
  const [child] = readdirSync(`/proc/${pid}/task`).flatMap(childrenOf);
  return child ? innermost(Number(child)) : pid;
}

// The container shares this machine's network, so it listens on loopback alone.
const startBridge = () => start(...image.Entrypoint, ...image.Cmd.map((word) => word.replace("0.0.0.0", "127.0.0.1")));
const isAlive = async () => (await start(...image.Healthcheck.Test.slice(1)).done).status === 0;
const command = (line) => start("epp-bridge", ...line.split(" "), "--data-dir", "/var/lib/epp-bridge/data").done;

step("2. With its receiver down, the bridge takes a message, wants attention and is alive. SIGTERM stops it cleanly.");
{
  assert.equal(await isAlive(), false, "The health check passes without a bridge.");
  server.registry.add("kept in the volume");
  await using bridge = startBridge();
  await until("ack", () => server.count("ack") === 1);
  await until("503 from /healthz", async () => (await fetch("http://127.0.0.1:9700/healthz")).status === 503);
  assert(await isAlive(), "The health check would restart a bridge whose receiver is down.");
  bridge.signal("SIGTERM");
  assert.equal((await bridge.done).status, 0);
  assert.equal(server.count("logout"), server.count("login"));
  assert.deepEqual(
    readdirSync(join(buildah("mount", container), "var/lib/epp-bridge")),
    [],
    "Data is outside the volume.",
  );
}

step("3. Started again on its volume, it delivers to http://app:8000.");
{
  await using app = start("node", "/opt/epp-bridge/receiver.mjs");
  await until("receiver", () => app.output.includes("Listening"));
  await using _bridge = startBridge();
  await until("verified webhook", () => app.output.includes("Verified evt_"));
  await until("delivery in history", async () => (await command("events list")).output.includes("delivered"));
}

step("4. Neither a mounted password nor a read-only secrets file is rotated.");
const connections = server.connections;
assert.match((await command("secrets rotate --account registry --yes")).output, /comes from the file \/run\/secrets/);
folder.write("config/epp-bridge.secrets.json", { ...secrets, accounts: { registry: server.secret } });
assert.match((await command("secrets rotate --account registry --yes")).output, /Nothing was sent.*can't be rewritten/);
assert.equal(server.connections, connections);
step("The image works.");

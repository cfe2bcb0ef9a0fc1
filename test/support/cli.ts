// The real command in a folder of its own, with a registry and a receiver to talk to.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../shared/system/files.ts";
import { startReceiver } from "./receiver.ts";
import { startRegistry } from "./registry.ts";
import { QUICK_RETRY } from "./world.ts";

/** No AWS setting of this machine gets through, and no call can leave it. */
export const CLOSED_ENVIRONMENT = {
  PATH: process.env.PATH,
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: "/dev/null",
  AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
  CDK_DISABLE_CLI_TELEMETRY: "true",
};

export function makeFolder() {
  const path = mkdtempSync(join(tmpdir(), "epp-bridge-test-"));
  const children = new Set();
  const folder = {
    path,
    env: {},
    write: (name, content) =>
      writeFileSync(join(path, name), content.constructor === Object ? JSON.stringify(content) : content),
    read: (name) => readFileSync(join(path, name), "utf8"),
    /** Gives the process, with its output so far and `done`. With `input: null`, stdin stays open. */
    start(args, { input = "", wrapper = [] } = {}) {
      const env = { ...CLOSED_ENVIRONMENT, ...folder.env };
      const [program, ...rest] = [...wrapper, process.execPath, packagePath("dist/cli/main.js"), ...args];
      const child = spawn(program, rest, { cwd: path, env });
      children.add(child);
      const run = {
        child,
        stdout: "",
        stderr: "",
        rows: () =>
          run.stdout
            .split("\n")
            .filter(Boolean)
            .map((line) => JSON.parse(line)),
      };
      for (const stream of ["stdout", "stderr"])
        child[stream].setEncoding("utf8").on("data", (text) => (run[stream] += text));
      child.stdin.on("error", () => undefined);
      if (input !== null) child.stdin.end(input);
      run.done = once(child, "close").then(([status]) => Object.assign(run, { status }));
      return run;
    },
    run: (...args) => folder.start(args).done,
    [Symbol.dispose]() {
      for (const child of children) child.kill("SIGKILL");
      rmSync(path, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  return folder;
}

export async function startProject({ account = {}, endpoint = {} } = {}) {
  const stack = new AsyncDisposableStack();
  const server = stack.use(await startRegistry());
  const receiver = stack.use(await startReceiver());
  const folder = stack.use(makeFolder());
  const config = {
    accounts: { main: { ...server.account, ...account } },
    endpoints: { app: { url: receiver.url, retry: QUICK_RETRY, ...endpoint } },
  };
  const secrets = { accounts: { main: { ...server.secret } }, endpoints: { app: { ...receiver.secret } } };
  function save() {
    folder.write("epp-bridge.json", config);
    folder.write("epp-bridge.secrets.json", secrets);
  }
  save();
  const local = (...args) => folder.run(...args, "--data-dir", "data");
  return Object.assign(folder, {
    server,
    registry: server.registry,
    receiver,
    config,
    secrets,
    save,
    local,
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  });
}

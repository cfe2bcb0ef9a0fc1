// The package as a user gets it, under the Node that started npm. Installs from the configured npm registry.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { packagePath } from "../../shared/system/files.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { hasBrowser, openPage } from "../console/browser.ts";
import { clientOf } from "../console/console.ts";
import { makeFolder } from "../support/cli.ts";

const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local_prefix|command)|NODE$|VITEST)/.test(name),
);
const env = { ...Object.fromEntries(inherited), PATH };
const sh = (cwd, script) => promisify(execFile)("sh", ["-ec", script], { cwd, env });

/** A git repository with the working tree's files, and nothing installed or built. */
async function freshClone() {
  const folder = makeFolder();
  const { stdout } = await sh(packagePath(), "git ls-files -z --cached --others --exclude-standard");
  for (const file of stdout.split("\0"))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(folder.path, file));
  await sh(
    folder.path,
    "git init -q; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm test",
  );
  return folder;
}

const APP = `
  import { App, Stack } from "aws-cdk-lib";
  import { EppBridge } from "epp-webhook-bridge/cdk";
  const app = new App({ outdir: "cdk.out" });
  new EppBridge(new Stack(app, "Own"), "Bridge", { config: "epp-bridge.json" });
  app.synth();`;

const RECEIVER = `
  import { type EppEvent, verifyWebhook } from "epp-webhook-bridge";
  const event: EppEvent = verifyWebhook("", {}, "");
  // @ts-expect-error: the list of types is closed
  event.type === "domain.nonsense";`;

/** Preact is not installed, so the page must be whole in the package. */
async function tryConsole(user) {
  expect(existsSync(join(user.path, "node_modules/preact"))).toBe(false);
  const args = ["demo", "--console", "--no-open", "--json"];
  const demo = spawn(join(user.path, "node_modules/.bin/epp-bridge"), args, { cwd: user.path, env });
  onTestFinished(() => void demo.kill());
  const { url } = JSON.parse((await once(demo.stdout, "data"))[0]);
  const { origin, api } = clientOf(url);
  expect((await api("/overview")).place.kind).toBe("demo");
  expect((await fetch(`${origin}/main.js`)).status).toBe(200);
  if (hasBrowser) {
    const page = await openPage(url);
    await page.button("Runbook").first().click();
    await page.sees("dlq redrive");
  }
  demo.kill();
  expect(await once(demo, "exit")).toEqual([0, null]);
}

async function tryInstalled(source) {
  using user = makeFolder();
  user.write("package.json", { private: true, type: "module" });
  await sh(user.path, `npm install --prefer-offline '${source}'`);
  expect(existsSync(join(user.path, "node_modules/aws-cdk-lib"))).toBe(false);

  const isOld = Number.parseInt((await sh(user.path, "node -p process.versions.node")).stdout, 10) < 24;
  const demo = await sh(user.path, "npx epp-bridge demo");
  expect(demo.stdout).toContain("6 webhooks delivered");
  expect(demo.stderr).toMatch(isOld ? /^epp-bridge needs Node 24.*\n$/ : /^$/);
  await expect(sh(user.path, "npx epp-bridge status")).rejects.toMatchObject({ code: 2 });

  await tryConsole(user);

  user.write("app.js", APP);
  const { "aws-cdk-lib": cdk, constructs } = manifest.peerDependencies;
  await sh(
    user.path,
    `npx epp-bridge init; npm install --prefer-offline 'aws-cdk-lib@${cdk}' 'constructs@${constructs}'; node app.js`,
  );
  expect(user.read("cdk.out/Own.template.json")).toContain("epp-bridge-poller");
  expect(JSON.parse(user.read(JSON.parse(user.read("epp-bridge.json")).$schema))).toHaveProperty("properties.accounts");

  user.write("types.ts", APP + RECEIVER);
  await sh(
    user.path,
    `'${packagePath("node_modules/.bin/tsc")}' --noEmit --strict --module nodenext --lib esnext,dom types.ts`,
  );
}

test("on a fresh clone, npm start runs the demo, and npm pack gives a package that works", async () => {
  using clone = await freshClone();
  expect((await sh(clone.path, "npm start")).stdout).toContain("6 webhooks delivered");
  await sh(clone.path, "npm pack");
  await tryInstalled(join(clone.path, `${manifest.name}-${manifest.version}.tgz`));
});

test("the package works when installed from a git URL", async () => {
  using clone = await freshClone();
  await tryInstalled(`git+file://${clone.path}`);
});

test("the manual's light receiver has our types, and runs with standardwebhooks alone", async () => {
  using user = makeFolder();
  user.write("package.json", { private: true, type: "module" });
  await sh(packagePath(), `npm pack --ignore-scripts --pack-destination '${user.path}'`);
  await sh(user.path, "npm install --prefer-offline standardwebhooks");
  await sh(user.path, "npm install --prefer-offline --save-dev ./*.tgz @types/node@24");
  // The manual says that the main entry works on a Node older than `engines`.
  await sh(user.path, `node --input-type=module -e 'import { verifyWebhook } from "epp-webhook-bridge"'`);

  user.write("snippet.ts", /```ts\n(.*?)```/s.exec(readFileSync(packagePath("docs/receiving.md"), "utf8"))[1]);
  user.write("receiver.mjs", user.read(`node_modules/${manifest.name}/docs/examples/light-receiver.mjs`));
  const check = "--noEmit --strict --allowJs --checkJs --module nodenext --types node";
  await sh(user.path, `'${packagePath("node_modules/.bin/tsc")}' ${check} snippet.ts receiver.mjs`);

  await sh(user.path, "rm -r node_modules; npm install --prefer-offline --omit=dev");
  const modules = join(user.path, "node_modules");
  const installed = readdirSync(modules, { recursive: true }).filter((path) =>
    /^(@[^/]+\/)?[^/]+\/package.json$/.test(path),
  );
  expect(installed).toEqual(["standardwebhooks/package.json"]);

  const secret = newSigningSecret();
  const receiver = spawn("node", ["receiver.mjs"], {
    cwd: user.path,
    env: { ...env, WEBHOOK_SECRET: secret, PORT: "0" },
  });
  onTestFinished(() => void receiver.kill());
  let output = "";
  receiver.stdout.on("data", (text) => (output += text));
  await expect.poll(() => output).toContain("Listening");
  const url = /http:\S+/.exec(output)[0];
  const run = await user.run("trigger", "domain.transfer.requested", "--url", url, "--signing-secret", secret);
  expect(run.status).toBe(0);
  await expect.poll(() => output).toContain("other-registrar asks for harbour.example");
});

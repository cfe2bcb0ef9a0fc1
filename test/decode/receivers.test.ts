import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { build } from "esbuild";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { verifyWebhook, WebhookVerificationError } from "../../shared/index.ts";
import { decode, fixture, poll } from "./frames.ts";

const [SECRET, OTHER_SECRET] = ["a", "b"].map((letter) => `whsec_${btoa(letter.repeat(32))}`);
const TRANSFER = decode(fixture("standard.domain.transfer.requested"));

function signed(event, secrets = [OTHER_SECRET, SECRET], at = new Date()) {
  const body = JSON.stringify(event);
  const headers = {
    "Webhook-Id": event.id,
    "Webhook-Timestamp": String(Math.floor(at.getTime() / 1000)),
    "Webhook-Signature": secrets.map((secret) => new Webhook(secret).sign(event.id, at, body)).join(" "),
  };
  return { body, headers };
}

test("verifyWebhook takes text or bytes, and any kind of headers", () => {
  const event = decode(poll({ msg: "Grüße" }));
  const { body, headers } = signed(event);
  const bytes = new TextEncoder().encode(body);
  const lists = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), [value]]));
  expect(verifyWebhook(body, headers, SECRET)).toEqual(event);
  expect(verifyWebhook(bytes, new Headers(headers), SECRET)).toEqual(event);
  expect(verifyWebhook(bytes.buffer, { ...lists, other: undefined }, SECRET)).toEqual(event);
});

test("verifyWebhook refuses a changed body and missing headers, and explains a parsed body", () => {
  const { body, headers } = signed(TRANSFER);
  expect(() => verifyWebhook(`${body} `, headers, SECRET)).toThrow(WebhookVerificationError);
  expect(() => verifyWebhook(body, {}, SECRET)).toThrow(WebhookVerificationError);
  expect(() => verifyWebhook(TRANSFER, headers, SECRET)).toThrow("raw request body");
});

test.each([
  ["shared/index.ts", ["standardwebhooks"]],
  ["shared/decode/decode.ts", ["saxes", "tldts"]],
])("%s loads no package but %j", async (entry, packages) => {
  const options = { entryPoints: [entry], bundle: true, write: false, metafile: true };
  const { metafile } = await build({ ...options, packages: "external", platform: "node", format: "esm" });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  expect([...new Set(imports)].filter((path) => !path.startsWith("node:"))).toEqual(packages);
});

test.for([
  [process.execPath, "--conditions=source", "docs/examples/receiver.ts"],
  ["python3", "-B", "docs/examples/receiver.py"],
])(
  "%#: the example receiver verifies, and handles each event once across a restart",
  async ([command, ...args], { skip }) => {
    skip(Boolean(spawnSync(command, ["--version"]).error), `${command} is not installed`);
    const folder = mkdtempSync(join(tmpdir(), "receiver-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const env = { ...process.env, WEBHOOK_SECRET: SECRET, PORT: "0", DATABASE: join(folder, "events.db") };

    async function run(requests) {
      const receiver = spawn(command, args, { env, stdio: ["ignore", "pipe", "ignore"] });
      onTestFinished(() => void receiver.kill());
      const lines = createInterface(receiver.stdout);
      const url = /http:\S+/.exec((await once(lines, "line"))[0])[0];
      const [statuses, handled] = [[], []];
      lines.on("line", (line) => handled.push(line));
      for (const request of requests) statuses.push((await fetch(url, { method: "POST", ...request })).status);
      receiver.kill();
      await once(lines, "close");
      return { statuses, handled };
    }

    const refused = [signed(TRANSFER, [OTHER_SECRET]), signed(TRANSFER, [SECRET], new Date(0)), { body: "{}" }];
    expect(await run([...refused, signed(TRANSFER), signed(TRANSFER), signed(decode(poll({ msg: "é" })))])).toEqual({
      statuses: [401, 401, 401, 204, 204, 204],
      handled: ["registrar-b asks for harbour.example", "registry.message: é"],
    });
    expect(await run([signed(TRANSFER)])).toEqual({ statuses: [204], handled: [] });
  },
);

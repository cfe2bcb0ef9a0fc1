import { fork } from "node:child_process";
import { once } from "node:events";
import { openSync } from "node:fs";
import { createServer } from "node:http";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { change } from "../support/payloads.ts";
import { startWorld } from "../support/world.ts";
import { stageBundles } from "./bundles.ts";
import { inTurns, report } from "./report.ts";

/** The shipped bundle, with its logs and metrics going to a file, against a receiver in another process. */
export async function delivery() {
  await using world = await startWorld();
  world.registry.add("The registry has locked this domain.", change("a.example", "after", "serverHold"));
  await world.poll();
  const [{ body }] = await world.take();
  // AWS answers at once here, so what it adds is the SDK's work alone.
  const SecretString = JSON.stringify({ signingSecrets: [newSigningSecret()] });
  const aws = await listenOnLoopback(
    createServer((request, response) => {
      const target = request.headers["x-amz-target"];
      if (!target) return response.writeHead(404).end("<Error><Code>NoSuchKey</Code></Error>");
      const answer = target.startsWith("secretsmanager") ? { SecretString } : {};
      request.resume().on("end", () => response.end(JSON.stringify(answer)));
    }),
  );
  const credentials = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${aws.port}`,
    AWS_ACCESS_KEY_ID: "bench",
    AWS_SECRET_ACCESS_KEY: "unused",
  };
  const receiver = await listenOnLoopback(
    createServer((request, response) => request.resume().on("end", () => response.writeHead(204).end())),
  );
  const url = `http://127.0.0.1:${receiver.port}/`;
  using folder = stageBundles(url);
  const sender = fork(`${import.meta.dirname}/delivery-sender.mjs`, [`${folder.path}/delivery/index.mjs`, url, body], {
    env: { ...folder.env, ...credentials },
    stdio: ["ignore", openSync(`${folder.path}/log`, "w"), "inherit", "ipc"],
  });
  sender.on("exit", (status) => status && process.exit(status));
  const rateOf = (way) => async () => {
    sender.send(way);
    return (await once(sender, "message"))[0];
  };
  const [ours, baseline] = await inTurns(41, ["handler", "bare"].map(rateOf));
  sender.kill();
  await Promise.all([receiver.close(), aws.close()]);
  report("Delivery handler, batches of 10", "events/s", ours, baseline, {});
}

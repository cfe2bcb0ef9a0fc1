// fauxqs as SQS and S3, and dynalite as DynamoDB, in memory and on 127.0.0.1 only.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import dynalite from "dynalite";
import { buildApp } from "fauxqs";

/** The event of a 16 MiB frame can be many times that; the emulator's own limit is 11 MiB. */
const BODY_LIMIT_BYTES = 512 * 1024 * 1024;

/** Options for an SDK client that talks to this port of the emulator. The user's AWS profile has no say. */
export function clientOptions(port) {
  return {
    endpoint: `http://127.0.0.1:${port}`,
    region: "us-east-1",
    credentials: { accessKeyId: "emulator", secretAccessKey: "unused" },
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    defaultsMode: "standard",
  };
}

export async function startEmulator() {
  const onInitialization = ({ fastify }) =>
    fastify.addHook("onRoute", (route) => {
      route.bodyLimit = BODY_LIMIT_BYTES;
    });
  subscribe("fastify.initialization", onInitialization);
  const app = buildApp({ logger: false, defaultRegion: "us-east-1" });
  unsubscribe("fastify.initialization", onInitialization);
  await app.listen({ port: 0, host: "127.0.0.1" });
  const dynamo = dynalite({ createTableMs: 0 });
  await once(dynamo.listen(0, "127.0.0.1"), "listening");
  return {
    port: app.server.address().port,
    dynamoPort: dynamo.address().port,
    async stop() {
      for (const server of [app.server, dynamo]) server.closeAllConnections();
      await Promise.all([app.close(), new Promise((resolve) => dynamo.close(resolve))]);
    },
  };
}

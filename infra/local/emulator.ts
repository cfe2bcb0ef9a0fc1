// fauxqs as the local SQS and S3, with what it takes to trust it with real messages.
import { randomBytes } from "node:crypto";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { ChangeMessageVisibilityCommand } from "@aws-sdk/client-sqs";
import type { FastifyInstance } from "fastify";
import { BridgeError, describeError } from "../../shared/errors.ts";
import type { ClientOptions, Store } from "../../shared/store/store.ts";

/** The event of a 16 MiB frame can be many times that; the emulator's own limit is 11 MiB. */
const BODY_LIMIT_BYTES = 512 * 1024 * 1024;

export interface EmulatorAddress {
  port: number;
  /** Requests must carry this as their access key id, which keeps other users and web pages out. */
  accessKeyId: string;
}

export interface Emulator extends EmulatorAddress {
  /** Aborts when a write to disk has failed. From then on every request is refused. */
  broken: AbortSignal;
  /** Makes visible again what a process that is now gone had in hand. */
  release(store: Store, queueUrl: string): Promise<void>;
  stop(): Promise<void>;
}

export function clientOptions({ port, accessKeyId }: EmulatorAddress): ClientOptions {
  return {
    endpoint: `http://127.0.0.1:${port}`,
    region: "us-east-1",
    credentials: { accessKeyId, secretAccessKey: "local" },
    // The user's AWS profile has no say here.
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    defaultsMode: "standard",
  };
}

/** Without `dataDir` nothing is kept on disk. */
export async function startEmulator(dataDir?: string): Promise<Emulator> {
  const { startFauxqs } = await import("fauxqs");
  const accessKeyId = randomBytes(16).toString("hex");
  const broken = new AbortController();
  const onInitialization = (message: unknown): void =>
    adjust((message as { fastify: FastifyInstance }).fastify, accessKeyId, broken);
  // startFauxqs makes its server before its first await, so this sees no other.
  subscribe("fastify.initialization", onInitialization);
  const starting = startFauxqs({ port: 0, logger: false, defaultRegion: "us-east-1", ...(dataDir && { dataDir }) });
  unsubscribe("fastify.initialization", onInitialization);
  const server = await starting;
  return {
    port: server.port,
    accessKeyId,
    broken: broken.signal,
    async release(store, QueueUrl) {
      const inFlight = server.inspectQueue(QueueUrl.slice(QueueUrl.lastIndexOf("/") + 1))?.messages.inflight ?? [];
      for (const { receiptHandle: ReceiptHandle, visibilityDeadline } of inFlight) {
        if (visibilityDeadline < Date.now() + 1000) continue;
        // One that has become visible meanwhile is refused, and needs no help.
        await store.sqs
          .send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout: 0 }))
          .catch(() => undefined);
      }
    },
    stop: () => server.stop(),
  };
}

function adjust(app: FastifyInstance, accessKeyId: string, broken: AbortController): void {
  // startFauxqs would listen on every interface.
  const listen = app.listen.bind(app) as (options: { port: number; host: string }) => Promise<string>;
  app.listen = (() => listen({ port: 0, host: "127.0.0.1" })) as FastifyInstance["listen"];

  app.addHook("onRoute", (route) => {
    route.bodyLimit = BODY_LIMIT_BYTES;
  });
  app.addHook("onRequest", (request, reply, done) => {
    if (!request.headers.authorization?.includes(`Credential=${accessKeyId}/`)) reply.code(403).send();
    else if (broken.signal.aborted) reply.code(503).send();
    else done();
  });
  // With persistence, a visibility of 0 fails a database constraint and locks the group. A millisecond works.
  app.addHook("preHandler", (request, _reply, done) => {
    if (request.headers["x-amz-target"]?.includes("ChangeMessageVisibility")) {
      const body = request.body as { VisibilityTimeout?: number; Entries?: { VisibilityTimeout?: number }[] };
      for (const entry of body.Entries ?? [body]) entry.VisibilityTimeout ||= 0.001;
    }
    done();
  });
  // It notes a deduplication id before it writes the message, so after a failed write it would drop the retry as a copy.
  app.addHook("onError", (_request, _reply, error, done) => {
    if (error.code === "ERR_SQLITE_ERROR") {
      broken.abort(new BridgeError("storage", `Can't write to the data directory (${describeError(error)}).`));
    }
    done();
  });
}

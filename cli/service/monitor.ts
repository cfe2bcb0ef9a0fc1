// The pages of `run --listen`. Each request reads the store afresh, as `status` does.

import { createServer, type IncomingMessage } from "node:http";
import { isIPv6 } from "node:net";
import { type ListenAddress, listenOn } from "../../infra/local/listen.ts";
import { codeOf, describeError } from "../../shared/errors.ts";
import type { MetricSink } from "../../shared/lambda/metrics.ts";
import { readState, WHOLE_BRIDGE } from "../../shared/store/state.ts";
import { readStatus, type Status } from "../operations/status.ts";
import type { Bridge } from "../target/target.ts";
import { notice, printable } from "../terminal/output.ts";
import { EXPOSITION_TYPE, exposition } from "./exposition.ts";
import { metricFamilies, Published } from "./metrics.ts";

const PATHS = ["/healthz", "/livez", "/metrics"];

const LISTEN_TROUBLE: Record<string, string> = {
  EADDRINUSE: "another program listens there",
  EADDRNOTAVAIL: "this machine has no such address",
  EACCES: "this user may not use that port",
};

export interface Monitor extends MetricSink {
  url: string;
  close(): Promise<void>;
}

interface Answer {
  status: number;
  body: string;
  headers?: Record<string, string>;
}

export async function startMonitor(bridge: Bridge, address: ListenAddress): Promise<Monitor> {
  const published = new Published();
  const server = createServer(async (request, response) => {
    const { status, body, headers } = await answer(request, bridge, published);
    response.writeHead(status, {
      "content-type": "text/plain; charset=utf-8",
      "x-content-type-options": "nosniff",
      "cache-control": "no-store",
      ...headers,
    });
    response.end(body);
  });
  const host = isIPv6(address.host) ? `[${address.host}]` : address.host;
  const { port, close } = await listenOn(server, address).catch((error: unknown) => {
    // Not a usage error, after which systemd would give up: the port may be free, or the address there, next time.
    const cause = LISTEN_TROUBLE[codeOf(error) ?? ""] ?? describeError(error);
    throw new Error(`Can't listen on ${host}:${address.port} (${cause}).`);
  });
  return { url: `http://${host}:${port}`, publishMetrics: published.add.bind(published), close };
}

async function answer({ method, url = "" }: IncomingMessage, bridge: Bridge, published: Published): Promise<Answer> {
  const [path = ""] = url.split("?");
  if (!PATHS.includes(path)) return text(404, [`Not found. There are ${PATHS.join(", ")}.`]);
  if (method !== "GET" && method !== "HEAD") return { ...text(405, ["Use GET."]), headers: { allow: "GET, HEAD" } };
  try {
    if (path === "/livez") {
      // Whether a restart would help. A registry's or a receiver's trouble is none of its business.
      await readState(bridge.store, WHOLE_BRIDGE, "settings");
      return text(200, ["ok"]);
    }
    const status = await readStatus(bridge, notice);
    if (path === "/healthz") return health(status);
    const body = exposition(metricFamilies(status, published));
    return { status: 200, body, headers: { "content-type": EXPOSITION_TYPE } };
  } catch (error) {
    return text(503, [`Can't read the data directory (${describeError(error)}).`]);
  }
}

function health({ problems }: Status): Answer {
  if (problems.length === 0) return text(200, ["ok"]);
  const reasons = problems.map((problem) => `${problem.text} (docs/runbook.md#${problem.section})`);
  return text(503, reasons);
}

/** A registry's or a receiver's words can neither add a line nor steer the terminal of someone who uses curl. */
function text(status: number, lines: string[]): Answer {
  return { status, body: lines.map((line) => `${printable(line)}\n`).join("") };
}

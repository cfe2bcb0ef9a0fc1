// One POST within a deadline, to a receiver or to its token server.
import http from "node:http";
import https from "node:https";
import type { TlsSecret } from "../config/certificate.ts";
import { codeOf, describeNetworkError } from "../errors.ts";
import { ProxyError, tunnelAgent } from "../system/proxy.ts";
import type { Attempt } from "./attempt.ts";
import type { Deadline } from "./deadline.ts";
import { parseRetryAfter } from "./retry.ts";

const MAX_RESPONSE_BYTES = 64 * 1024;
/** The status decides. The body is worth only a short wait, for the reason and for keeping the connection. */
const BODY_WAIT_MS = 1000;

/** Node gives each address 250 ms by default, which is too short for a receiver on another continent. */
export const CONNECT_OPTIONS = { autoSelectFamilyAttemptTimeout: 2000 };
export const USER_AGENT = { "user-agent": "epp-webhook-bridge" };

export interface Request extends Omit<TlsSecret, "ca"> {
  url: URL;
  headers: Record<string, string>;
  body: Uint8Array;
  ca?: string | string[] | undefined;
  proxy?: string | undefined;
}

interface Response {
  status: number;
  body: string;
  retryAfterSeconds: number | undefined;
}

/** Why no answer came, and whose trouble that is if not the server's. */
export interface Silence extends Pick<Attempt, "cause" | "unsent"> {
  error: string;
}

/** Either may hold secrets. */
export type Reply = Response | Silence;

export function describeStatus(status: number): string {
  return status >= 300 && status < 400 ? `HTTP ${status} (redirects are not followed)` : `HTTP ${status}`;
}

export function silenceAfter(error: unknown): Silence {
  if (!(error instanceof ProxyError)) return { error: describeNetworkError(error) };
  return { error: error.message, ...(error.fault !== "destination" && { cause: "proxy", unsent: true }) };
}

/** Never rejects, and follows no redirect. */
export function exchange(request: Request, deadline: Deadline): Promise<Reply> {
  const { url, body, cert, key, ca } = request;
  const headers = { host: url.host, ...request.headers };
  return new Promise((resolve) => {
    let outgoing: http.ClientRequest | undefined;
    let response: http.IncomingMessage | undefined;
    let bodyTimer: NodeJS.Timeout | undefined;
    let finished = false;
    const chunks: Buffer[] = [];

    const finish = (silence: Silence = { error: "the connection closed" }): void => {
      if (finished) return;
      finished = true;
      clearTimeout(timer);
      clearTimeout(bodyTimer);
      if (!response?.complete || !outgoing?.writableFinished) outgoing?.destroy();
      resolve(response ? responseOf(response, chunks) : silence);
    };
    const timer = setTimeout(finish, deadline.msLeft, { error: deadline.missed });

    const read = (incoming: http.IncomingMessage): void => {
      response = incoming;
      bodyTimer = setTimeout(finish, BODY_WAIT_MS);
      let size = 0;
      incoming.on("data", (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        if (size > MAX_RESPONSE_BYTES) finish();
      });
      incoming.on("close", finish);
    };
    const failed = (error: unknown): void => {
      // A kept-alive connection that the receiver had closed meanwhile says nothing about the receiver.
      const wasStale = outgoing?.reusedSocket && !response && ["ECONNRESET", "EPIPE"].includes(codeOf(error) ?? "");
      if (wasStale && !finished) send(newAgent(request, deadline, false));
      else finish(silenceAfter(error));
    };
    const send = (agent: http.Agent): void => {
      try {
        const options = { method: "POST", headers, agent, cert, key, ca };
        outgoing = (url.protocol === "https:" ? https : http).request(url, options, read);
        outgoing.on("error", failed).end(body);
      } catch (error) {
        // Only the secret's certificates can be wrong before anything is sent.
        finish({ error: describeNetworkError(error), cause: "secret", unsent: true });
      }
    };
    send(sharedAgent(request, deadline));
  });
}

function responseOf({ statusCode = 0, headers }: http.IncomingMessage, chunks: Buffer[]): Response {
  const retryAfterSeconds = parseRetryAfter(headers["retry-after"]);
  return { status: statusCode, body: Buffer.concat(chunks).toString(), retryAfterSeconds };
}

/** They keep connections from one invocation to the next. */
const agents = new Map<string, http.Agent>();

function sharedAgent(request: Request, deadline: Deadline): http.Agent {
  const way = JSON.stringify([request.url.protocol, request.proxy, deadline.proxyMs]);
  const agent = agents.get(way) ?? newAgent(request, deadline, true);
  agents.set(way, agent);
  return agent;
}

function newAgent({ url, proxy }: Request, deadline: Deadline, keepAlive: boolean): http.Agent {
  if (proxy) return tunnelAgent(proxy, url.protocol, deadline.proxyMs, { keepAlive });
  return new (url.protocol === "https:" ? https : http).Agent({ keepAlive, ...CONNECT_OPTIONS });
}

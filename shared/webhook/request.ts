// One POST within a deadline, to a receiver or to its token server.
import http from "node:http";
import https from "node:https";
import { urlToHttpOptions } from "node:url";
import { codeOf, describeNetworkError } from "../errors.ts";
import { parseRetryAfter } from "./retry.ts";

const MAX_RESPONSE_BYTES = 64 * 1024;
/** The status decides. The body is worth only a short wait, for the reason and for keeping the connection. */
const BODY_WAIT_MS = 1000;

// Node gives each address 250 ms by default, which is too short for a receiver on another continent.
const agentOptions = { keepAlive: true, autoSelectFamilyAttemptTimeout: 2000 };
const agents = { http: new http.Agent(agentOptions), https: new https.Agent(agentOptions) };

export const USER_AGENT = ["user-agent", "epp-webhook-bridge"];

/** All requests of one attempt share it. */
export class Deadline {
  readonly missed: string;
  readonly #at: number;

  constructor(seconds: number) {
    this.missed = `no response within ${seconds} s`;
    this.#at = performance.now() + seconds * 1000;
  }

  get msLeft(): number {
    return Math.max(0, this.#at - performance.now());
  }
}

export interface Response {
  status: number;
  body: string;
  retryAfterSeconds: number | undefined;
}

/** A response, or why none came. Either may hold secrets. */
export type Reply = Response | { error: string };

export function requestTo(url: URL, { cert, key, ca }: https.RequestOptions): https.RequestOptions {
  const { protocol, hostname, port, path } = urlToHttpOptions(url);
  const transport = protocol === "https:" ? { agent: agents.https, cert, key, ca } : { agent: agents.http };
  return { protocol, hostname, port, path, method: "POST", ...transport };
}

export function describeStatus(status: number): string {
  return status >= 300 && status < 400 ? `HTTP ${status} (redirects are not followed)` : `HTTP ${status}`;
}

/** Never rejects, and follows no redirect. */
export function exchange(options: https.RequestOptions, body: Uint8Array, deadline: Deadline): Promise<Reply> {
  return new Promise((resolve) => {
    let request: http.ClientRequest | undefined;
    let response: http.IncomingMessage | undefined;
    let bodyTimer: NodeJS.Timeout | undefined;
    let finished = false;
    const chunks: Buffer[] = [];

    const finish = (error = "the connection closed"): void => {
      if (finished) return;
      finished = true;
      clearTimeout(timer);
      clearTimeout(bodyTimer);
      if (!response?.complete || !request?.writableFinished) request?.destroy();
      resolve(response ? responseOf(response, chunks) : { error });
    };
    const timer = setTimeout(finish, Math.ceil(deadline.msLeft), deadline.missed);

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
      const wasStale = request?.reusedSocket && !response && ["ECONNRESET", "EPIPE"].includes(codeOf(error) ?? "");
      if (wasStale && !finished) send({ ...options, agent: false });
      else finish(describeNetworkError(error));
    };
    const send = (chosen: https.RequestOptions): void => {
      try {
        request = (options.protocol === "https:" ? https : http).request(chosen, read);
        request.on("error", failed).end(body);
      } catch (error) {
        finish(describeNetworkError(error));
      }
    };
    send(options);
  });
}

function responseOf({ statusCode = 0, headers }: http.IncomingMessage, chunks: Buffer[]): Response {
  const retryAfterSeconds = parseRetryAfter(headers["retry-after"]);
  return { status: statusCode, body: Buffer.concat(chunks).toString(), retryAfterSeconds };
}

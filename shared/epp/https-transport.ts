import type { IncomingMessage } from "node:http";
import { Agent, request } from "node:https";
import type { TLSSocket } from "node:tls";
import type { Account } from "../config/schema.ts";
import { readUpTo } from "../system/async.ts";
import { child } from "../xml/element.ts";
import { readFrame } from "../xml/frame.ts";
import { helloCommand } from "./commands.ts";
import { frameTooLarge, MAX_FRAME_BYTES } from "./framing.ts";
import { portOf, type Transport } from "./transport.ts";
import { NoAnswer } from "./trouble.ts";

/** EPP over HTTPS as .it and .pl speak it: one POST for each command, and a cookie for the session, which outlives a socket. */
export function httpsTransport(account: Account, openSocket: () => Promise<TLSSocket>): Transport {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  agent.createConnection = (_, done) => {
    openSocket().then(
      (socket) => done?.(null, socket),
      (error: Error) => done?.(error, undefined as never),
    );
    return undefined;
  };
  const target = { agent, host: account.host, port: portOf(account), path: account.path, method: "POST" };
  const cookies = new Map<string, string>();
  const unsent: string[] = [];
  let greeted = false;

  async function post(xml: string): Promise<Buffer> {
    const headers = {
      "content-type": "text/xml; charset=UTF-8",
      "content-length": Buffer.byteLength(xml),
      "user-agent": "epp-webhook-bridge",
      ...(cookies.size > 0 && { cookie: [...cookies.values()].join("; ") }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request({ ...target, headers }, resolve)
        .on("error", reject)
        .end(xml);
    });
    for (const line of response.headers["set-cookie"] ?? []) {
      const [pair = ""] = line.split(";");
      cookies.set(pair.split("=")[0] ?? "", pair);
    }
    const body = await readUpTo(response, MAX_FRAME_BYTES);
    if (body.length > MAX_FRAME_BYTES) throw frameTooLarge("too many bytes");
    // Some servers put an EPP error under an HTTP error status.
    if (response.statusCode === 200 || /<([\w-]+:)?epp[\s>]/.test(body.toString("latin1", 0, 1000))) return body;
    throw httpError(response);
  }

  /** A server with a namespace of its own (.pl) may refuse the standard hello, and shows its namespace in doing so. */
  async function greet(): Promise<Buffer> {
    let answer = await post(helloCommand());
    const { root } = readFrame(answer);
    if (root && child(root, "response")) answer = await post(helloCommand(root.ns));
    greeted = true;
    return answer;
  }

  return {
    send: (commands) => unsent.push(...commands),
    receive: () => (greeted ? post(unsent.shift() ?? helloCommand()) : greet()),
    close: () => agent.destroy(),
  };
}

function httpError({ statusCode = 0 }: IncomingMessage): NoAnswer {
  const failure = [502, 503, 504].includes(statusCode) ? "httpUnavailable" : "httpFailure";
  return new NoAnswer(statusCode < 500 ? "httpRefusal" : failure, `the server answered HTTP ${statusCode}`);
}

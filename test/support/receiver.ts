import { createServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { buffer } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";

/**
 * Verifies each request with the official library, and answers 401 if that fails. `receiver.onRequest(request, response)`
 * gives a status, or nothing for 204, or false once it has dealt with the response itself.
 */
export async function startReceiver({ tls } = {}) {
  const receiver = {
    signingSecret: newSigningSecret(),
    requests: [],
    accepted: [],
    unverified: 0,
    connections: 0,
    onRequest: undefined,
    texts: () => receiver.accepted.map((event) => event.data.message.text),
  };
  async function handle(incoming, response) {
    const body = String(await buffer(incoming).catch(() => ""));
    const request = { body, headers: incoming.headers, url: incoming.url, at: Date.now() };
    try {
      request.event = new Webhook(receiver.signingSecret).verify(body, incoming.headers);
    } catch {
      receiver.unverified++;
      return response.writeHead(401).end("bad signature");
    }
    receiver.requests?.push(request);
    const status = (await receiver.onRequest?.(request, response)) ?? 204;
    if (status && status < 300) receiver.accepted?.push(request.event);
    if (status) response.writeHead(status).end(status < 300 ? "" : `refused with ${status}`);
  }
  const server = (tls ? createHttpsServer(tls, handle) : createServer(handle)).on(
    "connection",
    () => receiver.connections++,
  );
  const { port, close } = await listenOnLoopback(server);
  return Object.assign(receiver, {
    url: `${tls ? "https" : "http"}://127.0.0.1:${port}/hook`,
    secret: { signingSecrets: [receiver.signingSecret] },
    [Symbol.asyncDispose]: close,
  });
}

/** Starts a response whose headers never end. */
export function drip({ socket }) {
  const timer = setInterval(() => socket.write("X"), 20);
  socket.on("close", () => clearInterval(timer)).write("HTTP/1.1 200 OK\r\nX-Slow: ");
}

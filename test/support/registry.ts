// The practice registry behind a server that a test can make misbehave.
import { once } from "node:events";
import { createServer as createHttpsServer } from "node:https";
import { buffer } from "node:stream/consumers";
import { createServer } from "node:tls";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { makeCertificates } from "../../infra/local/practice/certificates.ts";
import { PracticeRegistry, readCommand } from "../../infra/local/practice/registry.ts";
import { encodeFrame, splitFrames } from "../../shared/epp/framing.ts";

import { attribute } from "../../shared/xml/element.ts";

export const certificates = await makeCertificates();

/**
 * `server.onCommand(command, wire)` may take a command over by returning true. `wire` has `answer()`, which carries
 * the command out and gives the reply, `send(xml)`, `cut()` and the `socket`.
 */
export async function startRegistry({ tls = {}, https = false } = {}) {
  const registry = new PracticeRegistry();
  registry.credentials = { clientId: "registrar", password: "s3cret<&>pass" };
  const sockets = new Set();
  const server = {
    registry,
    commands: [],
    connections: 0,
    /** The addresses that clients came from. */
    clients: new Set(),
    onConnect: undefined,
    onCommand: undefined,
    cutAll: () => [...sockets].map((socket) => socket.destroy()),
    verbs: () => server.commands.map((command) => command.verb),
    count: (verb) => server.commands.filter((command) => command.verb === verb).length,
  };
  async function handle(bytes, session, wire) {
    const command = { ...readCommand(bytes), xml: bytes.toString(), at: performance.now() };
    server.commands?.push(command);
    const answer = () => registry.answer(session, command);
    if (!(await server.onCommand?.(command, { ...wire, answer, session }))) wire.send(answer());
  }
  async function converse(socket) {
    server.connections++;
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    const wire = {
      socket,
      send: (xml) => socket.write(encodeFrame(xml)) || true,
      cut: () => Boolean(socket.destroy()),
    };
    if (!(await server.onConnect?.(wire))) wire.send(registry.greeting());
    const session = { loggedIn: false };
    for await (const bytes of splitFrames(socket)) if (!socket.destroyed) await handle(bytes, session, wire);
  }
  const sessions = new Map();
  async function respond(request, response) {
    if (request.url !== "/epp") return response.writeHead(404).end("Not here");
    const id = /JSESSIONID=(\d+)/.exec(request.headers.cookie)?.[1] ?? String(++server.connections);
    if (!sessions.has(id)) response.setHeader("set-cookie", [`JSESSIONID=${id}; Secure; HttpOnly`, "route=a; Path=/"]);
    sessions.set(id, sessions.get(id) ?? { loggedIn: false });
    const wire = { response, send: (xml) => Boolean(response.end(xml)), cut: () => Boolean(request.socket.destroy()) };
    await handle(await buffer(request), sessions.get(id), wire);
  }
  const options = { ...certificates.server, ca: certificates.ca.cert, requestCert: true, noDelay: true, ...tls };
  const tlsServer = https
    ? createHttpsServer(options, respond)
    : createServer(options, (socket) => converse(socket).catch(() => socket.destroy()));
  tlsServer.on("connection", (socket) => server.clients.add(socket.remoteAddress));
  const listener = await listenOnLoopback(tlsServer);
  return Object.assign(server, {
    /** Cuts every connection and refuses new ones, until `resume`. */
    halt: () => [tlsServer.close(), server.cutAll()],
    /** Changes the certificate, for new connections. */
    present: (pair) => tlsServer.setSecureContext({ ...options, ...pair }),
    resume: () => once(tlsServer.listen(listener.port, "127.0.0.1"), "listening"),
    account: { host: "127.0.0.1", port: listener.port, ...(https && { transport: "https", path: "/epp" }) },
    secret: { ...registry.credentials, ...certificates.client, ca: certificates.ca.cert },
    [Symbol.asyncDispose]: listener.close,
  });
}

/** Serves whole frames, byte for byte, in place of the registry's own queue. Gives the ids that get acked. */
export function serveFrames(server, frames) {
  const acked = [];
  server.onCommand = (command, wire) => {
    if (command.verb === "req" && acked.length < frames.length) return wire.send(frames[acked.length]);
    if (command.verb !== "ack") return false;
    acked.push(attribute(command.element, "msgID"));
    return wire.send(server.registry.response(command, 1000));
  };
  return acked;
}

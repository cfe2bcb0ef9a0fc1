import { createServer, type TLSSocket } from "node:tls";
import { encodeFrame, splitFrames } from "../../../shared/epp/framing.ts";
import { type Listener, listenOnLoopback } from "../listen.ts";
import type { Certificates } from "./certificates.ts";
import { type PracticeRegistry, readCommand } from "./registry.ts";

/** Serves the registry over TLS, to clients with a certificate from its CA. */
export function servePractice(registry: PracticeRegistry, { ca, server }: Certificates): Promise<Listener> {
  async function converse(socket: TLSSocket): Promise<void> {
    const session = { loggedIn: false };
    socket.write(encodeFrame(registry.greeting()));
    for await (const frame of splitFrames(socket))
      socket.write(encodeFrame(registry.answer(session, readCommand(frame))));
  }
  const options = { ...server, ca: ca.cert, requestCert: true, noDelay: true };
  return listenOnLoopback(createServer(options, (socket) => converse(socket).catch(() => socket.destroy())));
}

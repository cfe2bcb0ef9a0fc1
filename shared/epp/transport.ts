import type { TLSSocket } from "node:tls";
import type { Account } from "../config/schema.ts";
import { encodeFrame, splitFrames } from "./framing.ts";
import { NoAnswer } from "./trouble.ts";

/** Carries frames to a registry and back. The first frame received is the greeting. Timeouts are the session's. */
export interface Transport {
  /** Several frames go out in one write. */
  send(frames: readonly string[]): void;
  receive(): Promise<Buffer>;
  close(): void;
}

export function addressOf(account: Account): string {
  return `${account.host}:${portOf(account)}`;
}

export function portOf(account: Account): number {
  return account.port ?? (account.transport === "https" ? 443 : 700);
}

/** EPP over TLS, RFC 5734. */
export function tlsTransport(socket: TLSSocket): Transport {
  const frames = splitFrames(socket);
  return {
    // One write, since some servers drop a command that arrives in pieces.
    send: (commands) => socket.write(Buffer.concat(commands.map(encodeFrame))),
    async receive() {
      const { value } = await frames.next();
      if (!value) throw new NoAnswer("closed", "the server closed the connection");
      return value;
    },
    close: () => socket.destroy(),
  };
}

// Connections through a proxy, by HTTP CONNECT (RFC 9110 §9.3.6) or SOCKS5 (RFC 1928). TLS is from end to end.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { connect, isIP, isIPv6, type Socket } from "node:net";
import { unescape as percentDecoded } from "node:querystring";
import { type ConnectionOptions, connect as connectTls } from "node:tls";
import { domainToASCII } from "node:url";
import * as z from "zod/mini";
import { codeOf } from "../errors.ts";

const DEFAULT_PORTS: Record<string, number> = { "http:": 80, "socks5:": 1080, "socks5h:": 1080 };

/** The secret key `proxy`. A fault never quotes it. */
export const proxySchema = z.string().check(
  z.refine((text) => {
    const url = URL.parse(text);
    return Boolean(
      url?.hostname && url.protocol in DEFAULT_PORTS && /^\/?$/.test(url.pathname + url.search + url.hash),
    );
  }, "must be http://HOST:PORT or socks5://HOST:PORT, with any USER:PASSWORD@ percent-encoded"),
);

const FAULTS = {
  unreachable: "can't be reached",
  silent: "opened no tunnel in time",
  credentials: "wants other credentials",
  forbidden: "does not allow this destination or client",
  destination: "could not reach the destination",
  protocol: "hung up, or is of another kind",
};

export type ProxyFault = keyof typeof FAULTS;

/** No tunnel came about. The message holds no part of the proxy's URL, and none of the destination. */
export class ProxyError extends Error {
  readonly fault: ProxyFault;

  constructor(fault: ProxyFault, detail?: string) {
    super(`the proxy ${FAULTS[fault]}${detail ? `: ${detail}` : ""}`);
    this.fault = fault;
  }
}

export interface Tunnel {
  /** The proxy looks it up. */
  host: string;
  port: number;
  timeoutMs: number;
  /** The source address towards the proxy. */
  localAddress?: string | undefined;
}

/** A plain socket to the destination. Use the socket at once: it may already have data. */
export async function openTunnel(proxy: string, { host, port, timeoutMs, localAddress }: Tunnel): Promise<Socket> {
  const url = new URL(proxy);
  const socket = connect({
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port) || (DEFAULT_PORTS[url.protocol] as number),
    localAddress,
    family: isIP(localAddress ?? ""),
    noDelay: true,
  });
  const timeout = Promise.withResolvers<never>();
  const timer = setTimeout(
    () => timeout.reject(new ProxyError(socket.connecting ? "unreachable" : "silent")),
    timeoutMs,
  );
  const negotiate = async (): Promise<void> => {
    await once(socket, "connect").catch((error: unknown) => {
      throw new ProxyError("unreachable", codeOf(error));
    });
    // The negotiation, and then the caller, has a listener of its own. This one covers the gaps.
    socket.on("error", () => undefined);
    const ask = url.protocol === "http:" ? askHttp : askSocks;
    await ask(socket, url, { host: isIP(host) ? host : domainToASCII(host), port, timeoutMs });
  };
  try {
    await Promise.race([negotiate(), timeout.promise]);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

async function askHttp(socket: Socket, { username, password }: URL, { host, port }: Tunnel): Promise<void> {
  const path = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const credentials = Buffer.from(`${percentDecoded(username)}:${percentDecoded(password)}`).toString("base64");
  const headers = { host: path, ...((username || password) && { "proxy-authorization": `Basic ${credentials}` }) };
  const request = http.request({ method: "CONNECT", path, headers, createConnection: () => socket }).end();
  const [{ statusCode }, , head] = await once(request, "connect").catch((error: unknown) => {
    throw new ProxyError("protocol", codeOf(error));
  });
  const status = `HTTP ${statusCode}`;
  // tinyproxy answers wrong credentials with 401.
  if (statusCode === 407 || statusCode === 401) throw new ProxyError("credentials", status);
  if (statusCode >= 300)
    throw new ProxyError(statusCode >= 500 && statusCode !== 501 ? "destination" : "forbidden", status);
  socket.unshift(head);
}

async function askSocks(socket: Socket, { username, password }: URL, { host, port, timeoutMs }: Tunnel): Promise<void> {
  // A bundle gives a CommonJS library no named exports.
  const { SocksClient } = (await import("socks")).default;
  const credentials = { userId: percentDecoded(username), password: percentDecoded(password) };
  await SocksClient.createConnection({
    command: "connect",
    destination: { host, port },
    existing_socket: socket,
    proxy: { type: 5, host: socket.remoteAddress, port: socket.remotePort as number, ...credentials },
    // Later than ours, which tells the cause.
    timeout: timeoutMs + 1000,
  }).catch(({ message }: Error) => {
    // The library has no error codes, and its errors carry the credentials.
    const reply = /rejected connection - (\w+)/.exec(message)?.[1];
    if (reply) throw new ProxyError(reply === "NotAllowed" ? "forbidden" : "destination", reply);
    throw new ProxyError(/authentication/i.test(message) ? "credentials" : "protocol");
  });
}

/** An agent for `http:` or `https:` requests, whose every connection is a tunnel. Their error may be a ProxyError. */
export function tunnelAgent(
  proxy: string,
  protocol: string,
  timeoutMs: number,
  options?: http.AgentOptions,
): http.Agent {
  const isSecure = protocol === "https:";
  const agent = new (isSecure ? https : http).Agent(options);
  agent.createConnection = (target, done) => {
    openTunnel(proxy, { host: String(target.host), port: Number(target.port), timeoutMs })
      .then((socket) => (isSecure ? connectTls({ ...(target as ConnectionOptions), socket }) : socket))
      .then(
        (socket) => done?.(null, socket),
        (error: Error) => done?.(error, undefined as never),
      );
    return undefined;
  };
  return agent;
}

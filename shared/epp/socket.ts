// The way to a registry's server: TCP or a proxy's tunnel, then TLS, then the judgement of its certificate.
import { constants } from "node:crypto";
import { once } from "node:events";
import { isIP } from "node:net";
import { type ConnectionOptions, connect, DEFAULT_CIPHERS, type TLSSocket } from "node:tls";
import type { AccountSecret } from "../config/account-secret.ts";
import type { Account } from "../config/schema.ts";
import { openTunnel } from "../system/proxy.ts";
import { certificateFault } from "./server-certificate.ts";
import { portOf } from "./transport.ts";

/** DEFAULT_CIPHERS has none without encryption or without a certificate. */
const LEGACY_TLS: ConnectionOptions = {
  minVersion: "TLSv1",
  ciphers: `${DEFAULT_CIPHERS}:@SECLEVEL=0`,
  // Node's own list lacks SHA-1, whatever the security level.
  sigalgs: [
    "ed25519:ed448",
    ...["sha256", "sha384", "sha512"].map((digest) => `rsa_pss_rsae_${digest}:rsa_pss_pss_${digest}`),
    ...["SHA256", "SHA384", "SHA512", "SHA224", "SHA1"].map((digest) => `ECDSA+${digest}:RSA+${digest}:DSA+${digest}`),
  ].join(":"),
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
};

/** How far the connection came, which tells the causes of one error apart. */
export interface Handshake {
  /** A version and a cipher were agreed on. */
  hasKeys?: boolean;
  /** Known once the certificate is accepted. */
  tls?: { protocol: string; serverCertificateExpiresAt: string | undefined };
}

/** Nobody gets the socket, and so nothing is written to it, before the certificate is accepted. */
export async function openSocket(
  account: Account,
  secret: AccountSecret,
  handshake: Handshake,
  signal: AbortSignal,
): Promise<TLSSocket> {
  const { host, localAddress, ipVersion, timeoutSeconds } = account;
  const route = { host, port: portOf(account), localAddress, family: isIP(localAddress ?? "") || ipVersion };
  const options = { ...route, ...tlsOptions(account, secret) };
  // It ends before the session's timeout, so that a silent proxy is named.
  const tunnel = secret.proxy
    ? await openTunnel(secret.proxy, { ...route, timeoutMs: timeoutSeconds * 900 })
    : undefined;
  let socket: TLSSocket | undefined;
  try {
    socket = connect({ ...options, socket: tunnel }).setNoDelay();
    socket.once("keylog", () => Object.assign(handshake, { hasKeys: true }));
    // A later error reaches the transport through its next read.
    socket.on("error", () => undefined);
    await once(socket, "secureConnect", { signal });
    const certificate = socket.getPeerX509Certificate();
    const fault = certificateFault(
      account,
      certificate,
      socket.authorized ? undefined : String(socket.authorizationError),
    );
    if (fault) throw fault;
    handshake.tls = {
      protocol: socket.getProtocol() ?? "TLS",
      serverCertificateExpiresAt: certificate?.validToDate.toISOString(),
    };
    return socket;
  } catch (error) {
    (socket ?? tunnel)?.destroy();
    throw error;
  }
}

function tlsOptions(account: Account, { cert, key, ca }: AccountSecret): ConnectionOptions {
  const name = account.serverName ?? account.host;
  return {
    // RFC 6066 §3 allows no address as a server name.
    ...(!isIP(name) && { servername: name }),
    ...(account.legacyTls && LEGACY_TLS),
    ...(account.tlsVersion && { minVersion: `TLSv${account.tlsVersion}`, maxVersion: `TLSv${account.tlsVersion}` }),
    cert,
    key,
    ca,
    // Registries often hand out the issuing CA rather than its root.
    allowPartialTrustChain: Boolean(ca),
    // Node still verifies. It leaves the refusal to `certificateFault`, which knows of pins and can show the certificate.
    rejectUnauthorized: false,
  };
}

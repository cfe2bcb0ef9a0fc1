import { createPrivateKey, X509Certificate } from "node:crypto";
import * as z from "zod/mini";
import { BridgeError } from "../errors.ts";

const optional = z.optional(z.string());

/** Reading the secrets file turns `pfx` and `passphrase` into `cert` and `key`. */
export const tlsFields = { cert: optional, key: optional, ca: optional, pfx: optional, passphrase: optional };

/** Plain PEM. */
export interface TlsSecret {
  cert?: string | undefined;
  key?: string | undefined;
  ca?: string | undefined;
}

const CLIENT_AUTH = "1.3.6.1.5.5.7.3.2";

export const SWAPPED = "cert and key are swapped: cert holds the private key, and key the certificate";

/** Checks that the PEM texts are usable together, and gives the time at which the client certificate expires. */
export function checkCertificate({ cert, key, ca }: TlsSecret, owner: string): Date | undefined {
  const fault = (text: string): BridgeError => new BridgeError("usage", `The secret of ${owner}: ${text}.`);
  const read = <T>(parse: () => T, text: string): T => {
    try {
      return parse();
    } catch {
      throw fault(text);
    }
  };
  if (ca) read(() => new X509Certificate(ca), "ca is not a PEM certificate");
  if (!cert && !key) return undefined;
  if (!cert || !key) throw fault("cert and key must be given together");
  if (!cert.includes("CERTIFICATE-----") && key.includes("CERTIFICATE-----")) throw fault(SWAPPED);
  const certificate = read(() => new X509Certificate(cert), "cert is not a PEM certificate");
  if (key.includes("ENCRYPTED")) throw fault('key is encrypted; upload it with "epp-bridge secrets push"');
  const privateKey = read(() => createPrivateKey(key), "key is not a PEM private key");
  if (!certificate.checkPrivateKey(privateKey)) throw fault("key does not match cert");
  return certificate.validToDate;
}

/** A certificate without extended key usages is good for any (RFC 5280 §4.2.1.12). Public CAs are dropping this one. */
export function lacksClientAuth({ cert }: TlsSecret): boolean {
  return Boolean(cert && new X509Certificate(cert).keyUsage?.includes(CLIENT_AUTH) === false);
}

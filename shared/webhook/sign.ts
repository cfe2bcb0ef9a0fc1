import { createHmac, createPrivateKey, createPublicKey, hash, type KeyObject, randomBytes, sign } from "node:crypto";

/** `v1` is HMAC-SHA256 with a shared secret, `v1a` is Ed25519. */
export type Scheme = "v1" | "v1a";

const PREFIXES = { v1: "whsec_", v1a: "whsk_" };
/** What PKCS #8 puts in front of an Ed25519 seed (RFC 8410, section 7). */
const PKCS8_HEADER = Buffer.from("302e020100300506032b657004220420", "hex");
const ED25519_KEY_BYTES = 32;

/** Any 32 bytes are an Ed25519 private key too. */
export function newSigningSecret(scheme: Scheme = "v1"): string {
  return PREFIXES[scheme] + randomBytes(32).toString("base64");
}

export function schemeOf(secret: string): Scheme {
  return secret.startsWith(PREFIXES.v1a) ? "v1a" : "v1";
}

/** Names a secret without giving it away. */
export function signingSecretId(secret: string): string {
  return hash("sha256", secret).slice(0, 8);
}

/** The `whpk_` half of a `whsk_` key. A shared secret has none. */
export function publicKeyOf(secret: string): string | undefined {
  if (schemeOf(secret) === "v1") return undefined;
  const der = createPublicKey(privateKeyOf(secret)).export({ format: "der", type: "spki" });
  return `whpk_${der.subarray(-ED25519_KEY_BYTES).toString("base64")}`;
}

/** The Standard Webhooks headers, with one signature for each secret. */
export function signatureHeaders(id: string, body: Uint8Array, secrets: readonly string[]): Record<string, string> {
  if (secrets.length === 0) return {};
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => signature(secret, `${id}.${timestamp}.`, body));
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signatures.join(" ") };
}

function signature(secret: string, head: string, body: Uint8Array): string {
  if (schemeOf(secret) === "v1") {
    return `v1,${createHmac("sha256", bytesOf(secret)).update(head).update(body).digest("base64")}`;
  }
  return `v1a,${sign(null, Buffer.concat([Buffer.from(head), body]), privateKeyOf(secret)).toString("base64")}`;
}

function bytesOf(secret: string): Buffer {
  return Buffer.from(secret.slice(PREFIXES[schemeOf(secret)].length), "base64");
}

function privateKeyOf(secret: string): KeyObject {
  const key = Buffer.concat([PKCS8_HEADER, bytesOf(secret).subarray(0, ED25519_KEY_BYTES)]);
  return createPrivateKey({ key, format: "der", type: "pkcs8" });
}

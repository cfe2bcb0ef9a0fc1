import { createHmac, createSecretKey, hash, type KeyObject, randomBytes } from "node:crypto";

export function newSigningSecret(): string {
  return `whsec_${randomBytes(32).toString("base64")}`;
}

/** Names a secret without giving it away. */
export function signingSecretId(secret: string): string {
  return hash("sha256", secret).slice(0, 8);
}

/** The Standard Webhooks headers as names and values in turn, with one `v1` signature for each secret. */
export function signatureHeaders(id: string, body: Uint8Array, secrets: readonly string[]): string[] {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    return `v1,${createHmac("sha256", keyOf(secret)).update(`${id}.${timestamp}.`).update(body).digest("base64")}`;
  });
  return ["webhook-id", id, "webhook-timestamp", timestamp, "webhook-signature", signatures.join(" ")];
}

/** Given plain bytes, createHmac spends longer on checking them than on the hash. */
const keys = new Map<string, KeyObject>();

function keyOf(secret: string): KeyObject {
  const key = keys.get(secret) ?? createSecretKey(secret.slice("whsec_".length), "base64");
  keys.set(secret, key);
  return key;
}

import { createHmac, hash, randomBytes } from "node:crypto";

export function newSigningSecret(): string {
  return `whsec_${randomBytes(32).toString("base64")}`;
}

/** Names a secret without giving it away. */
export function signingSecretId(secret: string): string {
  return hash("sha256", secret).slice(0, 8);
}

/** The Standard Webhooks headers, with one `v1` signature for each secret. */
export function signatureHeaders(id: string, body: Uint8Array, secrets: readonly string[]): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice("whsec_".length), "base64");
    return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.`).update(body).digest("base64")}`;
  });
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signatures.join(" ") };
}

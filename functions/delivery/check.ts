import { randomUUID } from "node:crypto";
import { checkCertificate } from "../../shared/config/certificate.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { endpointNamed } from "../../shared/config/lookup.ts";
import { describeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { type Cause, causeOf, reasonOf } from "../../shared/webhook/attempt.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { publicKeyOf, signingSecretId } from "../../shared/webhook/sign.ts";

export interface EndpointCheck {
  endpoint: string;
  ok: boolean;
  eventId: string;
  /** The receiver's HTTP status, or the mail server's reply code. */
  status?: number | undefined;
  /** With a status: "HTTP 204", "SMTP 250". */
  outcome?: string;
  /** The secret has a `proxy`. */
  proxied?: true;
  clientCertificateExpiresAt?: string | undefined;
  /** The `whpk_` halves of its `whsk_` keys, newest first. */
  publicKeys?: string[];
  error?: string;
  cause?: Cause;
}

export interface EndpointCheckRequest {
  action: "check";
  endpoint: string;
  /** Sign with the one secret that has this `signingSecretId`, to learn whether the others can go. */
  onlySecretId?: string;
}

/** Sends one `bridge.test` event, past the queue and the endpoint's filters. */
export async function checkEndpoint(
  runtime: Runtime,
  { endpoint: name, onlySecretId }: EndpointCheckRequest,
): Promise<EndpointCheck> {
  const endpoint = endpointNamed(runtime.config, name);
  const event = bridgeTestEvent(runtime.config.name);
  const about = { endpoint: name, eventId: event.id };
  try {
    const secret = await endpointSecret(runtime.secrets, name, endpoint);
    const clientCertificateExpiresAt = checkCertificate(secret, `endpoint ${name}`)?.toISOString();
    const signingSecrets = secret.signingSecrets.filter(
      (each) => !onlySecretId || signingSecretId(each) === onlySecretId,
    );
    if (onlySecretId && signingSecrets.length === 0)
      return { ...about, ok: false, error: "The bridge has not picked up that signing secret yet." };
    const attempt = await senderFor(endpoint, { ...secret, signingSecrets })(
      event.id,
      Buffer.from(JSON.stringify(event)),
    );
    const { ok, status, outcome, cause = "receiver" } = attempt;
    const publicKeys = signingSecrets.flatMap((each) => publicKeyOf(each) ?? []);
    return {
      ...about,
      ok,
      ...(status !== undefined && { status, outcome }),
      ...(secret.proxy !== undefined && { proxied: true }),
      clientCertificateExpiresAt,
      ...(publicKeys.length > 0 && { publicKeys }),
      ...(!ok && { error: reasonOf(attempt), cause }),
    };
  } catch (error) {
    return { ...about, ok: false, error: describeError(error), cause: causeOf(error) };
  }
}

/** The one type of event that no frame gives. */
export function bridgeTestEvent(account: string): EppEvent {
  const token = randomUUID().replaceAll("-", "");
  const message = { id: token, text: "A test event from epp-bridge check." };
  return {
    id: `evt_${token}`,
    version: 1,
    type: "bridge.test",
    timestamp: new Date().toISOString(),
    data: { account, message, objects: [], xml: "" },
  };
}

import { unescape as percentDecoded } from "node:querystring";
import type { EndpointSecret } from "../config/endpoint-secret.ts";
import type { Endpoint } from "../config/schema.ts";
import { masksForJson } from "../decode/redaction/codes.ts";
import { excerpt } from "../errors.ts";
import { type Attempt, type Sender, unsendable } from "./attempt.ts";
import { Deadline } from "./deadline.ts";
import { type TokenSource, tokenSourceFor } from "./oauth2.ts";
import { describeStatus, exchange, type Reply, USER_AGENT } from "./request.ts";
import { signatureHeaders } from "./sign.ts";
import { isFinalRefusal, slackBody } from "./slack.ts";

export function senderFor(endpoint: Endpoint, secret: EndpointSecret): Sender {
  if (endpoint.format !== "email") return (id, event) => postEvent(endpoint, secret, id, event);
  return async (...mail) => (await import("./mail.ts")).mailEvent(endpoint, secret, ...mail);
}

async function postEvent(endpoint: Endpoint, secret: EndpointSecret, id: string, event: Uint8Array): Promise<Attempt> {
  const isSlack = endpoint.format === "slack";
  const body = isSlack ? slackBody(event) : event;
  if (!body) return unsendable("No chat message can be made of this event.");
  const url = new URL(secret.url ?? endpoint.url ?? "");
  const deadline = new Deadline(endpoint.timeoutSeconds);
  const post = async (token?: string): Promise<Attempt> => {
    const headers = {
      "content-type": "application/json",
      ...USER_AGENT,
      ...secret.headers,
      ...(token && { authorization: `Bearer ${token}` }),
      "content-length": String(body.length),
      ...signatureHeaders(id, body, secret.signingSecrets),
    };
    const reply = await exchange({ ...secret, url, headers, body }, deadline);
    const attempt = attemptOf(reply, secret, event, token);
    return attempt.status === 410 || (isSlack && isFinalRefusal(reply)) ? { ...attempt, hopeless: true } : attempt;
  };
  return secret.oauth2 ? postWithToken(post, tokenSourceFor(secret.oauth2, secret), deadline) : post();
}

/** A token can be revoked before it expires, so a 401 is worth one more request with a new one. */
async function postWithToken(
  post: (token: string) => Promise<Attempt>,
  tokens: TokenSource,
  deadline: Deadline,
): Promise<Attempt> {
  const startedAt = Date.now();
  const grant = await tokens.grant(deadline);
  if ("failure" in grant) return grant.failure;
  const first = await post(grant.token);
  if (first.status !== 401) return first;
  const refused = { ...first, ms: Date.now() - startedAt };
  const renewed = await tokens.grant(deadline, grant);
  const second = "failure" in renewed ? renewed.failure : await post(renewed.token);
  return { ...second, refused };
}

function attemptOf(reply: Reply, secret: EndpointSecret, event: Uint8Array, token = ""): Attempt {
  if ("error" in reply) {
    const { error, ...whose } = reply;
    return { ok: false, outcome: excerpt(error, partsOfUrl(secret.url)), ...whose };
  }
  const { status, body, retryAfterSeconds } = reply;
  const outcome = describeStatus(status);
  if (status >= 200 && status < 300) return { ok: true, outcome, status };
  // A header such as "Bearer abc" may come back whole, or as its last word alone.
  const headerValues = Object.values(secret.headers ?? {}).flatMap((value) => [value, value.split(" ").at(-1) ?? ""]);
  const secrets = [...secret.signingSecrets, ...headerValues, ...partsOfUrl(secret.url), token, ...masksForJson(event)];
  const response = excerpt(
    body,
    secrets.filter((text) => text.length >= 4),
  );
  return { ok: false, outcome, status, response, retryAfterSeconds };
}

/** An error page may echo any part of a secret URL, and a network error names its host, which can be the secret. */
function partsOfUrl(secretUrl: string | undefined): string[] {
  if (secretUrl === undefined) return [];
  const { href, hostname, pathname, search, searchParams } = new URL(secretUrl);
  // Shorter pieces are words such as "hooks", which the reason may need.
  const encoded = (pathname + search).split(/[/?&=]/);
  const pieces = [...encoded, ...encoded.map((piece) => percentDecoded(piece)), ...searchParams.values()].filter(
    (piece) => piece.length >= 8,
  );
  return [secretUrl, href, hostname, pathname + search, pathname, search.slice(1), ...pieces].filter(
    (part) => part.length > 1,
  );
}

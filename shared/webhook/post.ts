import { unescape as percentDecoded } from "node:querystring";
import type { EndpointSecret } from "../config/endpoint-secret.ts";
import type { Endpoint } from "../config/schema.ts";
import { excerpt } from "../errors.ts";
import type { Attempt } from "./attempt.ts";
import { type TokenSource, tokenSourceFor } from "./oauth2.ts";
import { Deadline, describeStatus, exchange, type Reply, requestTo, USER_AGENT } from "./request.ts";
import { signatureHeaders } from "./sign.ts";
import { isFinalRefusal, slackBody } from "./slack.ts";
import { transferCodesIn } from "./transfer-codes.ts";

export { type Attempt, reasonOf } from "./attempt.ts";

/** Posts one event within one deadline, in the endpoint's format. Never rejects, and follows no redirect. */
export type Sender = (id: string, event: Uint8Array) => Promise<Attempt>;

/** Works out once what all requests to the endpoint share. */
export function senderFor(
  endpoint: Pick<Endpoint, "url" | "format" | "timeoutSeconds">,
  secret: EndpointSecret,
): Sender {
  const url = new URL(secret.url ?? endpoint.url ?? "");
  const target = requestTo(url, secret);
  const own = Object.entries(secret.headers ?? {}).flat();
  const hasOwnAgent = Object.keys(secret.headers ?? {}).some((name) => /^user-agent$/i.test(name));
  // As a flat list, headers go straight to the wire.
  const fixed = ["host", url.host, "content-type", "application/json", ...(hasOwnAgent ? [] : USER_AGENT), ...own];
  const tokens = secret.oauth2 && tokenSourceFor(secret.oauth2, secret);
  const isSlack = endpoint.format === "slack";

  return async (id, event) => {
    const body = isSlack ? slackBody(event) : event;
    if (!body)
      return { ok: false, outcome: "No chat message can be made of this event.", unsent: true, hopeless: true };
    const deadline = new Deadline(endpoint.timeoutSeconds);
    const post = async (token?: string): Promise<Attempt> => {
      const headers = fixed.concat(
        token ? ["authorization", `Bearer ${token}`] : [],
        ["content-length", String(body.length)],
        signatureHeaders(id, body, secret.signingSecrets),
      );
      const reply = await exchange({ ...target, headers }, body, deadline);
      const attempt = attemptOf(reply, secret, event, token);
      return isSlack && isFinalRefusal(reply) ? { ...attempt, hopeless: true } : attempt;
    };
    return tokens ? postWithToken(post, tokens, deadline) : post();
  };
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
  if ("error" in reply) return { ok: false, outcome: excerpt(reply.error, partsOfUrl(secret.url)) };
  const { status, body, retryAfterSeconds } = reply;
  const outcome = describeStatus(status);
  if (status >= 200 && status < 300) return { ok: true, outcome, status };
  // A header such as "Bearer abc" may come back whole, or as its last word alone.
  const headerValues = Object.values(secret.headers ?? {}).flatMap((value) => [value, value.split(" ").at(-1) ?? ""]);
  const secrets = [
    ...secret.signingSecrets,
    ...headerValues,
    ...partsOfUrl(secret.url),
    token,
    ...transferCodesIn(event),
  ];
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

// Access tokens by the client-credentials grant (RFC 6749, section 4.4).
import { hash } from "node:crypto";
import { getCACertificates } from "node:tls";
import type { EndpointSecret, OAuth2Client } from "../config/endpoint-secret.ts";
import { excerpt } from "../errors.ts";
import type { Attempt } from "./attempt.ts";
import type { Deadline } from "./deadline.ts";
import { describeStatus, exchange, type Reply, USER_AGENT } from "./request.ts";

/** A token is renewed this long before it expires, or after nine tenths of its life if that is later. */
const RENEW_EARLY_SECONDS = 60;

/** A token, or the failed attempt that its lack amounts to. */
type Grant = { token: string; renewAt: number } | { failure: Attempt };

/** The token server is reached in the same way as the receiver. */
type Way = Pick<EndpointSecret, "cert" | "key" | "ca" | "proxy">;

/** They outlive an invocation. Changed credentials get a new one. */
const sources = new Map<string, TokenSource>();

export function tokenSourceFor(client: OAuth2Client, { cert, key, ca, proxy }: Way): TokenSource {
  const id = hash("sha256", JSON.stringify([client, cert, key, ca, proxy]));
  const source = sources.get(id) ?? new TokenSource(client, { cert, key, ca, proxy });
  sources.set(id, source);
  return source;
}

export class TokenSource {
  readonly #client: OAuth2Client;
  readonly #way: Way;
  #latest: Grant | undefined;
  #fetching: Promise<Grant> | undefined;

  constructor(client: OAuth2Client, way: Way) {
    this.#client = client;
    this.#way = way;
  }

  /** All who ask at once share one request. `refused` is a token to which the receiver has just said 401. */
  async grant(deadline: Deadline, refused?: Grant): Promise<Grant> {
    if (this.#latest === refused) this.#latest = undefined;
    if (this.#latest && "token" in this.#latest && Date.now() < this.#latest.renewAt) return this.#latest;
    // Another's request may have a later deadline than ours.
    if (this.#fetching) return deadline.meet(this.#fetching).catch(() => trouble(deadline.missed));
    this.#fetching = this.#fetch(deadline);
    try {
      this.#latest = await this.#fetching;
      return this.#latest;
    } finally {
      this.#fetching = undefined;
    }
  }

  async #fetch(deadline: Deadline): Promise<Grant> {
    const { clientId, clientSecret } = this.#client;
    const askedAt = Date.now();
    const basic = Buffer.from(`${formEncoded(clientId)}:${formEncoded(clientSecret)}`).toString("base64");
    let reply = await this.#ask({ authorization: `Basic ${basic}` }, {}, deadline);
    // Every server must take HTTP Basic (section 2.3.1), but some have a client send its secret in the form.
    if ("status" in reply && [400, 401].includes(reply.status)) {
      const second = await this.#ask({}, { client_id: clientId, client_secret: clientSecret }, deadline);
      // A server that wants Basic gave its real reason the first time.
      if (("status" in second && second.status === 200) || reply.body.includes("invalid_client")) reply = second;
    }
    const secrets = [clientSecret, formEncoded(clientSecret), basic];
    if ("error" in reply) return trouble(excerpt(reply.error, secrets), reply.cause && { cause: reply.cause });
    const { status, body, retryAfterSeconds } = reply;
    if (status < 200 || status >= 300) {
      return trouble(describeStatus(status), { response: excerpt(body, secrets), retryAfterSeconds });
    }
    // This body is never quoted: it may hold a token in a form that we don't know.
    return readToken(body, askedAt) ?? trouble("its answer holds no bearer access_token");
  }

  #ask(authorization: Record<string, string>, credentials: Record<string, string>, deadline: Deadline): Promise<Reply> {
    const { tokenUrl, scope, audience, resource = [] } = this.#client;
    const wishes = { ...(scope && { scope }), ...(audience && { audience }) };
    const form = new URLSearchParams({ grant_type: "client_credentials", ...wishes, ...credentials });
    for (const uri of [resource].flat()) form.append("resource", uri);
    const body = Buffer.from(form.toString());
    const headers = {
      "content-type": "application/x-www-form-urlencoded",
      "content-length": String(body.length),
      accept: "application/json",
      ...USER_AGENT,
      ...authorization,
    };
    // A receiver with a private CA may well have a public token server.
    const ca = this.#way.ca ? [this.#way.ca, ...getCACertificates()] : undefined;
    return exchange({ ...this.#way, ca, url: new URL(tokenUrl), headers, body }, deadline);
  }
}

function formEncoded(text: string): string {
  return new URLSearchParams({ text }).toString().slice("text=".length);
}

function trouble(text: string, details: Partial<Attempt> = {}): Grant {
  return {
    failure: { ok: false, unsent: true, cause: "token_server", outcome: `OAuth2 token server: ${text}`, ...details },
  };
}

/** Section 5.1. A token without `expires_in` is used until the receiver refuses it. */
function readToken(body: string, askedAt: number): Grant | undefined {
  try {
    const { access_token: token, token_type: type = "bearer", expires_in: expiresIn } = JSON.parse(body);
    if (typeof token !== "string" || !/^[!-~]+$/.test(token) || !/^bearer/i.test(type)) return undefined;
    const life = Number(expiresIn) > 0 ? Number(expiresIn) : Number.POSITIVE_INFINITY;
    return { token, renewAt: askedAt + Math.max(life - RENEW_EARLY_SECONDS, life * 0.9) * 1000 };
  } catch {
    return undefined;
  }
}

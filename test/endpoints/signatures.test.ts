import { generateKeyPairSync, verify } from "node:crypto";
import { Webhook, WebhookAsymmetricSigner } from "standardwebhooks";
import { afterEach, expect, test, vi } from "vitest";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { verifyWebhook, WebhookVerificationError } from "../../shared/index.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { newSigningSecret, publicKeyOf } from "../../shared/webhook/sign.ts";
import { startRecorder } from "../support/recorder.ts";

const BODY = '{"id":"evt_1","text":"Grüße"}';

afterEach(() => vi.useRealTimers());

async function requestWith(secret) {
  await using recorder = await startRecorder();
  const endpoint = { url: `${recorder.url}/hook?a=1`, format: "event", timeoutSeconds: 15 };
  await senderFor(endpoint, await endpointSecret(async () => secret, "app", endpoint))("evt_1", Buffer.from(BODY));
  return recorder.requests[0];
}

test("an endpoint with none of the newer keys gets the request that release 0.1.0 sent", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: 1_800_000_000_000 });
  const signingSecrets = ["a", "b"].map((letter) => `whsec_${btoa(letter.repeat(32))}`);
  const { url, rawHeaders, body } = await requestWith({ signingSecrets, headers: { Authorization: "Bearer abc" } });
  expect([url, body]).toEqual(["/hook?a=1", BODY]);
  expect(rawHeaders.join("|").replace(/:\d+\|/, ":PORT|")).toBe(
    "host|127.0.0.1:PORT|content-type|application/json|user-agent|epp-webhook-bridge|Authorization|Bearer abc|content-length|31|webhook-id|evt_1|webhook-timestamp|1800000000|webhook-signature|v1,78rTeIn/7k0b8JoY8lQKOSxGKygo1ah59cdn7JpqiK0= v1,JZv0Tga4B+tIRv7IOLgpbxw1U9Jt31POZNQ1SyIrHwY=|Connection|keep-alive",
  );
});

test("the secret's own User-Agent takes the place of the bridge's", async () => {
  const { rawHeaders } = await requestWith({ signingSecrets: [newSigningSecret()], headers: { "User-Agent": "ours" } });
  expect(rawHeaders.join("|").match(/user-agent\|[^|]*/gi)).toEqual(["User-Agent|ours"]);
});

test("a whsk_ key signs id.timestamp.body with Ed25519, as a seed or with its public half", async () => {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  const { d, x } = privateKey.export({ format: "jwk" });
  const [seed, half] = [d, x].map((part) => Buffer.from(part, "base64url"));
  for (const bytes of [seed, Buffer.concat([seed, half])]) {
    const key = `whsk_${bytes.toString("base64")}`;
    const { headers } = await requestWith({ signingSecrets: [key] });
    const [scheme, signature] = headers["webhook-signature"].split(",");
    const content = Buffer.from(`evt_1.${headers["webhook-timestamp"]}.${BODY}`);
    expect([scheme, verify(null, content, publicKey, Buffer.from(signature, "base64"))]).toEqual(["v1a", true]);
    expect(publicKeyOf(key)).toBe(`whpk_${half.toString("base64")}`);
  }
});

test("the official library reads a new key as we do", () => {
  const key = newSigningSecret("v1a");
  expect(new WebhookAsymmetricSigner(key).publicKey()).toBe(publicKeyOf(key));
});

test("during a change, either the old secret or the new public key verifies, alone or in a list", async () => {
  const [key, old] = [newSigningSecret("v1a"), newSigningSecret()];
  const strangers = [newSigningSecret(), publicKeyOf(newSigningSecret("v1a"))];
  const { body, headers } = await requestWith({ signingSecrets: [key, old] });
  expect(headers["webhook-signature"]).toMatch(/^v1a,\S+ v1,\S+$/);
  expect(new Webhook(old).verify(body, headers)).toEqual(JSON.parse(BODY));
  for (const secret of [old, publicKeyOf(key), [...strangers, old], [...strangers, publicKeyOf(key)]]) {
    expect(verifyWebhook(new TextEncoder().encode(body), headers, secret)).toEqual(JSON.parse(BODY));
  }
  expect(() => verifyWebhook(body, headers, strangers)).toThrow(WebhookVerificationError);
});

test("a public key refuses a changed, incomplete, old or future request", async () => {
  const key = newSigningSecret("v1a");
  const { body, headers } = await requestWith({ signingSecrets: [key] });
  const check = (text, changes) => () => verifyWebhook(text, { ...headers, ...changes }, publicKeyOf(key));
  expect(check(body)).not.toThrow();
  expect(check(`${body} `)).toThrow(WebhookVerificationError);
  for (const name of ["webhook-id", "webhook-timestamp", "webhook-signature"]) {
    for (const value of [undefined, "v1a,AAAA"])
      expect(check(body, { [name]: value })).toThrow(WebhookVerificationError);
  }
  const signedAt = headers["webhook-timestamp"] * 1000;
  vi.useFakeTimers({ toFake: ["Date"], now: signedAt + 301_000 });
  expect(check(body)).toThrow("too old");
  vi.setSystemTime(signedAt - 301_000);
  expect(check(body)).toThrow("too new");
});

test.each([
  [[], "at least one secret"],
  [newSigningSecret("v1a"), "needs its whpk_ half"],
  ["whpk_AAAA", "must be 32 bytes"],
])("verifyWebhook explains a secret that can't work: %#", (secret, message) => {
  expect(() => verifyWebhook(BODY, {}, secret)).toThrow(message);
});

const SIGNED = { signingSecrets: [newSigningSecret()] };
const OAUTH2 = { tokenUrl: "https://login.example.com/token", clientId: "a", clientSecret: "hunter2" };

test.each([
  [{ url: "https://a.example/" }, {}, "signingSecrets: required"],
  [{ url: "https://a.example/" }, { signingSecrets: [] }, "signingSecrets: required"],
  [{ url: "https://a.example/" }, { signingSecrets: ["whsk_hunter2"] }, "whsk_ and an Ed25519 private key"],
  [{}, SIGNED, "url: required, since the configuration has none"],
  [{ format: "slack" }, undefined, "has not been filled in"],
  [{ format: "slack" }, { url: "http://a.example/hunter2" }, "url: must be an https:// URL"],
  [{}, { oauth2: { ...OAUTH2, tokenUrl: "http://a.example/" } }, "oauth2.tokenUrl: must be an https:// URL"],
  [{}, { oauth2: OAUTH2, headers: { authorization: "hunter2" } }, "must not have Authorization"],
])("for the endpoint %j, secret %# is refused without being quoted", async (endpoint, secret, message) => {
  const error = await endpointSecret(async () => secret, "app", endpoint).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain("hunter2");
});

import { randomUUID } from "node:crypto";
import { OAuth2Server } from "oauth2-mock-server";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { reasonOf } from "../../shared/webhook/attempt.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { startRecorder } from "../support/recorder.ts";
import { certificates } from "../support/registry.ts";

const issuer = new OAuth2Server();
beforeAll(async () => {
  await issuer.issuer.keys.generate("ES256");
  await issuer.start(0, "127.0.0.1");
});
afterAll(() => issuer.stop());
afterEach(() => {
  issuer.service.removeAllListeners();
  vi.useRealTimers();
});

/** Each has a client of its own, and so starts without a token. */
async function startEndpoint({ client, secret, timeoutSeconds = 15 } = {}) {
  const receiver = await startRecorder();
  onTestFinished(receiver[Symbol.asyncDispose]);
  const tokenUrl = `http://127.0.0.1:${issuer.address().port}/token`;
  const oauth2 = { tokenUrl, clientId: randomUUID(), clientSecret: "hunter2 +:/", ...client };
  const grants = [];
  issuer.service.on("beforeResponse", (response, { body, headers }) => grants.push({ body, headers, response }));
  const endpoint = { url: receiver.url, format: "event", timeoutSeconds };
  // A new sender each time, as each invocation makes one.
  const send = () =>
    senderFor(endpoint, { signingSecrets: [newSigningSecret()], oauth2, ...secret })("evt_1", Buffer.from("{}"));
  const tokens = () => receiver.requests.map(({ headers }) => headers.authorization.replace("Bearer ", ""));
  return { receiver, oauth2, grants, send, tokens, sendMany: () => Promise.all(Array.from({ length: 10 }, send)) };
}

test("one token serves all requests until shortly before it expires", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const client = { scope: "hooks:write a", audience: "https://api.example" };
  const { receiver, oauth2, grants, send, sendMany, tokens } = await startEndpoint({ client });
  await sendMany();
  vi.setSystemTime(Date.now() + 3530_000);
  expect(await send()).toMatchObject({ ok: true });
  expect(grants).toHaveLength(1);
  expect(grants[0].body).toEqual({ grant_type: "client_credentials", ...client });
  expect(atob(grants[0].headers.authorization.replace("Basic ", ""))).toBe(`${oauth2.clientId}:hunter2+%2B%3A%2F`);
  expect(new Set(tokens())).toEqual(new Set([grants[0].response.body.access_token]));
  expect(receiver.requests[0].headers["webhook-signature"]).toMatch(/^v1,/);

  vi.setSystemTime(Date.now() + 20_000);
  await sendMany();
  expect(grants).toHaveLength(2);
  expect(tokens().at(-1)).toBe(grants[1].response.body.access_token);
});

test.each([["https://api.example/a?b"], [["urn:a", "urn:b"]]])(
  "the token is asked for the resource %j",
  async (resource) => {
    await using server = await startRecorder();
    await (await startEndpoint({ client: { tokenUrl: server.url, resource } })).send();
    expect(new URLSearchParams(server.requests[0].body).getAll("resource")).toEqual([resource].flat());
  },
);

test("after a 401, ten requests share one new token", async () => {
  const { receiver, grants, send, sendMany, tokens } = await startEndpoint();
  await send();
  const [revoked] = tokens();
  receiver.answer = ({ headers }) => (headers.authorization.endsWith(revoked) ? [401] : [204]);
  expect(await sendMany()).toMatchObject(Array(10).fill({ ok: true, refused: { status: 401 } }));
  expect(grants).toHaveLength(2);
});

test("a second 401 is the attempt's outcome, and the token that it echoes is removed", async () => {
  const { receiver, grants, send } = await startEndpoint();
  receiver.answer = ({ headers }) => [401, `bad ${headers.authorization}`];
  const failure = { status: 401, response: "bad Bearer [redacted]" };
  expect(await send()).toMatchObject({ ...failure, refused: failure });
  expect([grants.length, receiver.requests.length]).toEqual([2, 2]);
});

test.each([
  [503, { error: "down" }, 'HTTP 503: {"error":"down"}'],
  [410, {}, "HTTP 410: {}"],
  [401, { error: "invalid_client", got: "hunter2 +:/" }, 'HTTP 401: {"error":"invalid_client","got":"[redacted]"}'],
  [200, { token: "hunter2" }, "its answer holds no bearer access_token"],
  [200, { access_token: "a\r\nX: b" }, "its answer holds no bearer access_token"],
  [200, { access_token: "a", token_type: "mac" }, "its answer holds no bearer access_token"],
])("the token server's %i %j is named, sends nothing, and is not remembered", async (statusCode, body, reason) => {
  const { receiver, send } = await startEndpoint();
  issuer.service.on("beforeResponse", (response) => Object.assign(response, { statusCode, body }));
  const attempt = await send();
  expect(reasonOf(attempt)).toBe(`OAuth2 token server: ${reason}`);
  expect([attempt.unsent, attempt.status, attempt.hopeless, receiver.requests]).toEqual([
    true,
    undefined,
    undefined,
    [],
  ]);
  issuer.service.removeAllListeners();
  expect(await send()).toMatchObject({ ok: true });
});

test("a token server that hangs uses up the attempt's one deadline", async () => {
  await using server = await startRecorder();
  server.answer = () => new Promise(() => undefined);
  const { sendMany } = await startEndpoint({ client: { tokenUrl: server.url }, timeoutSeconds: 0.2 });
  expect(await sendMany()).toMatchObject(Array(10).fill({ outcome: "OAuth2 token server: no response within 0.2 s" }));
});

test("a token server under the endpoint's private CA that wants the secret in the form gets it there", async () => {
  await using server = await startRecorder({ tls: certificates.server });
  server.answer = ({ body }) =>
    new URLSearchParams(body).get("client_secret") === "hunter2 +:/" ? [200, '{"access_token":"abc"}'] : [401];
  const client = { tokenUrl: server.url };
  expect((await (await startEndpoint({ client })).send()).outcome).toMatch(/^OAuth2 token server: .*certificate/);
  const { send, tokens } = await startEndpoint({ client, secret: { ca: certificates.ca.cert } });
  await send();
  expect(tokens()).toEqual(["abc"]);
});

import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { isInstalled, PROXIES, PROXY_ADDRESS, PROXY_PASSWORD, startProxy } from "../support/proxies.ts";
import { startReceiver } from "../support/receiver.ts";
import { startRecorder } from "../support/recorder.ts";
import { certificates } from "../support/registry.ts";

function send({ url, secret }, more, timeoutSeconds = 15) {
  return senderFor({ url, format: "event", timeoutSeconds }, { ...secret, ...more })("evt_1", Buffer.from("{}"));
}

describe.for(PROXIES.filter(isInstalled))("through %s", (program) => {
  async function start(options) {
    const proxy = await startProxy(program, { credentials: true });
    const receiver = await startReceiver(options);
    onTestFinished(() => Promise.all([proxy.stop(), receiver[Symbol.asyncDispose]()]));
    const peers = [];
    receiver.onRequest = (_, { socket }) => void peers.push(socket.remoteAddress);
    return { proxy, receiver, peers };
  }

  test("webhooks share one tunnel, with TLS and a client certificate from end to end", async () => {
    const { proxy, receiver, peers } = await start({
      tls: { ...certificates.server, ca: certificates.ca.cert, requestCert: true },
    });
    const secret = { proxy: proxy.url, ...certificates.client, ca: certificates.ca.cert };
    expect([await send(receiver, secret), await send(receiver, secret)]).toMatchObject([{ ok: true }, { ok: true }]);
    expect([peers, receiver.connections]).toEqual([[PROXY_ADDRESS, PROXY_ADDRESS], 1]);
    expect((await send(receiver, { ...secret, ca: undefined })).outcome).toContain("certificate");
  });

  test("a request that met a closed tunnel is repeated through a new one", async () => {
    const { proxy, receiver, peers } = await start();
    receiver.onRequest = (_, { socket }) => (peers.push(socket.remoteAddress) === 2 ? !socket.destroy() : 204);
    await send(receiver, { proxy: proxy.url });
    expect(await send(receiver, { proxy: proxy.url })).toMatchObject({ ok: true });
    expect(peers).toEqual(Array(3).fill(PROXY_ADDRESS));
  });

  test("wrong credentials are the proxy's trouble, also on the way to the token server, and stay in", async () => {
    const { proxy, receiver } = await start();
    await using issuer = await startRecorder();
    issuer.answer = () => [200, '{"access_token":"abc"}'];
    const oauth2 = { tokenUrl: issuer.url, clientId: "a", clientSecret: "b" };
    const wrong = proxy.url.replace("bridge:", "other:");
    const attempts = [await send(receiver, { proxy: wrong }), await send(receiver, { proxy: wrong, oauth2 })];
    expect(attempts).toMatchObject([
      { cause: "proxy", unsent: true, outcome: expect.stringMatching(/^the proxy wants other credentials/) },
      { cause: "proxy", unsent: true, outcome: expect.stringMatching(/^OAuth2 token server: the proxy wants/) },
    ]);
    expect([JSON.stringify(attempts).includes(PROXY_PASSWORD), issuer.requests]).toEqual([false, []]);
    expect(await send(receiver, { proxy: proxy.url, oauth2 })).toMatchObject({ ok: true });
  });

  test("a receiver that is down is not the proxy's trouble", async () => {
    const { proxy, receiver } = await start();
    await receiver[Symbol.asyncDispose]();
    expect(await send(receiver, { proxy: proxy.url })).toEqual({
      ok: false,
      outcome: expect.stringMatching(/^the proxy could not reach the destination/),
    });
  });
});

test("a proxy that says nothing is named before the deadline", async () => {
  await using receiver = await startReceiver();
  const { port, close } = await listenOnLoopback(createServer());
  onTestFinished(close);
  expect(await send(receiver, { proxy: `http://127.0.0.1:${port}` }, 1)).toMatchObject({ cause: "proxy" });
  expect(receiver.connections).toBe(0);
});

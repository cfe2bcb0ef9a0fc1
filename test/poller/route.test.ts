// Reaching a registry from an address on its allow-list: one of this machine, or a proxy's.
import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { readState } from "../../shared/store/state.ts";
import { isInstalled, PROXIES, PROXY_ADDRESS, PROXY_PASSWORD, startProxy } from "../support/proxies.ts";
import { startWorld } from "../support/world.ts";

const check = (world) => world.functions.poller({ action: "check", account: "main" });

test.each([false, true])("localAddress is the source address (HTTPS: %s)", async (https) => {
  await using world = await startWorld({ server: { https }, account: { localAddress: "127.0.0.42" } });
  expect(await world.poll()).toMatchObject({ drained: true });
  expect([...world.server.clients]).toEqual(["127.0.0.42"]);
  world.config.accounts.main.localAddress = "192.0.2.1";
  expect((await check(world)).error).toContain('"localAddress" is no address of this machine');
});

test("logins that are held back are tried at once from another address", async () => {
  await using world = await startWorld();
  world.server.onCommand = (command, wire) =>
    wire.socket.remoteAddress === "127.0.0.1" && wire.send(world.registry.response(command, 2200));
  for (let run = 0; run < 3; run++) await world.poll();
  expect((await world.poll()).error).toMatch(/^Not logging in/);
  world.config.accounts.main.localAddress = "127.0.0.42";
  expect(await world.poll()).toMatchObject({ drained: true });
});

async function startBehind(program, options, worldOptions) {
  const proxy = await startProxy(program, options);
  const world = await startWorld(worldOptions);
  world.secrets.account.proxy = proxy.url;
  const close = world[Symbol.asyncDispose];
  return Object.assign(world, { proxy, [Symbol.asyncDispose]: () => close().finally(proxy.stop) });
}

for (const program of PROXIES) {
  describe.skipIf(!isInstalled(program))(program, () => {
    test.each([
      [false, false],
      [false, true],
      [true, false],
      [true, true],
    ])("carries a drain (HTTPS: %s, credentials: %s)", async (https, credentials) => {
      await using world = await startBehind(program, { credentials }, { server: { https } });
      world.registry.add("one");
      expect(await world.poll()).toMatchObject({ acked: 1, drained: true });
      expect([...world.server.clients]).toEqual([PROXY_ADDRESS]);
    });

    test.each([false, true])("leaves the verification to us (HTTPS: %s)", async (https) => {
      const options = { server: { https }, account: { serverName: "epp.other.example" } };
      await using world = await startBehind(program, {}, options);
      expect((await check(world)).error).toMatch(/through the proxy.*is not for epp.other.example/);
      expect(world.server.commands).toEqual([]);
    });

    test("has its trouble named as its own, without its credentials, and is never passed by", async () => {
      await using world = await startBehind(program, { credentials: true });
      world.stop.abort();
      const { url } = world.proxy;
      async function errorWith(proxy) {
        world.secrets.account.proxy = proxy;
        return (await world.poll()).error;
      }
      const wantsCredentials = /the proxy wants other credentials.*user and password of "proxy"/;
      expect(await errorWith(url.replace("bridge:", "other:"))).toMatch(wantsCredentials);
      expect(await errorWith(url.replace(/\/\/.*@/, "//"))).toMatch(wantsCredentials);
      expect(await errorWith(url.replace(/^\w+/, "https"))).toMatch(/proxy: must be http:/);
      world.server.halt();
      expect(await errorWith(url.replace("-pw", "%2Dpw"))).toMatch(/the proxy could not reach the destination/);
      await world.server.resume();
      await world.proxy.stop();
      expect(await errorWith(url)).toMatch(/the proxy can't be reached: ECONNREFUSED.*proxy is running/);
      expect(world.server.clients.size).toBe(0);
      const published = JSON.stringify([world.logs, await readState(world.store, "main", "poll")]);
      expect(published).not.toContain(PROXY_PASSWORD);
    });
  });
}

test.skipIf(!isInstalled("tinyproxy"))("a proxy that allows only port 443 is told apart", async () => {
  await using world = await startBehind("tinyproxy", { settings: ["ConnectPort 443"] });
  expect((await check(world)).error).toMatch(/the proxy does not allow.*HTTP 403.*many allow only 443/);
});

test.each(["http", "socks5"])("a silent %s proxy is named, and is reached from localAddress", async (scheme) => {
  const clients = [];
  const silent = await listenOnLoopback(createServer((socket) => clients.push(socket.remoteAddress)));
  await using world = await startWorld({ account: { timeoutSeconds: 0.5, localAddress: "127.0.0.42" } });
  world.secrets.account.proxy = `${scheme}://127.0.0.1:${silent.port}`;
  expect((await check(world).finally(silent.close)).error).toMatch(/the proxy opened no tunnel in time/);
  expect(clients).toEqual(["127.0.0.42"]);
});

// Servers that the defaults refuse: each gets its true cause, and the advice works when it is followed.
import { X509Certificate } from "node:crypto";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../shared/config/schema.ts";
import { rsaCertificate, SMALL_GROUP, serveBareHello, serveByForge, WEAK_SERVER } from "../support/old-servers.ts";
import { certificates } from "../support/registry.ts";
import { startWorld } from "../support/world.ts";

const ca = rsaCertificate({ subject: { CN: "Old CA" } });
const issued = (options) => rsaCertificate({ subject: { CN: "epp" }, hosts: ["127.0.0.1"], issuer: ca, ...options });
const named = rsaCertificate({ subject: { O: "Registry", CN: "EPP Server" } });
const fingerprintOf = ({ cert }) => new X509Certificate(cert).fingerprint256;
const check = (world) => world.functions.poller({ action: "check", account: "main" });

async function start(tls, https, account = {}) {
  const world = await startWorld({ server: { https, tls: { ...WEAK_SERVER, ...tls } }, account });
  world.secrets.account.ca = ca.cert;
  return world;
}

/** Pastes each error's setting into the configuration until it works. Gives the errors. */
async function followAdvice(world) {
  const errors = [];
  for (let { error } = await check(world); error; { error } = await check(world)) {
    expect(world.server.commands, error).toEqual([]);
    expect(errors).not.toContain(error);
    expect(error).not.toMatch(/allow-list/);
    expect(error).toMatch(/set "\w+": /);
    errors.push(error);
    const setting = JSON.parse(`{${/set ("\w+": (true|"[^"]+"|\[.*?\]))/.exec(error)?.[1]}}`);
    const { main } = world.config.accounts;
    Object.assign(main, parseConfig({ accounts: { main: { ...main, ...setting } }, endpoints: {} }).accounts.main);
  }
  return errors;
}

describe.each([
  ["TLS", false],
  ["HTTPS", true],
])("over %s", (_, https) => {
  const TLS_1_0 = { minVersion: "TLSv1", maxVersion: "TLSv1" };
  test.each([
    ['a self-signed certificate named "EPP Server"', named, [/self-signed.*subject is "O=Registry, CN=EPP Server"/]],
    ["a self-signed certificate without a name", rsaCertificate({ subject: { C: "NO" } }), [/self-signed/]],
    [
      "a trusted certificate that names no host",
      issued({ subject: { CN: "EPP Server" }, hosts: [] }),
      [/names no host/],
    ],
    ["a certificate for another host", issued({ hosts: ["epp.other.example"] }), [/"serverName": "epp.other.example"/]],
    ["a wildcard", issued({ hosts: ["*.other.example"] }), [/"serverName"/]],
    ["an unknown issuer", certificates.server, [/private CA/]],
    ["an expired certificate", issued({ days: -1 }), [/out of date.*valid from/]],
    ["SHA-1", issued({ digest: "sha1" }), [/SHA-1.*"legacyTls"/]],
    ["a key of 1024 bits", issued({ bits: 1024 }), [/1024 bits.*"legacyTls"/]],
    ["TLS 1.0", { ...issued(), ...TLS_1_0 }, [/TLS versions.*"legacyTls"/]],
    [
      "a handshake signed with SHA-1",
      { ...issued(), maxVersion: "TLSv1.2", ciphers: "ECDHE:@SECLEVEL=0", sigalgs: "RSA+SHA1" },
      [/signatures.*"legacyTls"/],
    ],
    [
      "a small Diffie-Hellman group",
      { ...issued(), maxVersion: "TLSv1.2", ciphers: "DHE:@SECLEVEL=0", dhparam: SMALL_GROUP },
      [/dh key too small.*"legacyTls"/],
    ],
    [
      "all of that at once",
      { ...rsaCertificate({ subject: { CN: "EPP Server" }, bits: 1024, digest: "sha1", days: -1 }), ...TLS_1_0 },
      [/"legacyTls"/, /"serverFingerprints"/],
    ],
  ])("the advice mends %s", async (_, tls, causes) => {
    await using world = await start({ ...tls, requestCert: false }, https);
    expect(await followAdvice(world)).toEqual(causes.map((cause) => expect.stringMatching(cause)));
    world.registry.add("one");
    expect(await world.poll()).toMatchObject({ acked: 1, drained: true });
  });

  test("a pin may be written in any way, and one of several is enough", async () => {
    const serverFingerprints = [fingerprintOf(ca), fingerprintOf(named).replaceAll(":", "").toLowerCase()];
    await using world = await start(named, https, { serverFingerprints });
    expect(await check(world)).toMatchObject({ ok: true });
  });

  test.each([
    ["a trusted certificate that is not pinned", issued(), { serverFingerprints: [fingerprintOf(named)] }, /not among/],
    ["a certificate whose issuer is pinned", issued(), { serverFingerprints: [fingerprintOf(ca)] }, /not among/],
    ["an unknown certificate under legacyTls", named, { legacyTls: true }, /self-signed/],
    ["another name under legacyTls", issued({ hosts: ["other.example"] }), { legacyTls: true }, /is not for 127/],
  ])("nothing is sent to %s", async (_, tls, account, cause) => {
    await using world = await start(tls, https, account);
    const { error } = await check(world);
    expect(error).toMatch(cause);
    expect(error).toContain(fingerprintOf(tls));
    expect(world.server.commands).toEqual([]);
  });
});

test("over HTTPS, each new connection of a session is verified", async () => {
  await using world = await start(named, true, { serverFingerprints: [fingerprintOf(named)] });
  world.server.onCommand = (_, { response }) => {
    response.setHeader("connection", "close");
    world.server.present(certificates.server);
  };
  expect((await check(world)).error).toMatch(/not among "serverFingerprints"/);
  expect(world.server.verbs()).toEqual(["hello"]);
});

test("a server without RFC 5746 is named, and legacyTls reaches one", async () => {
  const bare = await serveBareHello();
  await using world = await start({}, false, { port: bare.port });
  expect((await check(world).finally(bare.close)).error).toMatch(/lacks RFC 5746.*set "legacyTls": true/);
  const old = await serveByForge(world.registry, issued());
  Object.assign(world.config.accounts.main, { port: old.port, legacyTls: true });
  expect(await check(world).finally(old.close)).toMatchObject({ ok: true, tls: "TLSv1" });
});

test.each(["TLSv1.2", "TLSv1.3"])("legacyTls keeps %s with elliptic curves", async (maxVersion) => {
  await using world = await startWorld({ server: { tls: { maxVersion } }, account: { legacyTls: true } });
  expect(await check(world)).toMatchObject({ ok: true, tls: maxVersion });
});

test("legacyTls lets a weak client certificate through", async () => {
  await using world = await start({ ...issued(), ca: ca.cert }, false);
  Object.assign(world.secrets.account, issued({ bits: 1024 }));
  expect(await followAdvice(world)).toEqual([expect.stringContaining("client certificate has a weak key")]);
  expect(await check(world)).toMatchObject({ tls: "TLSv1.3" });
});

test.each([
  [{ serverAuth: true }, 1],
  [{ serverAuth: true, clientAuth: true }, 0],
  [undefined, 0],
])("a client certificate with the usages %j gets %i warnings", async (usage, count) => {
  await using world = await start({ ...issued(), requestCert: false }, false);
  Object.assign(world.secrets.account, issued({ usage, days: 90 }));
  expect((await check(world)).warnings).toEqual(Array(count).fill(expect.stringContaining("clientAuth")));
});

test.each(["AB:CD", "g".repeat(64), `${"ab".repeat(20)}`])("%s is no fingerprint", (text) => {
  const accounts = { main: { host: "127.0.0.1", serverFingerprints: [text] } };
  expect(() => parseConfig({ accounts, endpoints: {} })).toThrow("must be a SHA-256 fingerprint");
});

import { describe, expect, test } from "vitest";
import { issueCertificate } from "../../infra/local/practice/certificates.ts";
import { LOGIN_SECURITY } from "../../shared/epp/commands.ts";
import { readState, writeState } from "../../shared/store/state.ts";
import { certificates } from "../support/registry.ts";
import { startWorld } from "../support/world.ts";

const LONG_PASSWORD = "a password of far more than sixteen characters";
const uris = (world) => [...world.server.commands[0].xml.matchAll(/URI>([^<]+)</g)].map(([, uri]) => uri);

describe("the login", () => {
  test("lists what the greeting offers, once each", async () => {
    await using world = await startWorld();
    world.registry.extensions = ["urn:example:a", "urn:example:b", "urn:example:a"];
    await world.poll();
    expect(uris(world).slice(3)).toEqual(["urn:example:a", "urn:example:b"]);
  });

  test("keeps to loginServices, and leaves out what is not offered", async () => {
    await using world = await startWorld({ account: { loginServices: ["*:domain-1.0", "urn:example:not-offered"] } });
    await world.poll();
    expect(uris(world)).toEqual(["urn:ietf:params:xml:ns:domain-1.0", LOGIN_SECURITY]);
  });

  test("uses the envelope namespace of the greeting, whatever its prefix", async () => {
    await using world = await startWorld();
    const greeting = world.registry
      .greeting()
      .replace(/<(\/?)(?=\w)/g, "<$1e:")
      .replace(/xmlns="[^"]+"/, 'xmlns:e="https://registry.example/epp"');
    world.server.onConnect = (wire) => wire.send(greeting);
    expect(await world.poll()).toMatchObject({ drained: true });
    expect(new Set(world.server.commands.map(({ root }) => root.ns))).toEqual(
      new Set(["https://registry.example/epp"]),
    );
  });

  test("sends a long password through RFC 8807", async () => {
    await using world = await startWorld();
    world.registry.credentials.password = world.secrets.account.password = LONG_PASSWORD;
    expect(await world.poll()).toMatchObject({ drained: true });
    expect(world.server.commands[0].xml).toContain("<pw>[LOGIN-SECURITY]</pw>");
    expect(world.server.commands[0].xml).toContain(`<loginSec xmlns="${LOGIN_SECURITY}"><pw>${LONG_PASSWORD}</pw>`);
  });

  test("sends a short password through RFC 8807 only with loginSecurity always, which a refusal suggests", async () => {
    await using world = await startWorld();
    world.server.onCommand = (command, wire) =>
      command.verb === "login" &&
      !command.xml.includes("<loginSec") &&
      wire.send(world.registry.response(command, 2200));
    for (let run = 0; run < 3; run++) expect((await world.poll()).error).toContain('"loginSecurity": "always"');
    world.config.accounts.main.loginSecurity = "always";
    expect(await world.poll()).toMatchObject({ drained: true });
    world.registry.extensions = ["urn:example:a"];
    expect((await world.poll()).error).toMatch(/does not offer RFC 8807/);
    expect(world.server.count("login")).toBe(4);
  });

  test("names the length when a long password is refused without RFC 8807", async () => {
    await using world = await startWorld();
    world.registry.extensions = ["urn:example:a"];
    world.secrets.account.password = LONG_PASSWORD;
    expect((await world.poll()).error).toMatch(/2200.*over 16 characters/);
  });

  test.each([undefined, { clientId: "", password: "" }])("is not tried while the secret is %j", async (secret) => {
    await using world = await startWorld();
    world.secrets.account = secret;
    expect((await world.poll()).error).toMatch(/has not been filled in/);
    expect(world.server.connections).toBe(0);
  });
});

describe("the services", () => {
  const IETF = "urn:ietf:params:xml:ns:";
  const NOMINET = "http://www.nominet.org.uk/epp/xml/";
  const OBJECTS = ["domain", "host", "contact"].map((name) => `${IETF}${name}-1.0`);
  const check = (world) => world.functions.poller({ action: "check", account: "main" });
  const atNominet = (names) => names.split(" ").map((name) => NOMINET + name);

  async function startNominet(account) {
    const world = await startWorld({ account });
    world.registry.extensions = atNominet("std-notifications-1.2 std-notifications-1.10 std-notifications-1.1");
    world.registry.extensions.push(...atNominet("nom-data-quality-1.0 nom-data-quality-1.1"), `${IETF}secDNS-1.1`);
    const objects = atNominet("nom-abuse-feed-1.0 nom-domain-2.0 nom-domain-2.2 nom-notifications-2.1 nom-tag-1.0");
    const more = objects.map((uri) => `<objURI>${uri}</objURI>`).join("");
    world.server.onConnect = (wire) => wire.send(world.registry.greeting().replace("<svcExtension>", `${more}$&`));
    return world;
  }

  test.each([
    [undefined, "std-notifications-1.10"],
    [["!*-1.10"], "std-notifications-1.2"],
  ])("at Nominet, with %j, are the newest of each that carries messages", async (loginServices, newest) => {
    await using world = await startNominet({ loginServices });
    const row = await check(world);
    const own = atNominet(`nom-abuse-feed-1.0 ${newest} nom-data-quality-1.1`);
    expect(uris(world)).toEqual([...OBJECTS, ...own, `${IETF}secDNS-1.1`]);
    expect(row).toMatchObject({ loginServices: uris(world), extensions: world.registry.extensions, warnings: [] });
  });

  test("at Nominet are exactly those of a list", async () => {
    await using world = await startNominet({ loginServices: ["*/nom-domain-*"] });
    expect((await check(world)).loginServices).toEqual(atNominet("nom-domain-2.0 nom-domain-2.2"));
  });

  test("elsewhere are all versions", async () => {
    await using world = await startWorld();
    world.registry.extensions = [`${IETF}fee-0.5`, `${IETF}fee-0.7`];
    expect((await check(world)).loginServices).toEqual([...OBJECTS, ...world.registry.extensions]);
  });

  test("leave out what follows !, but not RFC 8807 for a password that needs it", async () => {
    await using world = await startWorld({ account: { loginServices: ["!*reverse*", "!*loginSec*"] } });
    expect((await check(world)).loginServices).toEqual([...OBJECTS, `${IETF}changePoll-1.0`]);
    world.registry.credentials.password = world.secrets.account.password = LONG_PASSWORD;
    expect(await check(world)).toMatchObject({ ok: true, loginServices: expect.arrayContaining([LOGIN_SECURITY]) });
  });

  test("get a warning for a pattern that matches nothing, and for a change poll that is left out", async () => {
    await using world = await startWorld({ account: { loginServices: ["*:domain-1.0", "*changepoll*", "!*fee*"] } });
    expect((await check(world)).warnings).toEqual(
      [/^"\*changepoll\*" in .* matches nothing/, /^"!\*fee\*" in/, /change poll/].map((text) =>
        expect.stringMatching(text),
      ),
    );
  });

  test.each([
    [2307, "Unimplemented object service", 1, false],
    [2103, "Unimplemented extension", 1, false],
    [2306, "Parameter value policy error", 1, false],
    [2306, "The registrar is not accredited for DNSSEC", 1, true],
    [2306, "Not allowed: URI.", 2, true],
  ])("that are refused with %i, %s, get a loginServices that works", async (code, text, refusals, keepsTheRest) => {
    await using world = await startWorld();
    const barred = [`${IETF}secDNS-1.1`, "http://registry.example/extsecDNS-1.0"];
    world.registry.extensions.push(...barred, "http://registry.example/notices-1.0");
    world.server.onCommand = (command, wire) => {
      const uri = barred.find((each) => command.xml.includes(each));
      return uri && wire.send(world.registry.response(command, code).replace("Error", text.replace("URI", uri)));
    };
    for (let tries = 0; tries < refusals; tries++) {
      const { error } = await check(world);
      expect(error).not.toMatch(/password/);
      world.config.accounts.main.loginServices = JSON.parse(/Try "loginServices": (\[.*\])/.exec(error)[1]);
    }
    const { ok, warnings, loginServices } = await check(world);
    expect([ok, warnings, loginServices.includes("http://registry.example/notices-1.0")]).toEqual([
      true,
      [],
      keepsTheRest,
    ]);
  });

  test("get shorter with each advice, which ends", async () => {
    await using world = await startWorld();
    world.server.onCommand = (command, wire) => wire.send(world.registry.response(command, 2307));
    for (const expected of [[...OBJECTS, `${IETF}changePoll-1.0`], OBJECTS]) {
      const advised = JSON.parse(/"loginServices": (\[.*\])/.exec((await check(world)).error)[1]);
      expect(advised).toEqual(expected);
      world.config.accounts.main.loginServices = advised;
    }
    expect((await check(world)).error).toMatch(/Ask the registry which services/);
  });
});

describe("a refused login", () => {
  test("is tried three times an hour across runs, and new credentials at once", async () => {
    await using world = await startWorld();
    world.secrets.account.password = "wrong-one";
    for (let run = 0; run < 5; run++)
      expect(await world.poll()).toMatchObject({ errorKind: "login", resultCode: 2200 });
    await world.functions.poller({ action: "check", account: "main" });
    expect([world.server.connections, world.metric("LoginRefused")]).toEqual([3, 5]);
    world.secrets.account.password = world.registry.credentials.password;
    expect(await world.poll()).toMatchObject({ drained: true });
  });

  test("names the allow-list, and once that is mended a forced check ends the hold", async () => {
    await using world = await startWorld();
    const check = (force) => world.functions.poller({ action: "check", account: "main", force });
    world.server.onCommand = (command, wire) => wire.send(world.registry.response(command, 2200));
    for (let run = 0; run < 3; run++) expect((await world.poll()).error).toMatch(/2200.*allow-list/);
    expect((await check(true)).error).toMatch(/^The registry answered the login with 2200/);
    world.server.onCommand = undefined;
    expect((await check(false)).error).toMatch(/^Not logging in.*check --force --account main/);
    expect(world.server.count("login")).toBe(4);
    expect(await check(true)).toMatchObject({ ok: true });
    expect(await world.poll()).toMatchObject({ drained: true });
  });

  test("that the first release noted still counts", async () => {
    await using world = await startWorld({ account: { port: 700 } });
    world.secrets.account = { clientId: "registrar", password: "wrong-one" };
    const refusal = { at: new Date().toISOString(), login: "3505850f", resultCode: 2200 };
    await writeState(world.store, "main", "login", { refusals: Array(3).fill(refusal) });
    expect((await world.poll()).error).toMatch(/^Not logging in/);
  });

  test("with 2501 is tried again when the hour has passed", async () => {
    await using world = await startWorld();
    world.server.onCommand = (command, wire) => wire.send(world.registry.response(command, 2501));
    for (let run = 0; run < 3; run++) expect((await world.poll()).error).toMatch(/too many sessions/);
    world.server.onCommand = undefined;
    expect((await world.poll()).error).toMatch(/^Not logging in/);
    const state = await readState(world.store, "main", "login");
    state.refusals[0].at = new Date(Date.now() - 3_601_000).toISOString();
    await writeState(world.store, "main", "login", state);
    expect(await world.poll()).toMatchObject({ drained: true });
  });

  test("never shows a code that the registry's words hold", async () => {
    await using world = await startWorld();
    const refusal = (command) =>
      world.registry.response(command, 2200).replace("error<", "error, password Zx9-4711qq<");
    world.server.onCommand = (command, wire) => wire.send(refusal(command));
    expect((await world.poll()).error).toContain("password [redacted]");
  });

  test("never shows the password, even when the registry echoes it", async () => {
    await using world = await startWorld();
    const echo = (command) =>
      world.registry.response(command, 2005).replace("Error", `Bad value ${/<pw>(.*)<\/pw>/.exec(command.xml)[1]}`);
    world.server.onCommand = (command, wire) => wire.send(echo(command));
    expect((await world.poll()).error).toContain("Bad value [redacted]");
    const stored = [await readState(world.store, "main", "login"), await readState(world.store, "main", "poll")];
    expect(JSON.stringify([world.logs, stored])).not.toContain("s3cret");
  });
});

describe("the expiry alarm", () => {
  test("follows a warning in the login reply", async () => {
    await using world = await startWorld();
    const event = '<event type="password" level="warning" exDate="2027-01-05T00:00:00Z">Change it soon</event>';
    const extension = `</result><extension><loginSecData xmlns="${LOGIN_SECURITY}">${event}</loginSecData></extension>`;
    world.server.onCommand = ({ verb }, wire) =>
      verb === "login" && wire.send(wire.answer().replace("</result>", extension));
    await world.poll();
    expect(world.metric("CredentialsExpiring")).toBe(1);
    expect(world.logs[0].warning).toBe("Registry's password warning: Change it soon (expires 2027-01-05T00:00:00Z)");
  });

  test.each([
    [29, 1],
    [31, 0],
  ])("for a client certificate with %i days left is %i", async (days, alarm) => {
    await using world = await startWorld();
    Object.assign(world.secrets.account, await issueCertificate(certificates.ca, "registrar.example", days));
    await world.poll();
    expect(world.metric("CredentialsExpiring")).toBe(alarm);
  });
});

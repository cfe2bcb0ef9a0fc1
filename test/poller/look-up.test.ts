import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { replay } from "../../cli/operations/replay.ts";
import { infoCommand } from "../../shared/epp/info.ts";
import { child, textOf } from "../../shared/xml/element.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { later } from "../support/clock.ts";
import { described, transfer } from "../support/payloads.ts";
import { intercept, STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const IETF = "urn:ietf:params:xml:ns:";
const CODE = "Zq9k4Wx7-current";
const account = { lookUp: ["domain.*", "!domain.deleted"] };
const ever = () => ({ since: new Date(0), until: new Date(Date.now() + 1000), dryRun: true });

describe.for(STORES)("on %s", (store) => {
  test("the answer arrives without its code, under the same id, and replay gives the same event", async () => {
    await using world = await startWorld({
      store,
      account,
      endpoints: { app: {}, far: { match: [{ "current.domain.expiresAt": "2031*" }] } },
    });
    await using plain = await startWorld();
    world.registry.objects.set("a.example", described("a.example", CODE));
    plain.registry.queue.push(world.registry.add("Domain a.example has been renewed."));
    await Promise.all([world.poll(), plain.poll()]);
    expect(world.server.verbs()).toEqual(["login", "req", "info", "ack", "req", "logout"]);
    expect(plain.server.verbs()).not.toContain("info");

    const [event] = await world.queued();
    expect(event.data.current).toMatchObject({
      resultCode: 1000,
      domain: { name: "a.example", expiresAt: "2031-05-01T00:00:00.000Z", authInfo: "[redacted]" },
    });
    expect(JSON.stringify([event, world.logs])).not.toContain(CODE);
    expect([event.id, await world.queued("far")]).toEqual([(await plain.queued())[0].id, [event]]);
    delete world.config.accounts.main.lookUp;
    const [[replayed]] = await Array.fromAsync(replay(world, ever(), world.work));
    expect(replayed.event).toEqual(event);
  });
});

test("only the chosen types about one object are asked about, and a refusal is an answer", async () => {
  await using world = await startWorld({ account });
  world.registry.add("Domain gone.example has been deleted.");
  world.registry.add("Domains a.example and b.example have been renewed.");
  for (let index = 0; index < 4; index++) world.registry.add("away", transfer("away.example"));
  await world.poll();
  const codes = (await world.queued()).map(({ data }) => data.current?.resultCode);
  expect([world.server.count("info"), codes.toSorted()]).toEqual([4, [2303, 2303, 2303, 2303, undefined, undefined]]);
});

test.each([
  ["a cut", (_, wire) => wire.cut()],
  ["silence", () => true],
  ["the end of the session", (command, wire, world) => wire.send(world.registry.response(command, 2502))],
  ["a repeated reply to an ack", (_, wire, world) => wire.send(world.registry.response({}, 1000))],
])("after %s the message is stored without one, and after three the registry is spared", async (_, fault) => {
  await using world = await startWorld({ account: { ...account, timeoutSeconds: 0.5 } });
  world.server.onCommand = (command, wire) => command.verb === "info" && fault(command, wire, world);
  for (let index = 0; index < 4; index++) world.registry.add("away", transfer("a.example"));
  expect(await world.poll()).toMatchObject({ acked: 4, drained: true });
  expect(world.server.count("info")).toBe(3);
  for (const { data } of await world.queued())
    expect([data.current, data.warnings]).toEqual([undefined, [expect.stringMatching(/^Look-up: /)]]);
});

test("a registry that does not know the command is asked once an hour", async () => {
  await using world = await startWorld({ account });
  world.server.onCommand = (command, wire) =>
    command.verb === "info" && wire.send(world.registry.response(command, 2101));
  const pollTwo = () => {
    for (const text of ["one", "two"]) world.registry.add(text, transfer("a.example"));
    return world.poll();
  };
  await pollTwo();
  await pollTwo();
  expect(world.server.count("info")).toBe(1);
  world.registry.add("later", transfer("a.example"));
  await later(61, world.poll);
  expect([world.server.count("info"), (await world.queued()).length]).toEqual([2, 5]);
});

test("a message is asked about once, even if runs end before its ack", async () => {
  await using world = await startWorld({ account });
  world.registry.add("away", transfer("a.example"));
  const restore = intercept(world.store, ({ call }, go) =>
    call === "queues.send" ? Promise.reject(new Error()) : go(),
  );
  await world.poll();
  restore();
  expect([(await world.poll()).acked, world.server.count("info")]).toEqual([1, 1]);
});

test("look-ups keep to maxCommandsPerMinute", async () => {
  await using world = await startWorld({ account: { ...account, maxCommandsPerMinute: 600 } });
  world.registry.add("away", transfer("a.example"));
  const startedAt = performance.now();
  await world.poll();
  expect(world.server.commands.find(({ verb }) => verb === "ack").at - startedAt).toBeGreaterThanOrEqual(300);
});

describe("the command", () => {
  const standard = { objects: ["domain", "host", "contact"].map((kind) => `${IETF}${kind}-1.0`), extensions: [] };
  const xmlOf = (greeting, type, id) => infoCommand(greeting, { type, id })(`${IETF}epp-1.0`, "bridge-1");
  const treeOf = (...args) => child(readFrame(Buffer.from(xmlOf(...args))).root, "command");

  test.each([
    ["domain", "https://epp.tld.ee/schema/domain-eis-1.0.xsd"],
    ["contact", "https://epp.tld.ee/schema/contact-ee-1.1.xsd"],
    ["host", "http://www.dns.pl/nask-epp-schema/host-2.1"],
    ["domain", "http://hostmaster.ua/epp/domain-1.1"],
    ["domain", "http://www.nic.cz/xml/epp/domain-1.4"],
    ["domain", `${IETF}domain-1.0`],
  ])("for a %s takes %s from the greeting", (type, uri) => {
    const objects = ["http://www.nominet.org.uk/epp/xml/nom-domain-2.2", uri, "http://www.nic.cz/xml/epp/nsset-1.2"];
    expect(child(treeOf({ objects, extensions: [] }, type, "abc"), "info", "info").ns).toBe(uri);
  });

  test.each([
    ["domain", "a.net", "dotNET"],
    ["host", "ns1.a.com", "dotCOM"],
    ["host", "ns1.a.example", "dotCOM"],
  ])("at Verisign for the %s %s names %s", (type, id, product) => {
    const greeting = { ...standard, extensions: ["http://www.verisign-grs.com/epp/namestoreExt-1.1"] };
    expect(textOf(treeOf(greeting, type, id), "extension", "namestoreExt", "subProduct")).toBe(product);
  });

  test("keeps a name as text, and is not made for one that the schema refuses", () => {
    const name = "a</domain:name><x>&\"'";
    expect(child(treeOf(standard, "domain", name), "info", "info").children).toMatchObject([{ text: name }]);
    expect(infoCommand(standard, { type: "domain", id: "a".repeat(256) })).toContain("allows no domain");
    expect(infoCommand(standard, { type: "contact", id: "C1" })).toContain("allows no contact");
    expect(infoCommand({ objects: [], extensions: [] }, { type: "host", id: "ns.example" })).toContain("no host");
  });

  test.runIf(process.env.EPP_CORPUS).each(["domain", "host", "contact"])("for a %s passes the schemas", (type) => {
    const flags = ["--nonet", "--noout", "--schema", `${process.env.EPP_CORPUS}/xsd/all.xsd`, "-"];
    const validate = () =>
      execFileSync("xmllint", flags, { input: xmlOf(standard, type, "a<&>.example"), stdio: "pipe" });
    expect(validate).not.toThrow();
  });
});

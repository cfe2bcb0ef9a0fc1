// Against published frames of real registries, in the folder that EPP_CORPUS names.
import { execFileSync } from "node:child_process";
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { helloCommand, logoutCommand } from "../../shared/epp/commands.ts";
import { serveFrames } from "../support/registry.ts";
import { startWorld } from "../support/world.ts";

const corpus = process.env.EPP_CORPUS;
const files = (pattern) => (corpus ? globSync(pattern, { cwd: corpus }).sort() : []);
const read = (file) => readFileSync(join(corpus, file));

function validate(xml) {
  const args = ["--nonet", "--noout", "--schema", join(corpus, "xsd/all.xsd"), "-"];
  expect(() => execFileSync("xmllint", args, { input: xml, stdio: "pipe" })).not.toThrow();
}

describe.skipIf(!corpus)("the corpus", () => {
  test("every frame, served over TLS, arrives with a valid signature and is acked under its id", async () => {
    await using world = await startWorld();
    const frames = files("frames/**/*.xml").map(read);
    const acked = serveFrames(world.server, frames);
    expect(await world.runUntilIdle()).toEqual([]);
    expect(frames.length).toBeGreaterThan(200);
    expect(acked).toEqual(frames.map((frame) => /msgQ[^>]*\sid\s*=\s*["']\s*(.*?)\s*["']/.exec(frame)[1]));
    // The RFC 9038 samples repeat messages that the corpus also has in their usual form.
    const stored = new Set((await world.archived()).map(({ eventId }) => eventId));
    expect(new Set(world.receiver.accepted.map(({ id }) => id))).toEqual(stored);
    expect(stored.size).toBeGreaterThan(frames.length - 10);
    expect(world.receiver.unverified).toBe(0);
  });

  test.each(files("greetings/*.xml"))("%s is enough to log in and drain, with valid commands", async (file) => {
    await using world = await startWorld();
    const greeting = read(file);
    world.server.onConnect = (wire) => wire.send(greeting);
    world.registry.add("one");
    expect(await world.poll()).toMatchObject({ acked: 1, drained: true });
    for (const [, uri] of world.server.commands[0].xml.matchAll(/URI>([^<]+)</g))
      expect(String(greeting)).toContain(uri);
    for (const { xml, root } of world.server.commands) {
      expect(String(greeting)).toContain(root.ns);
      validate(xml.replace(root.ns, "urn:ietf:params:xml:ns:epp-1.0"));
    }
  });

  test.each(files("replies/*.xml"))("%s is understood", async (file) => {
    await using world = await startWorld();
    const code = Number(/(\d{4})\.xml$/.exec(file)[1]);
    const verb = file.includes("-empty-")
      ? "req"
      : file.includes("-login-") || file.includes("-check-")
        ? "login"
        : "ack";
    world.registry.add("one");
    world.server.onCommand = (command, wire) => command.verb === verb && wire.answer() && wire.send(read(file));
    const refused = verb === "login" && code >= 2000;
    expect(await world.poll()).toMatchObject(
      refused ? { errorKind: "login", resultCode: code } : { drained: true, acked: verb === "req" ? 0 : 1 },
    );
  });

  test("the RFC 8807 login, hello and logout are valid", async () => {
    await using world = await startWorld();
    world.secrets.account.password = "much longer than sixteen characters";
    await world.poll();
    for (const xml of [
      world.server.commands[0].xml,
      helloCommand(),
      logoutCommand("urn:ietf:params:xml:ns:epp-1.0", "abc"),
    ])
      validate(xml);
  });
});

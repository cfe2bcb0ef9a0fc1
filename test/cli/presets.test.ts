// `registries` and `init --registry`. No preset's host is contacted or looked up.
import { chmodSync, statSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { define } from "../../cli/commands/init.ts";
import { PRESETS } from "../../cli/operations/presets.ts";
import { readConfigFile } from "../../shared/config/schema.ts";
import { readSecretsFile } from "../../shared/config/secrets-file.ts";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { makeFolder } from "../support/cli.ts";

const [CONFIG, SECRETS] = ["epp-bridge.json", "epp-bridge.secrets.json"];

/** The command, in this process. */
function startFolder() {
  const folder = makeFolder();
  const printed = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => printed.mockRestore());
  return Object.assign(folder, {
    init(...args) {
      const command = new Command().option("--config <file>", "", join(folder.path, CONFIG));
      define(command);
      return command.parseAsync(args, { from: "user" });
    },
    accounts: () => readConfigFile(join(folder.path, CONFIG)).accounts,
    secrets: () => readSecretsFile(join(folder.path, SECRETS)),
  });
}

test("registries lists the presets, and init writes one", async () => {
  using folder = makeFolder();
  const rows = (await folder.run("registries", "--json")).rows();
  expect(rows.filter(({ host, source, zones }) => host && source && zones).length).toBeGreaterThanOrEqual(15);
  const { stdout } = await folder.run("init", "--registry", "verisign");
  expect(stdout).toMatch(/Wrote epp-bridge.json.*client certificate/s);
  const { host } = rows.find(({ name }) => name === "verisign");
  expect(folder.read(CONFIG)).toMatch(new RegExp(`// .*client certificate.*\\n +"host": "${host}",\\n +"port": 700`));
});

test("every preset can be added to the same files, with each host that it has", async () => {
  using folder = startFolder();
  const expected = {};
  for (const { name, host, testHost, settings } of PRESETS) {
    await folder.init("--registry", name, ...(host ? [] : ["--host", "epp.example.net"]));
    expected[name] = { host: host ?? "epp.example.net", ...settings };
    if (testHost) await folder.init("--registry", name, "--test");
    if (testHost) expected[`${name}-test`] = { host: testHost, ...settings };
  }
  expect(folder.accounts()).toMatchObject(expected);
  expect(Object.keys(folder.secrets().accounts)).toEqual(Object.keys(expected));
  const ports = ["centralnic-reseller", "centralnic-reseller-test", "nask"].map((name) => folder.accounts()[name].port);
  expect(ports).toEqual([700, 1700, 443]);
});

test("an account is added with all else as it was", async () => {
  using folder = startFolder();
  const config = `{\r\n\t// ours\r\n\t"accounts": {\r\n\t\t"old": { "host": "epp.example.net" }, // since May\r\n\t},\r\n\t"endpoints": {}\r\n}`;
  const secrets = `{ "accounts": { /* vault */ "old": { "clientId": "a", "password": { "env": "UNSET" } } } } // end`;
  folder.write(CONFIG, config);
  folder.write(SECRETS, secrets);
  chmodSync(join(folder.path, CONFIG), 0o644);
  await folder.init("--registry", ".UK");
  expect(folder.read(CONFIG).replace(/\t\t"nominet": \{\r\n.*?\r\n\t\t\},\r\n/s, "")).toBe(config);
  expect(folder.read(SECRETS).replace(/, "nominet": \{.*?\}/, "")).toBe(secrets);
  expect([folder.accounts().nominet.port, folder.secrets().accounts.nominet.password]).toEqual([700, ""]);
  expect(statSync(join(folder.path, CONFIG)).mode & 0o777).toBe(0o644);
});

test.each([
  ["--registry nominet", /already has an account nominet.*--account/],
  ["--registry verising", /did you mean "verisign"/],
  ["--registry internetstiftelsen", /No production host.*--host/],
  ["--registry switch --test", /No test host.*--host/],
  ["--registry sidn --host https://epp.example.net", /bare host name/],
  ["--registry sidn --account a/b", /up to 40 letters/],
  ["--registry sidn --url https://app.example.com", /only accounts/],
  ["--test", /needs --registry/],
])("init %s changes nothing", async (args, fault) => {
  using folder = startFolder();
  await folder.init("--registry", "nominet");
  const before = [folder.read(CONFIG), folder.read(SECRETS)];
  await expect(folder.init(...args.split(" "))).rejects.toMatchObject({
    kind: "usage",
    message: expect.stringMatching(fault),
  });
  expect([folder.read(CONFIG), folder.read(SECRETS)]).toEqual(before);
});

test("the rules of .se sharpen its updates", async () => {
  using folder = startFolder();
  await folder.init("--registry", "se", "--test", "--account", "se");
  const typeOf = (text, account) => {
    const domain = '<infData xmlns="urn:ietf:params:xml:ns:domain-1.0"><name>shop.se</name></infData>';
    const payload = `<resData><updateNotify xmlns="urn:se:iis:xml:epp:iis-1.2">${domain}</updateNotify></resData>`;
    const response = `<response><result code="1301"/><msgQ id="1"><msg>${text}</msg></msgQ>${payload}</response>`;
    const frame = readFrame(Buffer.from(`<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">${response}</epp>`));
    return decodeForAccount(frame, { name: "se", account, receivedAt: new Date() }).type;
  };
  const { se } = folder.accounts();
  expect([
    typeOf("Domain expired"),
    typeOf("Domain expired", se),
    typeOf("Registrant data needs verification", se),
  ]).toEqual(["domain.updated", "domain.expired", "domain.verification_notice"]);
});

test("an endpoint for people gets a place for its URL, and no signing secret", async () => {
  using folder = startFolder();
  const desk = { format: "email", from: "bridge@example.com", to: ["desk@example.com"] };
  folder.write(CONFIG, { accounts: {}, endpoints: { desk, chat: { format: "slack" } } });
  await folder.init();
  expect(JSON.parse(folder.read(SECRETS)).endpoints).toEqual({ desk: { url: "" }, chat: { url: "" } });
});

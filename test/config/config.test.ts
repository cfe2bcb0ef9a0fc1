import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { accountSecret } from "../../shared/config/account-secret.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { endpointsWanting } from "../../shared/config/filter.ts";
import { configSchema, parseConfig, readConfigFile } from "../../shared/config/schema.ts";
import { secretsFromFile } from "../../shared/config/secrets-file.ts";
import { packagePath } from "../../shared/system/files.ts";
import { mostAttempts, retryDelay } from "../../shared/webhook/retry.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { makeFolder } from "../support/cli.ts";

const configWith = (account = {}, endpoint = {}) => ({
  accounts: { main: { host: "epp.example.net", ...account } },
  endpoints: { app: { url: "https://app.example.com/", ...endpoint } },
});

describe("the configuration", () => {
  test("needs only a host and a URL", () => {
    expect(parseConfig(configWith())).toMatchObject({
      name: "epp-bridge",
      accounts: { main: { timeoutSeconds: 20, pipelining: false, revealAuthInfo: false } },
      endpoints: {
        app: { timeoutSeconds: 15, retry: { windowSeconds: 259_200, minDelaySeconds: 5, maxDelaySeconds: 900 } },
      },
    });
  });

  test.each([
    [{ password: "hunter2" }, {}, "accounts.main.password: unknown key"],
    [{ host: undefined }, {}, "accounts.main.host: required"],
    [{ host: "epp.example.net:700" }, {}, "accounts.main.host: give a bare host name"],
    [{ port: "700" }, {}, "accounts.main.port: Invalid input: expected number"],
    [{ pollIntervalSeconds: 90 }, {}, "use whole minutes"],
    [{}, { url: "http://app.example.com/" }, "endpoints.app.url: must be an https:// URL"],
    [{}, { url: "http://127.0.0.1.example.com/" }, "loopback only"],
    [{}, { url: "https://user:hunter2@app.example.com/" }, "must not hold credentials"],
    [
      {},
      { events: ["domain.*", "domain.transfer"] },
      'endpoints.app.events.1: "domain.transfer" matches no event type',
    ],
    [{}, { accounts: ["mian"] }, 'endpoints.app.accounts.0: "mian" matches no account'],
    [{}, { retry: { window: 5 } }, "endpoints.app.retry.window: unknown key"],
    [{}, { retry: { maxDelaySeconds: 60 } }, "raise maxDelaySeconds or lower windowSeconds"],
    [{}, { retry: { minDelaySeconds: 1000 } }, "minDelaySeconds is above maxDelaySeconds"],
    [{}, { retry: { maxDelaySeconds: 43_200 } }, "retry.maxDelaySeconds: Too big"],
  ])("refuses %j %j", (account, endpoint, message) => {
    expect(() => parseConfig(configWith(account, endpoint))).toThrow(message);
    expect(() => parseConfig(configWith(account, endpoint))).not.toThrow("hunter2");
  });

  test.each(["proxi", "user", "login", "certificate", "token", "ip", "x", ""])(
    "suggests nothing for the key %j",
    (key) => {
      expect(() => parseConfig(configWith({ [key]: 1 }))).toThrow(/unknown key$/);
      expect(() => parseConfig(configWith({}, { [key]: 1 }))).toThrow(/unknown key$/);
    },
  );

  test.each([
    ["prot", "port"],
    ["Host", "host"],
    ["pipeline", "pipelining"],
    ["interval", "pollIntervalSeconds"],
  ])("takes the key %s for %s", (key, meant) => {
    expect(() => parseConfig(configWith({ [key]: 1 }))).toThrow(`did you mean "${meant}"?`);
  });

  test.each([
    [{ events: ["*.requested"] }, ["app"]],
    [{ events: ["domain.*"], accounts: ["m*"] }, ["app"]],
    [{ events: ["host.*"] }, []],
  ])("the filter %j", (filter, wanting) => {
    expect(
      endpointsWanting(parseConfig(configWith({}, filter)), {
        type: "domain.transfer.requested",
        data: { account: "main" },
      }),
    ).toEqual(wanting);
  });

  test("never allows more attempts than it counted on", async () => {
    const policies = fc.record({
      windowSeconds: fc.nat(20_000),
      minDelaySeconds: fc.integer({ min: 1, max: 30 }),
      maxDelaySeconds: fc.integer({ min: 30, max: 3000 }),
    });
    await fc.assert(
      fc.property(policies, fc.double({ min: 0, max: 1, noNaN: true }), (policy, random) => {
        let attempts = 1;
        for (let elapsed = 0; elapsed < policy.windowSeconds; attempts++)
          elapsed += retryDelay(policy, attempts, 0, random);
        expect(attempts).toBeLessThanOrEqual(mostAttempts(policy));
      }),
      { seed: 1 },
    );
  });

  test("has a JSON Schema and a manual page that are in step with it", async () => {
    const schema = z.toJSONSchema(configSchema, { io: "input" });
    await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(packagePath("docs/config.schema.json"));
    const keysOf = (node) =>
      typeof node === "object" ? [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(keysOf)] : [];
    const page = readFileSync(packagePath("docs/configuration.md"), "utf8");
    expect(keysOf(schema).filter((key) => !page.includes(`${key}\``))).toEqual([]);
  });
});

describe("a file", () => {
  const text = JSON.stringify(configWith(), null, 2).replaceAll("\n", "\r\n");
  test.each([
    ["UTF-8 with a BOM", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["UTF-16LE without a BOM", Buffer.from(text, "utf16le")],
  ])("in %s reads like any other", (_, bytes) => {
    using folder = makeFolder();
    folder.write("config.json", bytes);
    expect(readConfigFile(join(folder.path, "config.json"))).toEqual(parseConfig(configWith()));
  });

  test.each([
    ['{\n"accounts": {"main": {"password": hunter2}}}', "line 2, column 35: not valid JSON"],
    ['{"accounts": {"main": {}, "main": {}}}', 'the key "main" is given twice'],
    ["", "not valid JSON"],
    [Buffer.from('{"accounts": {"main": {"password": "hunter2ä"}}}', "latin1"), "is not valid UTF-8"],
    [
      '{"accounts": {"main": {"clientId": "a", "password": "hunter2\\n"}}}',
      "account main: password: must not hold control characters",
    ],
    [
      '{"accounts": {"main": {"clientId": "a", "password": "b", "key": "hunter2"}}}',
      "the file that accounts.main.key names does not exist",
    ],
    ['{"endpoints": {"main": {"signingSecrets": ["hunter2"]}}}', "signingSecrets.0: must be whsec_"],
  ])("of secrets, %s, is refused without being quoted", async (content, message) => {
    using folder = makeFolder();
    folder.write("secrets.json", content);
    const error = await (content.includes("endpoints") ? endpointSecret : accountSecret)(
      secretsFromFile(join(folder.path, "secrets.json")),
      "main",
    ).catch((thrown) => thrown);
    expect(error.message).toContain(message);
    expect(error.message).not.toContain("hunter2");
  });

  test("of secrets may name PEM files beside it, and an entry is not stopped by a slip in another", async () => {
    using folder = makeFolder();
    folder.write("ca.pem", Buffer.from("\uFEFF-----BEGIN CERTIFICATE-----", "utf16le"));
    folder.write("secrets.json", {
      accounts: { main: { clientId: "a", password: "b", ca: "ca.pem", cert: "" }, other: { pasword: 1 } },
    });
    expect(await accountSecret(secretsFromFile(join(folder.path, "secrets.json")), "main")).toEqual({
      clientId: "a",
      password: "b",
      ca: "-----BEGIN CERTIFICATE-----",
    });
  });
});

test.each([{ "X-Key": "a\r\nX-Other: b" }, { "Webhook-Id": "a" }, { "X Key": "a" }])(
  "the headers %j are refused",
  async (headers) => {
    await expect(
      endpointSecret(async () => ({ signingSecrets: [newSigningSecret()], headers }), "app"),
    ).rejects.toThrow(/headers\./);
  },
);

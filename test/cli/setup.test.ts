import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { issueCertificate } from "../../infra/local/practice/certificates.ts";
import { makeFolder, startProject } from "../support/cli.ts";
import { certificates } from "../support/registry.ts";

const SECRETS = "epp-bridge.secrets.json";

test("init writes both files, keeps the secrets private, and never overwrites", async () => {
  using folder = makeFolder();
  folder.write(".gitignore", "node_modules");
  expect((await folder.run("init", "--account", "nic.at", "--host", "127.0.0.1")).status).toBe(0);
  const [config, secrets] = [folder.read("epp-bridge.json"), folder.read(SECRETS)];
  expect(JSON.parse(secrets)).toMatchObject({
    accounts: { "nic.at": { password: "" } },
    endpoints: { app: { signingSecrets: [expect.stringMatching(/^whsec_.{44}$/)] } },
  });
  expect(statSync(join(folder.path, SECRETS)).mode & 0o777).toBe(0o600);
  expect((await folder.run("init")).status).toBe(2);
  expect([folder.read("epp-bridge.json"), folder.read(SECRETS)]).toEqual([config, secrets]);

  rmSync(join(folder.path, SECRETS));
  await folder.run("init");
  expect([folder.read("epp-bridge.json"), folder.read(".gitignore")]).toEqual([config, `node_modules\n${SECRETS}\n`]);
  expect(JSON.parse(folder.read(SECRETS)).accounts).toHaveProperty(["nic.at"]);
});

test("check reports on each account and endpoint, and acks nothing", async () => {
  await using project = await startProject({ endpoint: { events: ["account.*"] } });
  project.registry.add("one");
  project.registry.add("two");
  project.env.HTTPS_PROXY = "http://user:hidden@127.0.0.1:9";
  const { status, stdout, stderr } = await project.local("check");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^HTTPS_PROXY is set and not used/)]);
  expect(stdout + stderr).not.toContain("hidden");
  for (const line of [
    /ok +account main/,
    /TLSv1\.3/,
    /client certificate +valid until/,
    /queue +2 messages/,
    /login services +urn:ietf:params:xml:ns:domain-1.0/,
    /changePoll/,
    /next event +registry.message: /,
    /would go to +no endpoint/,
    /ok +endpoint app/,
  ])
    expect(stdout).toMatch(line);
  expect(project.server.verbs()).toEqual(["login", "req", "logout"]);
  expect(project.receiver.accepted).toMatchObject([{ type: "bridge.test" }]);

  project.receiver.onRequest = () => 500;
  const failed = await project.local("check", "--endpoint", "app", "--json");
  expect([failed.status, failed.rows()]).toMatchObject([1, [{ ok: false, error: "HTTP 500: refused with 500" }]]);
});

test.each([
  ["a key of another certificate", { key: certificates.server.key }, "key does not match cert"],
  ["an expired certificate", await issueCertificate(certificates.ca, "registrar.example", -1), "expired on"],
  ["an empty password", { password: "" }, "has not been filled in"],
])("secrets push refuses %s before it asks AWS anything", async (_, fault, message) => {
  await using project = await startProject();
  Object.assign(project.secrets.accounts.main, fault);
  project.save();
  expect(await project.run("secrets", "push")).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("secrets rotate keeps the old secret until the receiver accepts the new one", async () => {
  await using project = await startProject();
  const stored = () => JSON.parse(project.read(SECRETS)).endpoints.app.signingSecrets;
  const { stdout } = await project.local("secrets", "rotate");
  const [added, old] = stored();
  expect([old, stdout.includes(added)]).toEqual([project.receiver.signingSecret, false]);
  expect(await project.local("secrets", "rotate", "--retire")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("HTTP 401"),
  });
  expect(stored()).toEqual([added, old]);
  project.receiver.signingSecret = added;
  await project.local("secrets", "rotate", "--retire");
  expect(stored()).toEqual([added]);
});

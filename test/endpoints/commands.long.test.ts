// Mail, proxies, pauses and first secrets through the real command, and through the deployed bundle with its rights.
import { expect, onTestFinished, test } from "vitest";
import { startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { hasMailServer, startMailServer } from "../support/mail-server.ts";
import { transfer } from "../support/payloads.ts";
import { isInstalled, PROXY_ADDRESS, startProxy } from "../support/proxies.ts";

const MAIL = { url: undefined, format: "email", from: "epp@a.example", to: ["ops@a.example"] };
const firstSecret = (project) => JSON.parse(project.read("epp-bridge.secrets.json")).endpoints.app.signingSecrets[0];

test.runIf(hasMailServer)("check, trigger, history and dead letters work for mail", async () => {
  await using server = await startMailServer();
  await using project = await startProject({ endpoint: MAIL });
  project.secrets.endpoints.app = server.starttls;
  project.save();
  expect((await project.local("check", "--endpoint", "app", "--json")).rows()).toMatchObject([
    { ok: true, outcome: "SMTP 250" },
  ]);
  expect((await project.local("trigger", "domain.expired", "--endpoint", "app", "--yes")).stdout).toMatch(
    /^ok .* SMTP 250\n$/,
  );

  project.config.endpoints.app.to = ["gone@a.example"];
  project.save();
  project.registry.add("transfer", transfer("a.example"));
  await project.local("run", "--until-idle");
  expect((await project.local("dlq", "list")).stdout).toContain("SMTP 550");

  project.config.endpoints.app.to = MAIL.to;
  project.save();
  await project.local("dlq", "redrive", "--all");
  await project.local("run", "--until-idle");
  const [, id] = /^Event: (\S+)/m.exec(server.mails[2].text);
  expect((await project.local("events", "show", id)).stdout).toMatch(/SMTP 550.*SMTP 250/s);
  expect((await project.local("secrets", "rotate")).stderr).toContain("sends mail, and has no signing secret");
});

test.runIf(hasMailServer && isInstalled("microsocks"))("the deployed function mails through a proxy", async () => {
  await using server = await startMailServer();
  const proxy = await startProxy("microsocks", { credentials: true });
  onTestFinished(proxy.stop);
  await using project = await startProject({ endpoint: MAIL });
  project.secrets.endpoints.app = { ...server.smtps, proxy: proxy.url };
  project.save();
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  project.registry.add("transfer", transfer("a.example"));
  await stack.tick();
  await expect.poll(() => server.mails).toMatchObject([{ peer: PROXY_ADDRESS, tls: true, loggedIn: true }]);
  expect(stack.templateText + stack.delivery.output).not.toMatch(/(rd|pw).{1,3}4711/);
});

test.each([undefined, { headers: { "X-Team": "a" } }])(
  "secrets rotate makes the first secret of the entry %j",
  async (entry) => {
    await using project = await startProject();
    project.secrets.endpoints.app = entry;
    project.save();
    expect(await project.local("secrets", "rotate", "--retire")).toMatchObject({ status: 2 });
    const { stdout } = await project.local("secrets", "rotate");
    project.receiver.signingSecret = firstSecret(project);
    expect([stdout.includes("its first secret"), stdout.includes(firstSecret(project))]).toEqual([true, false]);
    expect(await project.local("check", "--endpoint", "app")).toMatchObject({ status: 0 });
  },
);

test("a deployed endpoint's first secret takes the rest of its entry along, and its pause has the rights it needs", async () => {
  await using project = await startProject();
  await using stack = await deploy(project);
  expect((await project.run("secrets", "rotate")).stderr).toContain('only in the file. Run "epp-bridge secrets push"');
  project.secrets.endpoints.app = { headers: { "X-Team": "a" } };
  project.save();
  expect((await project.run("secrets", "rotate", "--json")).rows()).toMatchObject([
    { result: "added", secretCount: 1 },
  ]);
  expect((await project.run("secrets", "push")).stdout).toContain("endpoint app: unchanged");

  const { receiver } = project;
  receiver.signingSecret = firstSecret(project);
  receiver.onRequest = (_, response) =>
    response.setHeader("retry-after", "1") && receiver.requests.length < 3 ? 429 : 204;
  project.registry.add("transfer", transfer("a.example"));
  await stack.tick();
  await expect.poll(() => receiver.accepted).toHaveLength(1);
  expect(receiver.requests[0].headers["x-team"]).toBe("a");
  expect(stack.delivery.output).not.toMatch(/not (read|stored)/);
});

test("trigger --url takes http:// beyond loopback only with --allow-http", async () => {
  await using project = await startProject();
  // This address is not known as loopback's, though it leads there.
  const url = project.receiver.url.replace("127.0.0.1", "[::ffff:127.0.0.1]");
  const command = ["trigger", "host.created", "--url", url, "--signing-secret", project.receiver.signingSecret];
  expect(await project.run(...command)).toMatchObject({ status: 2, stderr: expect.stringContaining("--allow-http") });
  expect(await project.run(...command, "--allow-http")).toMatchObject({ status: 0 });
});

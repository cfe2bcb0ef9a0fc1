// The first day at three awkward registries, through the deployed poller and Debian's proxies.
import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { join } from "node:path";
import { readJsonFile } from "../../shared/config/json-file.ts";
import { startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { rsaCertificate, WEAK_SERVER } from "../support/old-servers.ts";
import { isInstalled, PROXIES, PROXY_ADDRESS, PROXY_PASSWORD, startProxy } from "../support/proxies.ts";
import { startRegistry } from "../support/registry.ts";

const NOTIFICATIONS = "http://www.nominet.org.uk/epp/xml/std-notifications";

/** Makes a deployment of its own. `say` prints a line. */
export async function rehearseConnecting(say) {
  await using stack = new AsyncDisposableStack();
  const project = stack.use(await startProject());
  const certificate = rsaCertificate({ subject: { CN: "EPP Server" }, bits: 1024, digest: "sha1" });
  const fingerprint = new X509Certificate(certificate.cert).fingerprint256;
  const tls = { ...certificate, ...WEAK_SERVER, minVersion: "TLSv1", maxVersion: "TLSv1" };
  const servers = {
    nominet: project.server,
    it: stack.use(await startRegistry({ https: true })),
    old: stack.use(await startRegistry({ tls })),
  };
  servers.nominet.registry.extensions = [`${NOTIFICATIONS}-1.1`, `${NOTIFICATIONS}-1.2`];
  servers.it.registry.extensions.push("urn:ietf:params:xml:ns:secDNS-1.1");
  for (const [name, { registry }] of Object.entries(servers)) registry.add(`Delete Completed: ${name}.example`);

  // The presets' settings, with loopback in place of their hosts.
  await project.run("init", "--registry", "nominet", "--host", "127.0.0.1");
  await project.run("init", "--registry", "registro-it", "--account", "it", "--host", "127.0.0.1");
  const written = readJsonFile(join(project.path, "epp-bridge.json")).accounts;
  project.config.accounts = {
    nominet: { ...written.nominet, ...servers.nominet.account },
    it: { ...written.it, ...servers.it.account },
    old: { ...servers.old.account, legacyTls: true, serverFingerprints: [fingerprint] },
    unpinned: { ...servers.old.account, legacyTls: true, paused: true },
  };
  const proxies = [];
  for (const program of PROXIES.filter(isInstalled))
    proxies.push(stack.adopt(await startProxy(program, { credentials: true }), (proxy) => proxy.stop()).url);
  project.secrets.accounts = {
    nominet: { ...servers.nominet.secret, proxy: proxies[0] },
    it: { ...servers.it.secret, proxy: proxies.at(-1) },
    old: { ...servers.old.secret, proxy: proxies.at(-1) },
    unpinned: { ...servers.old.secret, proxy: proxies[0] },
  };
  project.save();
  const deployed = stack.use(await deploy(project));
  const pushed = await project.run("secrets", "push");
  assert.equal(pushed.status, 0, pushed.stderr);

  const [{ error }] = (await project.run("check", "--account", "unpinned", "--json")).rows();
  say(`Without a pin: ${error}`);
  assert(error.includes(`"serverFingerprints": ["${fingerprint}"]`));
  assert.deepEqual(servers.old.commands, [], "Something was sent before the certificate was accepted.");

  const checked = await project.run("check", "--json");
  assert.equal(checked.status, 0, checked.stdout);
  const [nominet, it, old] = checked.rows();
  for (const { account, tls, proxied, next, nextEndpoints } of [nominet, it, old])
    say(
      `${account.padEnd(9)}${tls.padEnd(9)}${proxied ? "by proxy" : "direct"}  next: ${next.type} for ${nextEndpoints}`,
    );
  assert.deepEqual(nominet.loginServices.slice(3), [`${NOTIFICATIONS}-1.2`]);
  assert(!it.loginServices.join().includes("secDNS"));
  assert.equal(old.tls, "TLSv1");

  const reports = await deployed.tick();
  const acked = Object.fromEntries(reports.filter((report) => report.acked).map((each) => [each.account, each.acked]));
  assert.deepEqual(acked, { nominet: 1, it: 1, old: 1 }, "The check must leave each message to the poll.");
  for (const { clients } of Object.values(servers))
    assert.deepEqual([...clients], [proxies.length > 0 ? PROXY_ADDRESS : "127.0.0.1"]);
  assert(!(deployed.poller.output + deployed.templateText + checked.stdout).includes(PROXY_PASSWORD));
  say("Each registry's message was then polled and acked.");
}

if (import.meta.main) await rehearseConnecting(console.log);

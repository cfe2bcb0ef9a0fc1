import { execFile, spawnSync } from "node:child_process";
import { connect, createServer } from "node:net";
import { promisify } from "node:util";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { startProject } from "../support/cli.ts";
import { transfer } from "../support/payloads.ts";
import { report } from "./report.ts";

const MESSAGES = 150;
const ONE_WAY_MS = 50;

function slowLink(port) {
  const relay = (from, to) => {
    from.on("data", (chunk) => setTimeout(() => to.write(chunk), ONE_WAY_MS));
    from.on("close", () => setTimeout(() => to.destroy(), ONE_WAY_MS)).on("error", () => undefined);
  };
  return listenOnLoopback(
    createServer({ noDelay: true }, (client) => {
      const server = connect({ host: "127.0.0.1", port, noDelay: true });
      relay(client, server);
      relay(server, client);
    }),
  );
}

/** Messages a second from the first ack to the last, as the registry sees them. */
async function rateOf(client, account) {
  await using project = await startProject({ account });
  const link = await slowLink(project.server.account.port);
  project.config.accounts.main.port = link.port;
  project.registry.credentials.password = project.secrets.accounts.main.password = "benchmark";
  project.save();
  for (let index = 0; index < MESSAGES; index++)
    project.registry.add("Transfer requested.", transfer(`d${index}.example`));
  await client(project, link.port);
  await link.close();
  const acks = project.server.commands.filter(({ verb }) => verb === "ack");
  if (acks.length !== MESSAGES) throw new Error(`${acks.length} acks for ${MESSAGES} messages`);
  return ((MESSAGES - 1) * 1000) / (acks.at(-1).at - acks[0].at);
}

function netEpp(project, port) {
  const { clientId, password, cert, key } = project.secrets.accounts.main;
  project.write("client.crt", cert);
  project.write("client.key", key);
  return promisify(execFile)("perl", [`${import.meta.dirname}/net-epp.pl`, port, clientId, password], {
    cwd: project.path,
  });
}

export async function drain() {
  const hasNetEpp = spawnSync("perl", ["-MNet::EPP::Simple", "-e1"]).status === 0;
  if (!hasNetEpp) console.log("Net::EPP is not installed (Debian: libnet-epp-perl), so the drain has no baseline.");
  const baseline = hasNetEpp ? await rateOf(netEpp) : undefined;
  const bridge = (project) => project.local("run", "--until-idle");
  report("Drain over a 100 ms link", "messages/s", await rateOf(bridge), baseline, { atLeast: 0.95 });
  report("Drain, pipelined", "messages/s", await rateOf(bridge, { pipelining: true }), baseline, { atLeast: 1.85 });
}

import { execFile, spawnSync } from "node:child_process";
import { connect, createServer } from "node:net";
import { promisify } from "node:util";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { startProject } from "../support/cli.ts";
import { described, transfer } from "../support/payloads.ts";
import { inTurns, report } from "./report.ts";

/** The targets over 100 ms are 0.99 and 1.93, to two places. */
const LINKS = [
  { roundTripMs: 10, messages: 400, rounds: 3, targets: [0.92, 1.7] },
  { roundTripMs: 100, messages: 150, rounds: 1, targets: [0.985, 1.925] },
];

function slowLink(port, roundTripMs) {
  const relay = (from, to) => {
    from.on("data", (chunk) => setTimeout(() => to.write(chunk), roundTripMs / 2));
    from.on("close", () => setTimeout(() => to.destroy(), roundTripMs / 2)).on("error", () => undefined);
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
async function rateOf({ roundTripMs, messages }, client, account) {
  await using project = await startProject({ account });
  const link = await slowLink(project.server.account.port, roundTripMs);
  project.config.accounts.main.port = link.port;
  project.registry.credentials.password = project.secrets.accounts.main.password = "benchmark";
  project.save();
  for (let index = 0; index < messages; index++) {
    const name = `d${index}.example`;
    project.registry.add("Transfer requested.", transfer(name));
    project.registry.objects.set(name, described(name, `code-${index}-x`));
  }
  await client(project, link.port);
  await link.close();
  const acks = project.server.commands.filter(({ verb }) => verb === "ack");
  if (acks.length !== messages) throw new Error(`${acks.length} acks for ${messages} messages`);
  return ((messages - 1) * 1000) / (acks.at(-1).at - acks[0].at);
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
  const bridge = (project) => project.local("run", "--until-idle");
  for (const link of LINKS) {
    const [plain, pipelined, baseline, lookingUp, both] = await inTurns(link.rounds, [
      () => rateOf(link, bridge),
      () => rateOf(link, bridge, { pipelining: true }),
      () => (hasNetEpp ? rateOf(link, netEpp) : undefined),
      () => rateOf(link, bridge, { lookUp: ["*"] }),
      () => rateOf(link, bridge, { lookUp: ["*"], pipelining: true }),
    ]);
    report(`Drain over a ${link.roundTripMs} ms link`, "messages/s", plain, baseline, { atLeast: link.targets[0] });
    report("The same, pipelined", "messages/s", pipelined, baseline, { atLeast: link.targets[1] });
    report("With a look-up for each message", "messages/s", lookingUp, baseline, {});
    report("The same, pipelined", "messages/s", both, baseline, {});
  }
}

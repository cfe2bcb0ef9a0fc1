import { isIPv6 } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ListenAddress } from "../../infra/local/listen.ts";
import { BridgeError } from "../../shared/errors.ts";
import { action, examples } from "../options/global.ts";
import { runService, type ServiceOptions } from "../service/service.ts";

export function define(command: Command): void {
  const once =
    "for cron: drain each account, give each due event one attempt, and end; status 1 if something needs attention";
  command
    .option("--until-idle", "end once each registry queue is empty and each event is delivered or a dead letter")
    .addOption(new Option("--once", once).conflicts("untilIdle"))
    .option(
      "--listen <[host:]port>",
      "serve /healthz, /livez and /metrics; the host defaults to 127.0.0.1",
      parseListenAddress,
    )
    .addHelpText("after", "\nSIGHUP makes it read the configuration again.")
    .addHelpText(
      "after",
      examples("run --data-dir data", "run --data-dir data --listen 9700", "run --data-dir data --once --json"),
    )
    .action(action(run));
}

async function run({ dataDir, ...options }: Omit<ServiceOptions, "dataDir"> & { dataDir?: string }): Promise<void> {
  if (!dataDir) throw new BridgeError("usage", "run needs --data-dir DIR, the folder for its queues and archive.");
  await runService({ ...options, dataDir });
}

/** `9700`, `localhost:9700`, `[::1]:9700` */
const ADDRESS = /^(?:(?<name>[\w.-]+):|\[(?<ipv6>.+)\]:)?(?<port>\d{1,5})$/;

export function parseListenAddress(text: string): ListenAddress {
  const { name, ipv6, port } = ADDRESS.exec(text)?.groups ?? {};
  if (port === undefined || Number(port) > 65_535 || (ipv6 !== undefined && !isIPv6(ipv6))) {
    throw new InvalidArgumentError("Give a port, or a host and a port: 9700, 127.0.0.1:9700 or [::1]:9700.");
  }
  return { host: name ?? ipv6 ?? "127.0.0.1", port: Number(port) };
}

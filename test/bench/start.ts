import { execFileSync } from "node:child_process";
import { packagePath } from "../../shared/system/files.ts";
import { CLOSED_ENVIRONMENT, startProject } from "../support/cli.ts";
import { transfer } from "../support/payloads.ts";
import { inTurns, report } from "./report.ts";

const COMMANDS = ["--help", "decode frame.xml", "status --data-dir data"];

/** From the start of the process to its end, beside a Node that does nothing. */
export async function start() {
  await using project = await startProject();
  project.registry.add("Transfer requested.", transfer("a.example"));
  project.write("frame.xml", project.registry.answer({ loggedIn: true }, { verb: "req" }));
  await project.local("run", "--until-idle");
  const timeOf = (args) => () => {
    const startedAt = performance.now();
    execFileSync(process.execPath, args, { cwd: project.path, env: CLOSED_ENVIRONMENT });
    return performance.now() - startedAt;
  };
  const [baseline, ...times] = await inTurns(31, [
    timeOf(["-e", "0"]),
    ...COMMANDS.map((command) => timeOf([packagePath("dist/cli/main.js"), ...command.split(" ")])),
  ]);
  for (const [index, command] of COMMANDS.entries()) report(command, "ms", times[index], baseline, { atMost: 3.5 });
}

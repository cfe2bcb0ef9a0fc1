import { statSync } from "node:fs";
import { join } from "node:path";
import { databaseFile } from "../../infra/local/data-dir/open.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { packagePath } from "../../shared/system/files.ts";
import { startProject } from "../support/cli.ts";
import { fill } from "./fill.ts";
import { inTurns, report } from "./report.ts";

const FULL = { events: 500_000, dead: 10_000, waiting: 100_000 };
/** The least that has something to show. */
const EMPTY = { events: 1, dead: 1, waiting: 0 };
const RUN_LIMIT_MB = 200;

async function measure(project, args, dataDir) {
  const startedAt = performance.now();
  const { status, stderr } = await project.run(...args, "--data-dir", dataDir);
  if (status !== 0) throw new Error(`${args.join(" ")} failed: ${stderr}`);
  return { ms: performance.now() - startedAt, mb: Number(/peak (\d+)/.exec(stderr)[1]) };
}

/** The look-ups and the bridge on a full data directory. */
export async function scale() {
  await using project = await startProject();
  project.env = { NODE_OPTIONS: `--import=${packagePath("test/bench/print-peak.mjs")}` };
  const config = parseConfig(project.config);
  const full = await fill(join(project.path, "full"), config, FULL);
  const empty = await fill(join(project.path, "empty"), config, EMPTY);
  const bytes = statSync(databaseFile(join(project.path, "full"))).size;
  console.log(`The data directory: ${Math.round(bytes / 2 ** 20)} MB for ${FULL.events.toLocaleString("en")} events`);

  const commands = {
    "events list --object": ({ object }) => ["events", "list", "--object", object],
    "events show": ({ id }) => ["events", "show", id],
    "dlq show": ({ id }) => ["dlq", "show", id],
    status: () => ["status"],
  };
  for (const [name, argsFor] of Object.entries(commands)) {
    for (const unit of ["ms", "mb"]) {
      const [ours, baseline] = await inTurns(7, [
        async () => (await measure(project, argsFor(full), "full"))[unit],
        async () => (await measure(project, argsFor(empty), "empty"))[unit],
      ]);
      report(name, unit === "mb" ? "MB" : unit, ours, baseline, { atMost: 1.5 });
    }
  }

  let delivered = 0;
  project.receiver.requests = project.receiver.accepted = undefined;
  project.receiver.onRequest = () => void delivered++;
  const { ms, mb } = await measure(project, ["run", "--until-idle"], "full");
  if (delivered !== FULL.waiting) throw new Error(`${delivered} deliveries of ${FULL.waiting} events`);
  const verdict = `target under ${RUN_LIMIT_MB}: ${mb < RUN_LIMIT_MB ? "met" : "MISSED"}`;
  console.log(`run, delivering ${delivered.toLocaleString("en")} in ${Math.round(ms / 1000)} s: ${mb} MB; ${verdict}`);
}

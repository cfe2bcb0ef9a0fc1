#!/usr/bin/env node
// Kept free of imports that an old Node can't load.
import { describeWalBug, hasWalFix } from "../shared/store/sqlite/version.ts";

/** Why a Node of these versions can't run this command. */
function faultOf(versions: NodeJS.ProcessVersions): string | undefined {
  if (Number.parseInt(versions.node, 10) < 24) return `epp-bridge needs Node 24 and this is v${versions.node}`;
  const opensDataDir = process.argv.some((word) => /^(demo|--data-dir(=.*)?)$/.test(word));
  return opensDataDir && !hasWalFix(versions) ? describeWalBug(versions) : undefined;
}

const launcher = process.env.EPP_BRIDGE_RELAUNCHED ? process.channel : undefined;
if (launcher) {
  // A launcher that is killed outright must not leave a bridge running unseen.
  process.on("disconnect", () => process.exit(1));
  launcher.unref();
}

if (!launcher && faultOf(process.versions)) {
  const { relaunch } = await import("./relaunch.ts");
  relaunch(faultOf);
} else {
  const { runProgram } = await import("./program.ts");
  await runProgram(process.argv);
}

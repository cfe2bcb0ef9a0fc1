#!/usr/bin/env node
// Kept free of imports that an old Node can't load.
import { relaunch, stayTiedToLauncher } from "./relaunch.ts";

if (Number.parseInt(process.versions.node, 10) < 24) {
  relaunch();
} else {
  stayTiedToLauncher();
  const { runProgram } = await import("./program.ts");
  await runProgram(process.argv);
}

// npm run bench [-- NAME…]: each figure beside a baseline that is measured in the same run.
import { availableParallelism, cpus } from "node:os";
import { coldImport } from "./cold-import.ts";
import { delivery } from "./delivery.ts";
import { drain } from "./drain.ts";
import { memory } from "./memory.ts";
import { scale } from "./scale.ts";
import { start } from "./start.ts";

const BENCHMARKS = { drain, start, delivery, coldImport, memory, scale };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const name of names) {
  if (!BENCHMARKS[name]) throw new Error(`No benchmark ${name}. There are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  await BENCHMARKS[name]();
}

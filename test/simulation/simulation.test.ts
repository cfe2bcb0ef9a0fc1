import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/system/files.ts";
import { simulate } from "./simulate.ts";

test.concurrent.for([
  ["sqlite", 1],
  ["sqlite", 2],
  ["aws", 3],
  ["aws", 4],
])("on %s the six promises hold under the faults of seed %i", async ([store, seed], { expect }) => {
  const { violations, injected } = await simulate({ store, seed, messages: 120 });
  expect(violations).toEqual([]);
  expect(injected.size).toBeGreaterThan(20);
});

/** The handlers, built from the source with one line changed. */
async function mutated(name, file, from, to) {
  const source = readFileSync(packagePath(file), "utf8");
  expect(source).toContain(from);
  const outfile = packagePath("node_modules/.cache/mutants", `${name}.mjs`);
  const setup = (builder) =>
    builder.onLoad({ filter: new RegExp(`${file}$`) }, () => ({ contents: source.replace(from, to), loader: "ts" }));
  const entryPoints = [packagePath("infra/local/functions.ts")];
  await build({
    entryPoints,
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    plugins: [{ name, setup }],
  });
  return (await import(outfile)).localFunctions;
}

test.each([
  [
    "acking-before-the-write",
    "functions/poller/drain.ts",
    "const { event, loss } = await keepMessage(",
    "await session.send(ackCommand(message.messageId)); $&",
    /^nothing is lost/,
  ],
  [
    "carrying-on-in-a-group-after-a-failure",
    "functions/delivery/batch.ts",
    "return handBack(batch, group.slice(index), fate.retryInSeconds)",
    "return [...(await handBack(batch, [event], fate.retryInSeconds)), ...(await deliverGroup(batch, group.slice(index + 1)))]",
    /^in order/,
  ],
  [
    "acking-although-history-failed",
    "functions/poller/store-message.ts",
    "addEntry(store, { event, queued, clientId, endpoints, replace })",
    "$&.catch(() => undefined)",
    /^accounted for/,
  ],
])("%s turns the simulation red", async (name, file, from, to, violation) => {
  const { violations } = await simulate({ seed: 1, messages: 600, functionsFor: await mutated(name, file, from, to) });
  expect(violations[0]).toMatch(violation);
});

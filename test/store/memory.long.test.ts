// The deployed bundles, under Lambda's heap limits, on frames that grow when they become an event.
import { expect, test } from "vitest";
import { MAX_FRAME_BYTES } from "../../shared/epp/framing.ts";
import { startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { change } from "../support/payloads.ts";

const filled = (unit) => unit.repeat((MAX_FRAME_BYTES - 2000) / Buffer.byteLength(unit));
const half = (state, content) => change("a.example", state, "ok").replace("</infData>", `${content}</infData>`);

test.for([
  ["emoji in the text", () => [[filled("😀")]]],
  ["emoji in a name", () => [["changed", change(filled("😀"), "after", "ok")]]],
  ["backslashes beside one emoji", () => [[`😀${filled("\\")}`]]],
  [
    "elements in both halves of a change",
    () => ["before", "after"].map((state) => [state, half(state, filled('<a b=""/>'))]),
  ],
])("16 MiB of %s arrive whole, within each function's memory", { timeout: 400_000 }, async ([, makeMessages]) => {
  await using project = await startProject({ account: { timeoutSeconds: 120 }, endpoint: { timeoutSeconds: 120 } });
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  const messages = makeMessages();
  for (const message of messages) project.registry.add(...message);
  while (project.registry.queue.length > 0) expect((await stack.tick())[0].error).toBeUndefined();
  await expect.poll(() => stack.store.queues.depth("events", "app"), { timeout: 120_000 }).toBe(0);
  expect(project.receiver.accepted).toHaveLength(messages.length);
  expect(project.receiver.accepted.map(({ data }, index) => data.xml.includes(messages[index].at(-1)))).not.toContain(
    false,
  );
  for (const { peakMb, properties } of [stack.poller, stack.delivery])
    expect(peakMb).toBeLessThan(properties.MemorySize);
});

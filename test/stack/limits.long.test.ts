// The built bundles, under the heap limit that their memory size gives them on Lambda.
import { expect, test } from "vitest";
import { MAX_FRAME_BYTES } from "../../shared/epp/framing.ts";
import { startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { bulk } from "../support/payloads.ts";

const ROOM = MAX_FRAME_BYTES - 1000;

test.each([
  ["a long report", () => bulk(ROOM), "registry.message"],
  [
    "empty elements",
    () => `<resData><r xmlns="urn:example">${"<a/>".repeat(ROOM / 4)}</r></resData>`,
    "registry.message",
  ],
  ["nesting", () => "<a>".repeat(ROOM / 3), "registry.unreadable"],
])("a 16 MiB frame of %s arrives whole, within each function's memory", async (_, makePayload, type) => {
  await using project = await startProject({ account: { timeoutSeconds: 120 }, endpoint: { timeoutSeconds: 120 } });
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  const { payload } = project.registry.add("largest", makePayload());
  expect(await stack.tick()).toMatchObject([{ acked: 1 }]);
  await expect.poll(() => stack.store.queues.depth("events", "app")).toBe(0);
  const [event] = project.receiver.accepted;
  expect([event.type, event.data.xml.includes(payload)]).toEqual([type, true]);
  for (const { peakMb, properties } of [stack.poller, stack.delivery])
    expect(peakMb).toBeLessThan(properties.MemorySize);
});

test("a frame past 16 MiB is refused by its length, and is not acked", async () => {
  await using project = await startProject();
  await using stack = await deploy(project);
  await project.run("secrets", "push");
  project.server.onCommand = ({ verb }, { socket }) => verb === "req" && socket.write(Buffer.from("ffffffff3c", "hex"));
  expect((await stack.tick())[0].error).toMatch(/4294967295 bytes; the limit is 16 MiB/);
  expect(project.server.count("ack")).toBe(0);
  expect(stack.poller.peakMb).toBeLessThan(200);
});

// `events index` must leave a new DynamoDB table room for the poller. The clock stands still, so the last pause is the whole time.
import { expect, test, vi } from "vitest";
import { indexAccount } from "../../cli/operations/index-archive.ts";
import { positionAt } from "../../shared/store/position.ts";
import { transfer } from "../support/payloads.ts";
import { startWorld } from "../support/world.ts";

const pauses = vi.hoisted(() => []);
vi.mock("../../shared/system/async.ts", async (original) => ({
  ...(await original()),
  pause: async (ms) => void pauses.push(ms),
}));

test.for([
  ["on AWS it adds an ordinary event every 5 to 7 ms, after the first few", undefined, [850, 1300]],
  ["in a data directory it never waits", "data", [0, 0]],
])("%s", async ([, dataDir, [atLeast, atMost]]) => {
  await using world = await startWorld();
  for (let index = 0; index < 200; index++) {
    const frame = {
      account: "main",
      position: positionAt(new Date(Date.now() - 9000), index),
      eventId: `evt_${index}`,
    };
    const xml = `<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="1301"/><msgQ id="${index}"/>${transfer("a.example")}</response></epp>`;
    void world.store.archive.addFrame(frame, Buffer.from(xml));
  }
  await world.store.archive.writeState("main", "poll", "{}");
  using _clock = vi.spyOn(performance, "now").mockReturnValue(1e6);
  pauses.length = 0;
  expect(await indexAccount({ ...world, dataDir }, "main", world.work)).toMatchObject({ added: 200 });
  expect(Math.max(0, ...pauses)).toSatisfy((last) => last >= atLeast && last <= atMost);
});

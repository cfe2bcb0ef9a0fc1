import { expect, test } from "vitest";
import { eventView } from "../../cli/console/views/event.ts";
import { sampleEvent } from "../../cli/samples/sample.ts";
import { parseSetting, withSettings } from "../../cli/samples/set.ts";
import { addEntry } from "../../shared/history/entry.ts";
import { packEvent } from "../../shared/store/event-body.ts";
import { nextPosition } from "../../shared/store/position.ts";
import { startWorld } from "../support/world.ts";

const sample = (type, ...settings) => withSettings(sampleEvent(type, { account: "main" }), settings.map(parseSetting));

async function factsOf(world, event) {
  const queued = await packEvent(world.store.archive, event, nextPosition());
  await addEntry(world.store, { event, queued, endpoints: [] });
  return Object.fromEntries((await eventView(world, event.id)).content.facts);
}

test("an event's page has its deadline, case, verification and look-up", async () => {
  await using world = await startWorld();
  const suspension = sample("domain.suspended", "deadline=2030-01-31", "current.domain.statuses=serverHold");
  expect(await factsOf(world, suspension)).toMatchObject({
    Deadline: "2030-01-31",
    Verification: "Failed",
    "Looked up": suspension.data.current.at,
    "Statuses then": "serverHold",
  });
  const gone = sample("domain.transfer.approved", "transfer.caseId=12", "current.resultCode=2201");
  const facts = await factsOf(world, gone);
  expect(facts).toMatchObject({ "Transfer case": "12", "Look-up's answer": "Not ours to see (2201)" });
  expect([facts.Deadline, facts.Decided]).toEqual([undefined, gone.data.transfer.actionAt]);
});

test("a transfer request that an earlier release stored still shows its deadline", async () => {
  await using world = await startWorld();
  const request = sample("domain.transfer.requested");
  delete request.data.deadline;
  const facts = await factsOf(world, request);
  expect([facts.Deadline, facts.Decided]).toEqual([request.data.transfer.actionAt, undefined]);
});

// What `check` says of the first waiting message.
import { expect, test } from "vitest";
import { startWorld } from "../support/world.ts";

const check = (world) => world.functions.poller({ action: "check", account: "main" });
const CODE = "Zx9-4711-qq";
const WITH_CODE = `<resData><infData xmlns="urn:ietf:params:xml:ns:domain-1.0"><name>shop.example</name><authInfo><pw>${CODE}</pw></authInfo></infData></resData>`;

test("next is the event that a poll then queues, for the same endpoints, and nothing is acked or stored", async () => {
  const endpoints = { app: {}, finance: { events: ["account.*"] }, legal: { events: ["domain.suspended"] } };
  const rules = [{ text: "Frobbed {domain}", type: "domain.suspended" }];
  await using world = await startWorld({ endpoints, account: { rules } });
  expect(await check(world)).not.toHaveProperty("next");
  world.registry.add("Frobbed shop.example");
  const { next, nextEndpoints } = await check(world);
  expect([next.type, nextEndpoints]).toEqual(["domain.suspended", ["app", "legal"]]);
  expect([world.server.count("ack"), await world.archived(), await world.queued()]).toEqual([0, [], []]);
  await world.poll();
  // The frame has new transaction ids.
  expect(await world.queued("legal")).toEqual([{ ...next, data: { ...next.data, xml: expect.any(String) } }]);
});

test("next shows no transfer code, although the filters meet it", async () => {
  const endpoints = { app: { match: [{ "domain.authInfo": "Zx9*" }] } };
  await using world = await startWorld({ endpoints, account: { revealAuthInfo: true } });
  world.registry.add(`The auth code is ${CODE}`, WITH_CODE);
  const row = await check(world);
  expect(row).toMatchObject({ next: { data: { domain: { name: "shop.example" } } }, nextEndpoints: ["app"] });
  expect(JSON.stringify(row)).not.toContain(CODE);
});

test("next has what lookUp brings, without its transfer code", async () => {
  const endpoints = { app: { match: [{ "current.domain.name": "shop.example" }] } };
  await using world = await startWorld({ endpoints, account: { lookUp: ["*"], revealAuthInfo: true } });
  world.registry.add("Delete Completed: shop.example");
  world.server.onCommand = (command, wire) =>
    command.xml.includes("<info>") && wire.send(world.registry.response(command, 1000, WITH_CODE));
  const row = await check(world);
  expect(row).toMatchObject({ next: { data: { current: { resultCode: 1000 } } }, nextEndpoints: ["app"] });
  expect(JSON.stringify(row)).not.toContain(CODE);
});

test("a message that is too large for a Lambda's answer is shown in short", async () => {
  await using world = await startWorld();
  world.registry.add("-".repeat(3_100_000), WITH_CODE);
  const row = await check(world);
  expect(row.next.data).toMatchObject({
    objects: [{ id: "shop.example" }],
    warnings: [expect.stringMatching(/large/)],
  });
  expect(JSON.stringify(row).length).toBeLessThan(10_000);
});

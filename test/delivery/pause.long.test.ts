import { expect, test } from "vitest";
import { transfer } from "../support/payloads.ts";
import { STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";
import { expectRetriesKept } from "./backlog.ts";

test.each(STORES)("on %s, 200 domains wait out two pauses, and keep all their retries", (store) =>
  expectRetriesKept(200, store),
);

test.each(STORES)("on %s, a running bridge sends 200 domains after the pause, and each once", async (store) => {
  const retry = { windowSeconds: 600, minDelaySeconds: 1, maxDelaySeconds: 60 };
  await using world = await startWorld({ store, endpoints: { app: { retry } } });
  for (let index = 0; index < 200; index++) world.registry.add("transfer", transfer(`d${index}.example`));
  await world.poll();
  const { requests } = world.receiver;
  world.receiver.onRequest = ({ at }, response) =>
    response.setHeader("retry-after", "8") && at < requests[0].at + 8000 ? 429 : 204;
  await world.runUntilIdle();
  // No more are refused than were under way, and no other is received twice.
  const refused = requests.length - 200;
  const receivedAgain = world.logs.filter(({ message, attempt }) => message === "delivered" && attempt > 1);
  expect([refused <= 50, receivedAgain.length, world.receiver.accepted.length]).toEqual([true, refused, 200]);
});

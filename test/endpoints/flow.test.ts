// The newer kinds of endpoint from the registry to the receiver, through the real queue and history.
import { setTimeout as sleep } from "node:timers/promises";
import { App, Stack } from "aws-cdk-lib";
import { Template } from "aws-cdk-lib/assertions";
import { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import { describe, expect, test } from "vitest";
import { EndpointResources } from "../../infra/stack/endpoint.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { flowOf } from "../../shared/lambda/settings.ts";
import { toRecord } from "../../shared/store/aws/messages.ts";
import { change, transfer } from "../support/payloads.ts";
import { startRecorder } from "../support/recorder.ts";
import { STORES } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

async function queueTransfers(world, amount) {
  for (let index = 0; index < amount; index++) world.registry.add("transfer", transfer(`d${index}.example`));
  await world.poll();
}

const recordsOf = (world, events) => ({ Records: events.map((event) => toRecord(event, world.config.name, "app")) });

/** Each request stays open until `limit` of them are, and a moment longer, in which one too many would show. */
function watchConcurrency(receiver, limit) {
  const seen = { open: 0, peak: 0 };
  const full = Promise.withResolvers();
  receiver.onRequest = async () => {
    seen.peak = Math.max(seen.peak, ++seen.open);
    if (seen.open === limit) full.resolve(sleep(150));
    await full.promise;
    seen.open--;
  };
  return seen;
}

describe("maxConcurrentRequests", () => {
  test("gives a mapping that Lambda takes and that keeps within it, for every value", () => {
    for (let limit = 2; limit <= 200; limit++) {
      const { batches, batchSize } = flowOf({ format: "event", maxConcurrentRequests: limit });
      expect([batches >= 2 && batches <= 5, batchSize >= 1 && batchSize <= 10]).toEqual([true, true]);
      expect(batches * batchSize).toBeLessThanOrEqual(limit);
      expect(batches * batchSize).toBeGreaterThanOrEqual(Math.min(50, limit * 0.85));
    }
  });

  test("is in the template, and an endpoint without it keeps the mapping that it had", () => {
    const endpoints = {
      plain: {},
      two: { maxConcurrentRequests: 2 },
      seven: { maxConcurrentRequests: 7 },
      chat: { format: "slack" },
    };
    const config = parseConfig({ accounts: {}, endpoints });
    const stack = new Stack(new App(), "Test");
    const delivery = LambdaFunction.fromFunctionName(stack, "Delivery", "delivery");
    for (const name of Object.keys(endpoints)) new EndpointResources(stack, name, config, delivery);
    const mappings = Object.values(Template.fromStack(stack).findResources("AWS::Lambda::EventSourceMapping"));
    const shapes = mappings.map(
      ({ Properties }) => `${Properties.ScalingConfig.MaximumConcurrency}x${Properties.BatchSize}`,
    );
    expect(shapes).toEqual(["5x10", "2x1", "3x2", "2x1"]);
  });

  test.each(STORES.flatMap((store) => [2, 3, 8].map((limit) => [limit, store])))(
    "of %i is reached and never passed, with one receive for each event (%s)",
    async (limit, store) => {
      await using world = await startWorld({ store, endpoints: { app: { maxConcurrentRequests: limit } } });
      await queueTransfers(world, 14);
      const seen = watchConcurrency(world.receiver, limit);
      await world.runUntilIdle();
      expect(seen.peak).toBe(limit);
      const receives = world.logs.filter(({ message }) => message === "delivered").map(({ attempt }) => attempt);
      expect(receives).toEqual(Array(14).fill(1));
    },
  );

  test("holds in a batch that is larger than the mapping should give", async () => {
    await using world = await startWorld({ endpoints: { app: { maxConcurrentRequests: 6 } } });
    await queueTransfers(world, 10);
    const seen = watchConcurrency(world.receiver, 2);
    expect(await world.functions.delivery(recordsOf(world, await world.take()))).toEqual({ batchItemFailures: [] });
    expect([seen.peak, world.receiver.accepted.length]).toEqual([2, 10]);
  });

  test.each([
    ["waited an hour for its first turn", { maxConcurrentRequests: 2 }, 3600, 0, 0],
    ["had its first turn before the window", { maxConcurrentRequests: 2 }, 3600, 61, 1],
    ["is about to be dropped by SQS", { maxConcurrentRequests: 2 }, 13.5 * 86_400, 0, 1],
    ["waited an hour at an endpoint without the limit", {}, 3600, 0, 1],
  ])("a refused event that %s", async (_, app, queuedAgo, receivedAgo, deadLetters) => {
    await using world = await startWorld({ endpoints: { app } });
    await queueTransfers(world, 1);
    world.receiver.onRequest = () => 503;
    const [event] = await world.take();
    const times = { queuedAt: Date.now() - queuedAgo * 1000, firstReceivedAt: Date.now() - receivedAgo * 1000 };
    await world.functions.delivery(recordsOf(world, [{ ...event, ...times }]));
    expect(await world.takeLetters()).toHaveLength(deadLetters);
  });
});

test("the poller filters on what an event's earlier half adds to it", async () => {
  const match = [{ "diff.statuses.added": "serverHold" }];
  await using world = await startWorld({ endpoints: { app: { match } } });
  for (const [name, status] of Object.entries({ "a.example": "serverHold", "b.example": "inactive" })) {
    world.registry.add("before", change(name, "before", "ok"));
    world.registry.add(status, change(name, "after", status));
  }
  await world.runUntilIdle();
  expect(world.receiver.texts()).toEqual(["serverHold"]);
});

test("a chat gets two messages in two seconds, is left alone after a 429, and its URL is stored nowhere", async () => {
  await using chat = await startRecorder();
  await using world = await startWorld({ endpoints: { app: { url: undefined, format: "slack" } } });
  world.secrets.endpoint = { url: `${chat.url}/services/hunter2hunter2` };
  const answers = [
    () => [429, "rate_limited", { "retry-after": "3" }],
    ({ url }) => [500, `at ${url}`],
    () => [404, "no_service"],
  ];
  chat.answer = (request) => answers.shift()?.(request);
  await queueTransfers(world, 2);
  await world.runUntilIdle();

  // One batch rests for two seconds after the 500, and the other for three after the 429.
  const [first, , third, fourth] = chat.requests.map(({ at }) => at);
  expect(chat.requests).toHaveLength(4);
  expect(third - first).toBeGreaterThan(1950);
  expect(fourth - first).toBeGreaterThan(2950);
  const letters = await world.takeLetters();
  expect(letters).toMatchObject([{ reason: "HTTP 404: no_service" }]);
  const ids = new Set(chat.requests.map(({ body }) => /evt_\w+/.exec(body)[0]));
  const stored = JSON.stringify([
    world.logs,
    letters,
    await Promise.all([...ids].map((id) => world.store.history.steps(id))),
  ]);
  expect(stored).toContain("at [redacted]");
  expect(stored).not.toContain("hunter2");
});

test("history names the token server's trouble, and counts only the requests that the receiver got", async () => {
  await using issuer = await startRecorder();
  await using world = await startWorld();
  world.secrets.endpoint.oauth2 = { tokenUrl: issuer.url, clientId: "a", clientSecret: "hunter2" };
  issuer.answer = () => (issuer.requests.length === 1 ? [410] : [200, `{"access_token":"t${issuer.requests.length}"}`]);
  world.receiver.onRequest = ({ headers }) => (headers.authorization === "Bearer t3" ? 204 : 401);
  await queueTransfers(world, 1);
  await world.runUntilIdle();
  const [{ id }] = world.receiver.accepted;
  expect(await world.store.history.steps(id)).toMatchObject([
    { kind: "not_sent", outcome: "OAuth2 token server: HTTP 410" },
    { kind: "attempt", status: 401 },
    { kind: "attempt", status: 204 },
  ]);
  expect(await world.store.history.deliveries(id)).toMatchObject([{ state: "delivered", attempts: 2 }]);
});

test("a revealed transfer code that the receiver echoes is not in the dead letter's reason", async () => {
  await using world = await startWorld({ account: { revealAuthInfo: true } });
  world.registry.add(
    "The authInfo is: Hush-4711.",
    change("a.example", "after", "ok", { authInfo: 'open"&amp;sesame' }),
  );
  world.receiver.onRequest = ({ event: { data } }, response) => {
    const echo = [
      data.message.text,
      data.domain.authInfo,
      JSON.stringify(data.domain.authInfo),
      /pw>(.*?)</.exec(data.xml)[1],
    ];
    return !response.writeHead(410).end(echo.join(" "));
  };
  await world.runUntilIdle();
  expect(world.receiver.requests[0].body).toMatch(/Hush-4711.*sesame/);
  const [{ reason }] = await world.takeLetters();
  expect(reason).toBe('HTTP 410: The authInfo is: [redacted]. [redacted] "[redacted]" [redacted]');
});

import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { createDelivery } from "../../functions/delivery/handler.ts";
import { contextFor } from "../../infra/local/functions.ts";
import { toRecord } from "../../shared/store/aws/messages.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { bulk, transfer } from "../support/payloads.ts";
import { drip } from "../support/receiver.ts";
import { certificates } from "../support/registry.ts";
import { STORES } from "../support/stores.ts";
import { intercept, startWorld } from "../support/world.ts";

const RETRY = { windowSeconds: 3600, minDelaySeconds: 10, maxDelaySeconds: 100 };

/**
 * A batch with one record for each name; "a2" is the second event about a.example. Both stores hand out one record
 * of a group at a time, so the batch is put together here.
 */
async function startBatch(names, { endpoint, receiver, ageSeconds = 0, receiveCount = 1 } = {}) {
  const world = await startWorld({ endpoints: { app: { retry: RETRY, ...endpoint } }, receiver });
  for (const name of names) world.registry.add(name, transfer(`${name[0]}.example`));
  await world.poll();
  const Records = (await world.take()).map((message) => {
    const record = toRecord(message, world.config.name, "app");
    record.messageId = record.receiptHandle = JSON.parse(record.body).data.message.text;
    Object.assign(record.attributes, {
      SentTimestamp: String(Date.now() - ageSeconds * 1000),
      ApproximateReceiveCount: String(receiveCount),
    });
    return record;
  });
  const delays = {};
  intercept(world.store, async ({ call, args: [, events, seconds] }, proceed) => {
    if (call === world.failingCall) throw new Error("The store is down");
    if (call !== "queues.handBack") return proceed();
    for (const { receipt } of events) delays[receipt] = seconds;
  });
  async function deliver(context = contextFor(60)) {
    const { batchItemFailures } = await createDelivery(world.runtime)({ Records }, context);
    return batchItemFailures.map((failure) => failure.itemIdentifier);
  }
  return Object.assign(world, { Records, delays, deliver, deadLetters: world.takeLetters });
}

const textOf = (request) => request.event.data.message.text;

describe("a batch", () => {
  test("sends its groups at once, and the records of a group in order", async () => {
    await using world = await startBatch(["a1", "a2", "a3", "b1"]);
    const bArrived = Promise.withResolvers();
    world.receiver.onRequest = (request) => (textOf(request) === "b1" ? bArrived.resolve() : bArrived.promise);
    expect(await world.deliver()).toEqual([]);
    expect(world.receiver.texts().filter((text) => text !== "b1")).toEqual(["a1", "a2", "a3"]);
    expect(world.receiver.connections).toBe(2);
    expect(world.metric("Delivered")).toBe(4);
  });

  test("hands back a failed record and, untried, the rest of its group, all with one delay", async () => {
    await using world = await startBatch(["a1", "a2", "a3", "b1"]);
    world.receiver.onRequest = (request) => (textOf(request) === "a2" ? 500 : 200);
    expect(await world.deliver()).toEqual(["a2", "a3"]);
    expect(world.receiver.requests.map(textOf).sort()).toEqual(["a1", "a2", "b1"]);
    expect(world.delays).toEqual({ a2: 10, a3: 10 });
  });

  test("hands back, with no delay, what the function has no time left for", async () => {
    await using world = await startBatch(["a1", "a2"], { ageSeconds: 9999 });
    expect(await world.deliver(contextFor(20))).toEqual(["a2"]);
    expect([world.delays, await world.deadLetters()]).toEqual([{ a2: 0 }, []]);
  });

  test("logs one line for each attempt, with the event's id", async () => {
    await using world = await startBatch(["a1", "a2"]);
    world.receiver.onRequest = (request) => (textOf(request) === "a2" ? 503 : 200);
    await world.deliver();
    const [first, second] = world.receiver.requests.map(({ event }) => event.id);
    expect(world.logs.filter((line) => "attempt" in line)).toMatchObject([
      { message: "delivered", eventId: first, endpoint: "app", object: "a.example", outcome: "HTTP 200" },
      { message: "delivery failed", eventId: second, outcome: "HTTP 503", retryInSeconds: 10 },
    ]);
  });
});

describe("the record of attempts", () => {
  const deliveriesOf = (world, index) => world.store.history.deliveries(JSON.parse(world.Records[index].body).id);

  test("counts requests, and not the events that waited untried", async () => {
    await using world = await startBatch(["a1", "a2", "a3"], { receiveCount: 7 });
    world.receiver.onRequest = (request) => (textOf(request) === "a2" ? 500 : 200);
    await world.deliver();
    expect((await Promise.all([0, 1, 2].map((index) => deliveriesOf(world, index)))).flat()).toMatchObject([
      { state: "delivered", attempts: 1, outcome: "HTTP 200" },
      { state: "failing", attempts: 1, outcome: "HTTP 500" },
      { state: "waiting", attempts: 0 },
    ]);
  });

  test("shows the bridge's own trouble as a failure without an attempt", async () => {
    await using world = await startBatch(["a1"]);
    world.secrets.endpoint = undefined;
    await world.deliver();
    expect(await deliveriesOf(world, 0)).toMatchObject([
      { state: "failing", attempts: 0, outcome: expect.stringContaining("has not been filled in") },
    ]);
  });

  test.each([
    ["receiver", (world) => (world.receiver.onRequest = () => 500)],
    ["secret", (world) => (world.secrets.endpoint.signingSecrets = ["broken"])],
    [
      "token_server",
      (world) => (world.secrets.endpoint.oauth2 = { tokenUrl: world.receiver.url, clientId: "a", clientSecret: "b" }),
    ],
    ["proxy", (world) => (world.secrets.endpoint.proxy = new URL(world.receiver.url).origin)],
    [
      "store",
      (world) => {
        world.Records[0].body = JSON.stringify({ ...JSON.parse(world.Records[0].body), storedAt: "events/a1.json" });
        world.failingCall = "archive.largeEvent";
      },
    ],
  ])("names the %s as the cause of its own trouble", async (cause, spoil) => {
    await using world = await startBatch(["a1"]);
    spoil(world);
    await world.deliver();
    expect((await world.store.history.health("app")).lastFailure.cause).toBe(cause);
  });

  test.each([
    ["fails", () => Promise.reject(new Error("The table is down"))],
    ["never answers", () => new Promise(() => undefined)],
  ])("that %s is logged and counted, and neither repeats nor holds back a delivery", async (_, record) => {
    await using world = await startBatch(["a1", "a2"]);
    world.store.history.record = record;
    expect(await world.deliver()).toEqual([]);
    expect(world.receiver.texts()).toEqual(["a1", "a2"]);
    expect(world.metric("UnrecordedAttempts")).toBe(2);
    expect(world.logs.at(-1)).toMatchObject({ level: "warn", message: "attempts not recorded", endpoint: "app" });
  });
});

describe("a request", () => {
  test("is the queued body, signed with every secret, with the endpoint's headers", async () => {
    await using world = await startBatch(["a1"]);
    const next = newSigningSecret();
    world.secrets.endpoint = {
      signingSecrets: [next, world.receiver.signingSecret],
      headers: { Authorization: "Bearer token" },
    };
    await world.deliver();
    const [{ body, headers, event }] = world.receiver.requests;
    expect(body).toBe(world.Records[0].body);
    expect(new Webhook(next).verify(body, headers)).toEqual(event);
    expect(headers).toMatchObject({
      "webhook-id": event.id,
      host: new URL(world.receiver.url).host,
      authorization: "Bearer token",
      "content-type": "application/json",
    });
  });

  test("over HTTPS names the URL's host in the handshake", async () => {
    const names = [];
    const SNICallback = (name, done) => done(null, names.push(name) && undefined);
    await using world = await startBatch(["a1"], { receiver: { tls: { ...certificates.server, SNICallback } } });
    world.secrets.endpoint.ca = certificates.ca.cert;
    world.config.endpoints.app.url = world.receiver.url.replace("127.0.0.1", "localhost");
    expect([await world.deliver(), names]).toEqual([[], ["localhost"]]);
  });

  test("can trust a private CA and show a client certificate", async () => {
    const tls = { ...certificates.server, ca: certificates.ca.cert, requestCert: true };
    await using world = await startBatch(["a1"], { receiver: { tls } });
    expect(await world.deliver()).toEqual(["a1"]);
    world.secrets.endpoint.ca = certificates.ca.cert;
    expect(await world.deliver()).toEqual(["a1"]);
    Object.assign(world.secrets.endpoint, certificates.client);
    expect(await world.deliver()).toEqual([]);
  });

  test("with a key that can't be read is the secret's trouble", async () => {
    await using world = await startBatch(["a1"], { receiver: { tls: certificates.server } });
    Object.assign(world.secrets.endpoint, { cert: certificates.client.cert, key: "nonsense" });
    expect(await world.deliver()).toEqual(["a1"]);
    expect((await world.store.history.health("app")).lastFailure.cause).toBe("secret");
  });

  test("that meets a kept connection which the receiver has closed is sent again at once", async () => {
    await using world = await startBatch(["a1", "a2"], { ageSeconds: 9999 });
    world.receiver.onRequest = (_, response) =>
      world.receiver.requests.length === 2 ? !response.socket.resetAndDestroy() : 200;
    expect(await world.deliver()).toEqual([]);
    expect(world.receiver.texts()).toEqual(["a1", "a2"]);
  });

  test.each([
    ["never ends", (response) => response.writeHead(200).write("x")],
    [
      "has no end of bytes",
      (response) =>
        response
          .writeHead(200)
          .on("drain", () => response.write(Buffer.alloc(1e6)))
          .write(Buffer.alloc(1e6)),
    ],
  ])("succeeds on a 200 whose body %s", async (_, respond) => {
    await using world = await startBatch(["a1"]);
    world.receiver.onRequest = (_request, response) => respond(response) && false;
    expect(await world.deliver()).toEqual([]);
  });
});

describe("a failure", () => {
  test.each([
    [
      "a redirect",
      (response) => response.writeHead(307, { location: "/elsewhere" }).end(),
      "HTTP 307 (redirects are not followed)",
    ],
    [
      "a 404",
      (response) => response.writeHead(404).end("no\r\nsuch\u001b[2J\u0000 page"),
      "HTTP 404: no such [2J page",
    ],
    ["silence", () => undefined, "no response within 1 s"],
    ["dripping headers", drip, "no response within 1 s"],
    ["a reset", (response) => response.socket.resetAndDestroy(), "read ECONNRESET"],
  ])("by %s is retried within the window, and a dead letter after it", async (_, respond, reason) => {
    await using world = await startBatch(["a1"], { endpoint: { timeoutSeconds: 1 } });
    world.receiver.onRequest = (_request, response) => Boolean(void respond(response));
    expect(await world.deliver()).toEqual(["a1"]);
    world.Records[0].attributes.SentTimestamp = String(Date.now() - 3_601_000);
    expect(await world.deliver()).toEqual([]);
    expect(await world.deadLetters()).toMatchObject([{ reason, body: world.Records[0].body, attempts: 1 }]);
    expect(world.receiver.requests.map(({ url }) => url)).toEqual(["/hook?app", "/hook?app"]);
  });

  test.each([
    ["doubles with each attempt", { receiveCount: 3 }, undefined, [30, 40]],
    ["stops at the maximum, however high the count", { receiveCount: 999 }, undefined, [75, 100]],
    ["follows Retry-After in seconds", {}, "60", [60, 60]],
    ["follows Retry-After as a date", {}, () => new Date(Date.now() + 80_000).toUTCString(), [70, 80]],
    ["caps Retry-After", {}, "99999999999", [100, 100]],
    ["ignores a Retry-After that is nonsense", {}, "soon", [10, 10]],
    ["ends with the window", { receiveCount: 9, ageSeconds: 3570 }, undefined, [15, 30]],
  ])("has a delay that %s", async (_, options, retryAfter, [least, most]) => {
    await using world = await startBatch(["a1"], options);
    world.receiver.onRequest = (_request, response) => {
      if (retryAfter) response.setHeader("retry-after", retryAfter.call?.() ?? retryAfter);
      return 429;
    };
    await world.deliver();
    expect(world.delays.a1).toBeGreaterThanOrEqual(least);
    expect(world.delays.a1).toBeLessThanOrEqual(most);
  });

  test("by 410 is a dead letter at once, and the group goes on", async () => {
    await using world = await startBatch(["a1", "a2"]);
    world.receiver.onRequest = (request) => (textOf(request) === "a1" ? 410 : 200);
    expect(await world.deliver()).toEqual([]);
    expect(await world.deadLetters()).toMatchObject([{ reason: "HTTP 410: refused with 410" }]);
    expect(world.receiver.texts()).toEqual(["a2"]);
  });

  test("to write the dead letter keeps the event, and its group, in the queue", async () => {
    await using world = await startBatch(["a1", "a2"]);
    world.receiver.onRequest = () => 410;
    world.failingCall = "queues.addDeadLetter";
    expect(await world.deliver()).toEqual(["a1", "a2"]);
  });

  test("to read the secret is no attempt, so it makes no dead letter even after the window", async () => {
    await using world = await startBatch(["a1"], { ageSeconds: 9999 });
    world.secrets.endpoint = undefined;
    expect(await world.deliver()).toEqual(["a1"]);
    expect(await world.deadLetters()).toEqual([]);
  });

  test("of our own still makes a dead letter on the day before SQS would drop the event", async () => {
    await using world = await startBatch(["a1"], { ageSeconds: 13.1 * 86_400 });
    world.secrets.endpoint = undefined;
    expect(await world.deliver()).toEqual([]);
    expect(await world.deadLetters()).toMatchObject([{ reason: expect.stringContaining("has not been filled in") }]);
  });

  test("publishes the age of the event for the alarm", async () => {
    await using world = await startBatch(["a1"], { ageSeconds: 3000 });
    world.receiver.onRequest = () => 500;
    await world.deliver();
    expect(world.metrics.at(-1)).toEqual({ FailedAttempts: 1, RetryAgeSeconds: expect.closeTo(3000, -2) });
  });

  test("never repeats a secret URL that the receiver echoes decoded", async () => {
    await using world = await startBatch(["a1"]);
    world.secrets.endpoint.url = `${world.receiver.url}/top%2Bsecret%3D99`;
    world.receiver.onRequest = ({ url }, response) => !response.writeHead(410).end(`No ${decodeURIComponent(url)}`);
    await world.deliver();
    expect(await world.deadLetters()).toMatchObject([{ reason: "HTTP 410: No /hook/[redacted]" }]);
  });

  test("never repeats a header that the receiver echoes", async () => {
    await using world = await startBatch(["a1"]);
    world.secrets.endpoint.headers = { Authorization: "Bearer top/secret" };
    world.receiver.onRequest = (_, response) =>
      !response.writeHead(410).end("unknown token top/secret, top\\/secret, top%2Fsecret");
    await world.deliver();
    expect(await world.deadLetters()).toMatchObject([
      { reason: "HTTP 410: unknown token [redacted], [redacted], [redacted]" },
    ]);
  });
});

describe("large events", () => {
  async function startLarge(names) {
    const world = await startBatch(names);
    for (const record of world.Records) {
      const storedAt = `events/${record.messageId}.json`;
      if (record.messageId !== "gone") await world.store.archive.keepLargeEvent(storedAt, Buffer.from(record.body));
      record.body = JSON.stringify({ ...JSON.parse(record.body), storedAt });
    }
    return world;
  }

  test("go one at a time, and are handed back untried when their turn comes too late", async () => {
    await using world = await startLarge(["a1", "b1"]);
    expect(await world.deliver(contextFor(20))).toEqual(["b1"]);
    expect([world.receiver.texts(), world.delays]).toEqual([["a1"], { b1: 0 }]);
  });

  test("that have expired from the bucket become dead letters at once", async () => {
    await using world = await startLarge(["gone"]);
    expect(await world.deliver()).toEqual([]);
    expect(await world.deadLetters()).toMatchObject([{ reason: expect.stringContaining("replay") }]);
  });
});

describe.for(STORES)("through the queue of %s", (store) => {
  test("a failing event holds back only its own object", async () => {
    await using world = await startWorld({ store });
    for (const name of ["a1", "a2", "b1", "b2"]) world.registry.add(name, transfer(`${name[0]}.example`));
    world.receiver.onRequest = (request) =>
      textOf(request) === "a1" && !world.receiver.texts().includes("b2") ? 500 : 200;
    await world.runUntilIdle();
    expect(world.receiver.texts()).toEqual(["b1", "b2", "a1", "a2"]);
  });

  test("characters that SQS refuses, a long IDN and an event over 1 MiB all arrive whole", async () => {
    await using world = await startWorld({ store });
    const name = `${"ü".repeat(60)}.${"ö".repeat(60)}.example`;
    world.registry.add("𝄞 clef", transfer(name));
    world.registry.add("large", bulk(1_200_000));
    await world.runUntilIdle();
    const [small, large] = world.receiver.accepted;
    expect([small.data.message.text, small.data.objects[0].id]).toEqual(["𝄞 clef", name]);
    expect(large.data.xml).toContain(bulk(1_200_000));
    expect(large).not.toHaveProperty("storedAt");
  });

  test("a message that is no event becomes a dead letter and is not posted", async () => {
    await using world = await startWorld({ store });
    await world.store.queues.send("app", { body: "hello", group: "g", position: "", deduplicationId: "d" });
    await world.runUntilIdle();
    expect([(await world.takeLetters()).map(({ body }) => body), world.receiver.connections]).toEqual([["hello"], 0]);
  });
});

import { ReceiveMessageCommand, SetQueueAttributesCommand } from "@aws-sdk/client-sqs";
import pMap from "p-map";
import { expect, test } from "vitest";
import { withLetters } from "../../cli/operations/dead-letters.ts";
import { listEvents } from "../../cli/operations/events.ts";
import { nextPosition } from "../../shared/store/position.ts";
import { startProject } from "../support/cli.ts";
import { bulk, transfer } from "../support/payloads.ts";
import { interceptSdk } from "../support/stores.ts";
import { startWorld } from "../support/world.ts";

const numbers = (amount) => Array.from({ length: amount }, (_, index) => `${index}`);
const textIn = (body) => JSON.parse(body).data.message.text;
const listAll = (world) => withLetters(world, { ids: [] }, world.work, async ({ letters }) => letters);
const redriveAll = (world) => withLetters(world, { ids: [] }, world.work, (held) => held.redrive(() => undefined));
const statesOf = async (world) =>
  (await listEvents(world, {}, { limit: 100 })).rows.reverse().map(({ deliveries }) => deliveries[0].state);

async function startWithLetters(payloads, endpoint) {
  const project = await startProject({ endpoint });
  for (const [index, payload] of payloads.entries()) project.registry.add(`${index}`, payload);
  project.receiver.onRequest = () => 410;
  await project.local("run", "--until-idle");
  project.receiver.onRequest = undefined;
  return Object.assign(project, {
    list: async (...filters) => (await project.local("dlq", "list", "--json", ...filters)).rows(),
  });
}

test("list shows every letter of one domain, twice the same, and filters", async () => {
  await using project = await startWithLetters([
    ...numbers(25).map(() => transfer("a.example")),
    transfer("xn--bcher-kva.example", "clientApproved"),
  ]);
  const rows = await project.list();
  expect(rows.map(({ id }) => id)).toEqual(
    project.receiver.requests
      .toSorted((a, b) => a.event.data.message.text - b.event.data.message.text)
      .map(({ event }) => event.id),
  );
  expect(await project.list()).toEqual(rows);
  expect(await project.list("--type", "*.approved")).toEqual([rows[25]]);
  expect(await project.list("--object", "Bücher.example.", "--endpoint", "app")).toEqual([rows[25]]);
  expect((await project.local("dlq", "list")).stdout).toMatch(
    /evt_\S+ +app +a\.example +domain\.transfer\.requested +\d+s +1 +HTTP 410: refused with 410/,
  );
});

test("redrive works on a running bridge seconds after the failure, and keeps ids and order through a second death", async () => {
  await using project = await startWithLetters(numbers(12).map(() => transfer("a.example")));
  const ids = (await project.list()).map(({ id }) => id);
  const run = project.start(["run", "--data-dir", "data"]);
  await expect.poll(() => run.stdout).toContain("polled");
  project.receiver.onRequest = () => 410;
  expect((await project.local("dlq", "redrive", ids[0])).stdout).toBe("Redrove 1 dead letter.\n");
  await expect.poll(() => run.stdout).toContain("dead letter");
  project.receiver.onRequest = undefined;
  await project.local("dlq", "redrive", "--all");
  await expect.poll(() => project.receiver.accepted.map(({ id }) => id)).toEqual(ids);
  expect(await project.list()).toEqual([]);
});

test("redrive starts a new retry window", async () => {
  await using project = await startProject({
    endpoint: { retry: { windowSeconds: 4, minDelaySeconds: 1, maxDelaySeconds: 1 } },
  });
  project.registry.add("one");
  project.receiver.onRequest = () => 500;
  await project.local("run", "--until-idle");
  const failures = project.receiver.requests.length;
  project.receiver.onRequest = () => (project.receiver.requests.length > failures + 1 ? 200 : 500);
  const run = project.start(["run", "--data-dir", "data"]);
  await expect.poll(() => run.stdout).toContain("polled");
  await project.local("dlq", "redrive", "--all");
  await expect.poll(() => project.receiver.texts()).toEqual(["one"]);
});

test("show gives the whole event, a large one too, and redrive delivers it", async () => {
  await using project = await startWithLetters([bulk(1_100_000)]);
  const [{ id }] = await project.list();
  expect((await project.local("dlq", "show", id, "--json")).rows()).toMatchObject([
    { id, event: project.receiver.requests[0].event },
  ]);
  await project.local("dlq", "redrive", id);
  await project.local("run", "--until-idle");
  expect(project.receiver.accepted[0].data.xml).toContain(bulk(1_100_000));
});

test("discard asks first, and an unknown id changes nothing", async () => {
  await using project = await startWithLetters([transfer("a.example"), transfer("b.example")]);
  const [first, second] = await project.list();
  const discard = (input, ...ids) => project.start(["dlq", "discard", ...ids, "--data-dir", "data"], { input }).done;
  expect((await discard("n\n", first.id)).status).toBe(1);
  expect(await discard("", first.id)).toMatchObject({ status: 2, stderr: expect.stringContaining("--yes") });
  expect(await discard("y\n", first.id, "evt_unknown")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("evt_unknown"),
  });
  expect((await discard("y\n")).status).toBe(2);
  expect(await project.list()).toEqual([first, second]);
  expect((await discard("y\n", first.id)).status).toBe(0);
  expect(await project.list()).toEqual([second]);
});

test("letters that the backstop of SQS moved are all listed, and redriven in order", async () => {
  await using world = await startWorld({ store: "aws" });
  for (const text of numbers(15)) world.registry.add(text, transfer("a.example"));
  await world.poll();
  const { clients, address, queues } = world.store;
  const QueueUrl = `${address.queueUrlPrefix}epp-bridge-events-app.fifo`;
  const deadLetterTargetArn = "arn:aws:sqs:us-east-1:000000000000:epp-bridge-dead-app.fifo";
  const RedrivePolicy = JSON.stringify({ deadLetterTargetArn, maxReceiveCount: 1 });
  await clients.sqs.send(new SetQueueAttributesCommand({ QueueUrl, Attributes: { RedrivePolicy } }));
  while ((await queues.depth("events", "app")) > 0)
    await clients.sqs.send(new ReceiveMessageCommand({ QueueUrl, VisibilityTimeout: 0 }));

  const letters = await listAll(world);
  expect(letters.map(({ reason }) => reason)).toEqual(Array(15).fill(expect.stringContaining("redrive policy")));
  expect(await listAll(world)).toEqual(letters);
  expect(await statesOf(world)).toEqual(Array(15).fill("dead"));
  await redriveAll(world);
  await world.runUntilIdle();
  expect(world.receiver.texts()).toEqual(numbers(15));
});

test("a letter is deleted only after its event is back in the queue", async () => {
  await using world = await startWorld({ store: "aws" });
  for (const text of numbers(25)) world.registry.add(text);
  world.receiver.onRequest = () => 410;
  await world.runUntilIdle();
  interceptSdk(world.store, ({ command, input }, send) =>
    command === "SendMessageBatch" && input.Entries.some(({ MessageBody }) => textIn(MessageBody) === "13")
      ? Promise.reject(new Error("SQS is down"))
      : send(),
  );
  await expect(redriveAll(world)).rejects.toThrow("SQS is down");
  expect(await statesOf(world)).toEqual([...Array(13).fill("waiting"), ...Array(12).fill("dead")]);
  const texts = async (taken) => (await taken).map(({ body }) => textIn(body));
  expect(await texts(world.take())).toEqual(numbers(13));
  expect((await texts(world.takeLetters())).sort((a, b) => a - b)).toEqual(numbers(25).slice(13));
});

test("when SQS refuses one event of a batch, none of its object passes it", async () => {
  await using world = await startWorld({ store: "aws" });
  const DOMAINS = 20;
  for (const text of numbers(3 * DOMAINS)) world.registry.add(text, transfer(`d${text % DOMAINS}.example`));
  world.receiver.onRequest = () => 410;
  await world.runUntilIdle();
  const restore = interceptSdk(world.store, async ({ command, input }, send) => {
    const refused = command === "SendMessageBatch" && input.Entries.find((each) => textIn(each.MessageBody) === "0");
    if (!refused) return send();
    input.Entries.splice(input.Entries.indexOf(refused), 1);
    const { output } = await send();
    return { output: { ...output, Failed: [{ Id: refused.Id, Code: "InternalError", Message: "Try again" }] } };
  });
  const redrive = () => redriveAll(world);
  await expect(redrive()).rejects.toThrow("InternalError");
  restore();
  await redrive();
  const queued = (await world.take()).map(({ body }) => textIn(body));
  const byDomain = (texts) => Object.groupBy(texts, (text) => text % DOMAINS);
  expect(byDomain(queued)).toEqual(byDomain(numbers(3 * DOMAINS)));
  expect(await world.takeLetters()).toEqual([]);
});

test.for([
  ["sqlite", 10_000],
  ["aws", 500],
])("%s: %i letters of one domain are listed and redriven in order", async ([store, amount]) => {
  await using world = await startWorld({ store });
  const letters = numbers(amount).map((text) => ({
    body: JSON.stringify({ id: `evt_${text}`, type: "domain.updated", data: { objects: [] } }),
    group: "one",
    position: nextPosition(),
    reason: "HTTP 500",
    attempts: 1,
    failedAt: new Date().toISOString(),
  }));
  await pMap(letters.toReversed(), (letter) => world.store.queues.addDeadLetter("app", letter, letter.position), {
    concurrency: 50,
  });
  expect(await listAll(world)).toHaveLength(amount);
  await redriveAll(world);
  expect((await world.take()).map(({ body }) => body)).toEqual(letters.map(({ body }) => body));
  expect(await world.store.queues.depth("dead", "app")).toBe(0);
});

test("after a rename, the old endpoint's letters and waiting events are listed and sent on with --to", async () => {
  await using project = await startProject();
  project.registry.add("dead", transfer("a.example"));
  project.registry.add("waiting", transfer("b.example"));
  project.receiver.onRequest = ({ event }) => (event.data.message.text === "dead" ? 410 : 503);
  await project.local("run", "--once");
  project.config.endpoints = { crm: project.config.endpoints.app };
  project.secrets.endpoints = { crm: project.secrets.endpoints.app };
  project.save();
  expect(await project.local("dlq", "list")).toMatchObject({
    stdout: expect.stringMatching(/app +a\.example/),
    stderr: expect.stringContaining("app also has 1 waiting event"),
  });
  const redrive = ["dlq", "redrive", "--all", "--endpoint", "app", "--json"];
  expect(await project.local(...redrive)).toMatchObject({ status: 2, stderr: expect.stringContaining("--to") });
  expect((await project.local(...redrive, "--to", "crm")).rows()).toMatchObject([
    { endpoint: "app", to: "crm" },
    { endpoint: "app", to: "crm" },
  ]);
});

// A deployed bridge, minute by minute: the template's schedules and mappings drive the real handlers on a false clock,
// and CloudWatch gets the lines that they would write on Lambda.
import { vi } from "vitest";
import { localFunctions } from "../../infra/local/functions.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { cloudWatchMetrics } from "../../shared/lambda/cloudwatch.ts";
import { toRecord } from "../../shared/store/aws/messages.ts";
import { endpointOfQueueArn, queueName } from "../../shared/store/names.ts";
import { textOf } from "../../shared/xml/element.ts";
import { makeFolder } from "../support/cli.ts";
import { quickSynth } from "../support/synth.ts";
import { intercept, startWorld } from "../support/world.ts";
import { CloudWatch } from "./cloudwatch.ts";

/** All accounts are at one registry, each with its own login but for `story.secrets`. Nothing runs before `story.deploy`. */
export async function startStory() {
  const stack = new AsyncDisposableStack();
  const world = stack.use(await startWorld());
  const folder = stack.use(makeFolder());
  const cloudWatch = new CloudWatch();
  const start = Date.now();
  vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true });
  stack.defer(() => vi.useRealTimers());
  const waiting = watchQueues(world.store);
  const story = {
    ...world,
    minute: 0,
    secrets: {},
    stopped: new Set(),
    graph: (title) => cloudWatch.graph(title, story.minute),
  };
  let deployed = null;
  const { registry } = world;
  const answer = registry.answer.bind(registry);
  registry.answer = (session, command) => {
    registry.credentials.clientId = command.verb === "login" && textOf(command.element, "clID");
    return answer(session, command);
  };

  function publishMetrics(values, subject) {
    using write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    cloudWatchMetrics("epp-bridge").publishMetrics(values, subject);
    for (const [line] of write.mock.calls) cloudWatch.putLine(story.minute, JSON.parse(line));
  }

  async function fireSchedules() {
    for (const { State, ScheduleExpression, Target } of deployed.schedules) {
      const request = JSON.parse(Target.Input);
      const isDue = (story.minute + 1 - deployed.at) % Number(/\d+/.exec(ScheduleExpression)) === 0;
      if (State === "ENABLED" && isDue && !story.stopped.has(request.account)) await deployed.functions.poller(request);
    }
  }

  async function workOff(endpoint) {
    const { queues } = world.store;
    for (;;) {
      const events = await queues.receive(endpoint, 10);
      if (events.length === 0) return;
      const Records = events.map((event) => toRecord(event, "epp-bridge", endpoint));
      const { batchItemFailures } = await deployed.functions.delivery({ Records });
      const staying = batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
      await queues.remove(
        endpoint,
        events.filter(({ messageId }) => !staying.includes(messageId)),
      );
    }
  }

  async function publishSqsMetrics(endpoint) {
    const put = (kind, name, value) =>
      cloudWatch.put(
        story.minute,
        "AWS/SQS",
        `Approximate${name}`,
        { QueueName: queueName("epp-bridge", kind, endpoint) },
        value,
      );
    const events = waiting(endpoint);
    const visible = events.filter(({ visibleAt }) => visibleAt <= Date.now()).length;
    const ages = events.filter(({ receives }) => receives < 3).map(({ queuedAt }) => (Date.now() - queuedAt) / 1000);
    put("events", "NumberOfMessagesVisible", visible);
    put("events", "NumberOfMessagesNotVisible", events.length - visible);
    put("events", "AgeOfOldestMessage", Math.max(0, ...ages));
    put("dead", "NumberOfMessagesVisible", await world.store.queues.depth("dead", endpoint));
  }

  return Object.assign(story, {
    async deploy({ accounts = { a: {} }, endpoints = { app: {} } }) {
      const fill = (all, common) =>
        Object.fromEntries(Object.entries(all).map(([name, own]) => [name, { ...common(name), ...own }]));
      const config = {
        accounts: fill(accounts, () => world.server.account),
        endpoints: fill(endpoints, (name) => ({ url: `${world.receiver.url}?${name}` })),
      };
      const secrets = async (kind, name) => ({
        ...world.secrets[kind],
        ...(kind === "account" && { clientId: `login-${name}` }),
        ...story.secrets[name],
      });
      const synthesized = await quickSynth(folder, config);
      cloudWatch.deploy(story.minute, synthesized);
      deployed = {
        // CloudFormation makes the alarms first, and nothing runs in the meantime.
        at: story.minute + 2,
        schedules: synthesized.propertiesOf("Scheduler::Schedule"),
        mappings: synthesized.propertiesOf("Lambda::EventSourceMapping"),
        functions: localFunctions({ ...world.runtime, config: parseConfig(config), secrets, publishMetrics }),
      };
    },

    async pass(minutes) {
      for (const end = story.minute + minutes; story.minute < end; story.minute++) {
        vi.setSystemTime(start + story.minute * 60_000);
        const isRunning = story.minute >= deployed.at;
        if (isRunning) await fireSchedules();
        for (const { Enabled, EventSourceArn } of deployed.mappings) {
          const endpoint = endpointOfQueueArn("epp-bridge", EventSourceArn);
          if (isRunning && Enabled && !story.stopped.has(endpoint)) await workOff(endpoint);
          await publishSqsMetrics(endpoint);
        }
      }
    },

    notices: (extraPeriods) => cloudWatch.notices(story.minute, extraPeriods),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  });
}

/** Keeps what SQS knows of each waiting event. Gives a function that lists an endpoint's. */
function watchQueues(store) {
  const all = new Map();
  intercept(store, async ({ call, args: [endpoint, given, seconds] }, proceed) => {
    const result = await proceed();
    const keyOf = ({ position }) => `${endpoint} ${position}`;
    if (call === "queues.send") all.set(keyOf(given), { endpoint, queuedAt: Date.now(), visibleAt: 0, receives: 0 });
    if (call === "queues.receive") for (const event of result) all.get(keyOf(event)).receives++;
    if (call === "queues.handBack")
      for (const event of given) all.get(keyOf(event)).visibleAt = Date.now() + seconds * 1000;
    if (call === "queues.remove") for (const event of given) all.delete(keyOf(event));
    return result;
  });
  return (endpoint) => [...all.values()].filter((event) => event.endpoint === endpoint);
}

// The template's own alarms and graphs, over the metrics that the handlers emit.
import { describe, expect, test } from "vitest";
import { transfer, UNREADABLE } from "../support/payloads.ts";
import { startStory } from "./story.ts";

/** Each notice is given with the first and last minute in which it may come. */
function expectNotices(story, expected) {
  for (const extraPeriods of [0, 2]) {
    const notices = story.notices(extraPeriods);
    expect(notices.map(({ text }) => text).sort()).toEqual(expected.map(([text]) => text).sort());
    for (const [text, first, last] of expected) {
      const minutes = notices.filter((notice) => notice.text === text).map(({ minute }) => minute);
      expect(
        minutes.some((minute) => minute >= first && minute <= last),
        `${text} at ${minutes}`,
      ).toBe(true);
    }
  }
}

const NOT_PUSHED = { clientId: undefined };
const SELDOM = { pollIntervalSeconds: 600 };
const answerLogins = (story, code) => {
  story.server.onCommand = (command, wire) =>
    command.verb === "login" && wire.send(story.registry.response(command, code));
};

describe("an account's alarm", () => {
  test("sounds while another account's does, and each tells of its recovery", async () => {
    await using story = await startStory();
    await story.deploy({ accounts: { a: {}, b: {}, c: {} } });
    await story.pass(35);
    story.secrets.a = { password: "mistyped" };
    await story.pass(5);
    story.secrets.b = NOT_PUSHED;
    story.stopped.add("c");
    await story.pass(25);
    story.secrets = {};
    story.stopped.clear();
    await story.pass(10);
    expectNotices(story, [
      ["ALARM account-needs-attention-a", 36, 36],
      ["ALARM login-refused", 36, 36],
      ["ALARM account-needs-attention-b", 55, 57],
      ["ALARM account-needs-attention-c", 46, 58],
      ["OK account-needs-attention-a", 66, 72],
      ["OK account-needs-attention-b", 66, 72],
      ["OK account-needs-attention-c", 66, 66],
    ]);
  });

  test("is quiet on a first deployment, for a new account, and through a pause", async () => {
    await using story = await startStory();
    story.secrets.a = NOT_PUSHED;
    await story.deploy({ accounts: { a: {} } });
    await story.pass(20);
    story.secrets = {};
    await story.pass(15);
    await story.deploy({ accounts: { a: { paused: true }, hourly: { pollIntervalSeconds: 3600 } } });
    await story.pass(200);
    await story.deploy({ accounts: { a: {}, hourly: { paused: true } } });
    story.secrets.a = NOT_PUSHED;
    await story.pass(5);
    story.secrets = {};
    await story.pass(35);
    expectNotices(story, []);
  });

  test("sounds for a schedule that never starts, and for a secret that never comes", async () => {
    await using story = await startStory();
    story.stopped.add("a");
    story.secrets.b = NOT_PUSHED;
    await story.deploy({ accounts: { a: {}, b: {} } });
    await story.pass(35);
    expectNotices(story, [
      ["ALARM account-needs-attention-a", 30, 30],
      ["ALARM account-needs-attention-b", 30, 30],
    ]);
  });

  test("sounds with its cause for a shared login, and for another client on the queue", async () => {
    await using story = await startStory();
    await story.deploy({ accounts: { a: SELDOM, b: SELDOM } });
    await story.pass(55);
    story.secrets.b = { clientId: "login-a" };
    await story.pass(20);
    await story.deploy({ accounts: { c: SELDOM } });
    await story.pass(55);
    for (const text of ["one", "two", "three"]) story.registry.add(text);
    story.server.onCommand = (command, wire) => {
      // The other client's ack comes first.
      if (command.verb === "ack") wire.answer();
    };
    await story.pass(10);
    expectNotices(story, [
      ["ALARM account-needs-attention-a", 62, 72],
      ["ALARM account-needs-attention-b", 62, 62],
      ["ALARM one-login-two-accounts", 62, 62],
      ["ALARM account-needs-attention-c", 131, 140],
      ["ALARM another-client-takes-messages", 131, 140],
    ]);
  });

  test("sits out a busy registry, and is not hidden by the account's warning", async () => {
    await using story = await startStory();
    await story.deploy({ accounts: { a: SELDOM } });
    await story.pass(55);
    answerLogins(story, 2502);
    await story.pass(10);
    story.server.onCommand = undefined;
    story.registry.add("?", UNREADABLE);
    await story.pass(10);
    story.registry.add("stuck");
    story.server.onCommand = (command, wire) =>
      command.verb === "ack" && wire.send(story.registry.response(command, 2303));
    await story.pass(70);
    expectNotices(story, [
      ["ALARM login-refused", 62, 62],
      ["ALARM account-warning-a", 72, 72],
      ["ALARM unreadable-messages", 72, 72],
      ["ALARM account-needs-attention-a", 82, 82],
      ["ALARM queue-stuck", 82, 82],
      ["ALARM backlog-growing", 102, 112],
      ["OK account-warning-a", 90, 145],
    ]);
  });
});

describe("an endpoint's alarms", () => {
  const accounts = { a: SELDOM };

  test("sound once for each receiver that is down, as the dashboard shows, and tell of the recovery", async () => {
    await using story = await startStory();
    const down = new Set(["app"]);
    story.receiver.onRequest = ({ url }) => (down.has(url.split("?")[1]) ? 503 : 204);
    await story.deploy({ accounts, endpoints: { app: {}, billing: {}, well: {} } });
    story.registry.add("first", transfer("a.example"));
    await story.pass(90);
    down.add("billing");
    story.registry.add("second", transfer("b.example"));
    await story.pass(100);
    expect(story.graph("Waiting events")).toEqual({ app: 2, billing: 1, well: 0 });
    const hours = Object.values(story.graph("Oldest event, seconds")).map((seconds) => Math.floor(seconds / 3600));
    expect(hours).toEqual([2, 1, 0]);
    down.clear();
    await story.pass(50);
    expectNotices(story, [
      ["ALARM failing-deliveries-app", 71, 87],
      ["ALARM failing-deliveries-billing", 151, 167],
      ["OK failing-deliveries-app", 191, 221],
      ["OK failing-deliveries-billing", 191, 221],
    ]);
  });

  test("are quiet through a pause, also if a request fails after it", async () => {
    await using story = await startStory();
    await story.deploy({ accounts, endpoints: { app: {} } });
    await story.pass(65);
    await story.deploy({ accounts, endpoints: { app: { paused: true } } });
    story.registry.add("waits");
    await story.pass(120);
    await story.deploy({ accounts, endpoints: { app: {} } });
    story.receiver.onRequest = () => (story.receiver.requests.length === 1 ? 503 : 204);
    await story.pass(70);
    expect([story.receiver.requests.length, story.receiver.texts()]).toEqual([2, ["waits"]]);
    expectNotices(story, []);
  });

  test("go with it when it is renamed, and then the bridge's own tells of what it left behind", async () => {
    await using story = await startStory();
    story.receiver.onRequest = () => 410;
    await story.deploy({ accounts });
    story.registry.add("dead");
    await story.pass(15);
    await story.deploy({ accounts, endpoints: { renamed: {} } });
    await story.pass(45);
    await story.takeLetters();
    await story.pass(45);
    expectNotices(story, [
      ["ALARM dead-letters-app", 12, 12],
      ["ALARM events-left-behind", 17, 27],
      ["OK events-left-behind", 61, 105],
    ]);
  });

  test("sound for a queue that nothing reads, and for a dead letter", async () => {
    await using story = await startStory();
    await story.deploy({ accounts });
    story.stopped.add("app");
    story.registry.add("waits");
    await story.pass(80);
    story.receiver.onRequest = () => 410;
    story.stopped.clear();
    await story.pass(10);
    await story.takeLetters();
    await story.pass(10);
    expectNotices(story, [
      ["ALARM old-events-app", 71, 73],
      ["ALARM dead-letters-app", 81, 81],
      ["OK old-events-app", 81, 86],
      ["OK dead-letters-app", 91, 96],
    ]);
  });
});

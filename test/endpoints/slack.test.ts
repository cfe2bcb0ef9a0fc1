import * as fc from "fast-check";
import { expect, test } from "vitest";
import { sampleEvent } from "../../cli/samples/sample.ts";
import { parseSetting, withSettings } from "../../cli/samples/set.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { EVENT_TYPES } from "../../shared/event/types.ts";
import { reasonOf } from "../../shared/webhook/attempt.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { slackBody } from "../../shared/webhook/slack.ts";
import { startRecorder } from "../support/recorder.ts";

const sample = (type, ...settings) => withSettings(sampleEvent(type, { account: "main" }), settings.map(parseSetting));
const bytesOf = (event) => Buffer.from(JSON.stringify(event));
const textOf = (event) => JSON.parse(slackBody(bytesOf(event))).text;
const SLACK = { format: "slack", timeoutSeconds: 15 };
const PATH = "/services/T0123ABCD/B0456EFGH/s3cretPart0fTheUrl";

test("a message says what happened, to what, where, what changed, and under which id", () => {
  const event = sample("domain.updated", "change.case.type=urs", "change.case.id=2041");
  delete event.data.test;
  expect(textOf(event).split("\n")).toEqual([
    "harbour.example was locked in a URS case.",
    "Account: main",
    "Case: URS 2041",
    "Changed: statuses added serverUpdateProhibited, serverDeleteProhibited and removed ok",
    `Event: ${event.id} (domain.updated)`,
  ]);
});

test.each([
  ["domain.transfer.requested", "transfer.actionAt=2031-05-06T07:08:09.000Z", "Deadline: 2031-05-06 07:08 UTC"],
  ["domain.restore.requested", "restore.reportDueAt=2031-05-06T07:08:09.000Z", "Deadline: 2031-05-06 07:08 UTC"],
  [
    "domain.deletion.scheduled",
    "message.text=Set 2020-01-01. Purge 2131-06-01, outzone 2131-05-01.",
    "Deadline: 2131-05-01 (the next date in the registry's text)",
  ],
  ["domain.expiring", "expiresAt=2031-05-06", "Deadline: 2031-05-06"],
  ["account.balance_low", "balance.available=3.10", "Balance: 3.10 available, threshold 500.00, credit limit 5000.00"],
  ["registry.message", "message.text=Fees rise in May.", "Text: Fees rise in May."],
])("%s with %s, as an earlier release queued it", (type, setting, line) => {
  const event = sample(type, setting);
  delete event.data.deadline;
  expect(textOf(event).split("\n")).toContain(line);
});

test.each(["domain.transfer.requested", "domain.deletion.scheduled", "domain.expired", "contact.updated"])(
  "the one deadline of %s is data.deadline",
  (type) => {
    const event = sample(type, "deadline=2131-07-08T09:10:11.000Z", "message.text=Purge 2131-06-01.");
    expect(textOf(event).match(/^Deadline.*/gm)).toEqual(["Deadline: 2131-07-08 09:10 UTC"]);
  },
);

test("a verification's stage is shown on an event of any type", () => {
  expect(textOf(sample("domain.updated", "verification.stage=failed"))).toContain("\nVerification: failed\n");
});

test("every type gives a message without XML or personal data, marked if it is a sample", () => {
  for (const event of EVENT_TYPES.map((type) => sample(type))) {
    expect(textOf(event)).toMatch(new RegExp(`^\\[Test\\] .+\nAccount: main\n(.+\n)*Event: ${event.id} `));
    expect(textOf(event).replaceAll(event.id, "")).not.toMatch(
      /&lt;|Sample Holder|Quay|555|holder@|undefined|\[object/,
    );
  }
});

test("of a contact's change, only the names of the fields are shown", () => {
  const diff = {
    email: { from: "a@a.example", to: "b@a.example" },
    postalInfo: { added: [{ name: "Kim" }] },
    authInfo: { to: "x" },
  };
  expect(textOf(sample("contact.updated", `diff=${JSON.stringify(diff)}`))).toContain(
    "\nChanged: email; postalInfo; authInfo\n",
  );
});

test.each([
  "Mail to kim@a.example failed",
  "Call Kim on +1.2025550142",
  "The registrant is now Kim",
  "Your authInfo: Kim4Wx7pLm2",
  "The auth code for a.example is Kim4Wx7pLm2",
  "<a>Kim</a>",
  '{"a":"Kim"}',
])("the registry's text %s is withheld", (text) => {
  expect(textOf(sample("registry.message", `message.text=${text}`))).not.toMatch(/kim/i);
});

test("outside text can't mention, link, add a line, or push the id out of Slack's limits", async () => {
  const pieces = [
    "<!channel>",
    "<@U1>",
    "@here",
    "#general",
    "~town",
    "https://a.example",
    "www.a.example",
    "a.example/x",
  ];
  const marks = ["[a](b)", "&#64;", "&", "<", "`", "*", "\n", "\u202E", "\uD83D", " ", "x", "&".repeat(300)];
  const outside = fc.string({ unit: fc.constantFrom(...pieces, ...marks), minLength: 1, maxLength: 12 });
  const base = sample("registry.message");
  const property = fc.property(outside, (text) => {
    const many = Array(30).fill(text);
    const data = {
      account: "main",
      message: { text },
      xml: "",
      objects: many.map((id) => ({ type: "domain", id })),
      change: { case: { id: text } },
      balance: { available: text },
      diff: { statuses: { added: many }, nameservers: { removed: many } },
    };
    const message = JSON.parse(slackBody(bytesOf({ ...base, data })));
    expect(message.text).not.toMatch(/[<>`*\u202E\p{Cs}]|[@#~]\w|:\/\/|www\.|example\/|\]\(|&(?!amp;|lt;|gt;)/u);
    expect(message.text.length).toBeLessThanOrEqual(3000);
    for (const line of message.text.split("\n").slice(1))
      expect(line).toMatch(/^(Account|Text|Case|Balance|Changed|Objects|Event):/);
    expect(message.text).toContain(base.id);
    expect(message).toMatchObject({ parse: "none", blocks: [{ text: { type: "plain_text", text: message.text } }] });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a chat endpoint with its URL in the configuration needs no secret, and gets no signature", async () => {
  await using chat = await startRecorder();
  const endpoint = { ...SLACK, url: chat.url };
  const send = senderFor(endpoint, await endpointSecret(async () => undefined, "chat", endpoint));
  expect(await send("evt_1", bytesOf(sample("domain.created")))).toMatchObject({ ok: true });
  expect(chat.requests[0].headers).not.toHaveProperty("webhook-signature");
  expect(await send("evt_1", bytesOf({ id: "evt_1" }))).toMatchObject({ unsent: true, hopeless: true });
});

test.each([
  [400, "invalid_payload", true],
  [403, "action_prohibited", true],
  [404, "no_service", true],
  [410, "channel_is_archived", true],
  [404, "<h1>Not Found</h1>", undefined],
  [429, "rate_limited", undefined],
  [500, "rollup_error", undefined],
])("the reply %i %s is final: %s", async (status, body, hopeless) => {
  await using chat = await startRecorder();
  chat.answer = () => [status, body, { "retry-after": "30" }];
  const send = senderFor(SLACK, { signingSecrets: [], url: chat.url + PATH });
  const attempt = await send("evt_1", bytesOf(sample("domain.created")));
  expect([reasonOf(attempt), attempt.hopeless, attempt.retryAfterSeconds]).toEqual([
    `HTTP ${status}: ${body}`,
    hopeless,
    30,
  ]);
});

test("a secret URL takes the place of the configuration's, and is in no reason", async () => {
  const chat = await startRecorder();
  const url = `${chat.url}${PATH}?key=an%2Bother`;
  chat.answer = (request) => [404, `${url} ${request.url} ${encodeURIComponent(url)} s3cretPart0fTheUrl an+other`];
  const send = senderFor({ ...SLACK, url: `${chat.url}/public` }, { signingSecrets: [], url });
  const event = bytesOf(sample("domain.created"));
  expect(reasonOf(await send("evt_1", event))).toBe(`HTTP 404:${" [redacted]".repeat(5)}`);
  expect(chat.requests[0].url).toBe(`${PATH}?key=an%2Bother`);
  await chat[Symbol.asyncDispose]();
  expect(reasonOf(await send("evt_1", event))).toMatch(/ECONNREFUSED \[redacted\]/);
});

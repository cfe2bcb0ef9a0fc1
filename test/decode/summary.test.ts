import { expect, test } from "vitest";
import { withPrevious } from "../../shared/decode/pairing.ts";
import { summaryOf } from "../../shared/event/summary.ts";
import { EVENT_TYPES } from "../../shared/event/types.ts";
import { CORPUS, decode, FIXTURES, fixture, poll } from "./frames.ts";

const domain = { type: "domain", id: "harbour.example" };
const summary = (type, data = {}) => summaryOf({ type, data: { message: {}, objects: [domain], ...data } });

test.each([[[]], [[domain]], [[domain, domain]]])("%#: every type has a sentence of its own", (objects) => {
  const sentences = EVENT_TYPES.map((type) => summary(type, { objects }));
  for (const sentence of sentences) expect(sentence).toMatch(/^([A-Z]|harbour)[^%|_]+\.$/);
  const general = EVENT_TYPES.filter((type) => summary(type, { objects }) === summary("registry.message", { objects }));
  expect(general).toEqual(["registry.message"]);
});

test.each([
  [
    "domain.transfer.requested",
    { transfer: { direction: "out", requestedBy: "Y" } },
    "Transfer of harbour.example away from us was requested by Y.",
  ],
  ["domain.transfer.approved", { transfer: { direction: "in" } }, "Transfer of harbour.example to us was approved."],
  ["domain.transfer.rejected", { transfer: { requestedBy: "Y" } }, "Transfer of harbour.example to Y was rejected."],
  ["domain.updated", { diff: { statuses: { removed: ["serverHold"] } } }, "harbour.example was taken off hold."],
  ["domain.updated", { diff: { nameservers: {}, updatedAt: {} } }, "harbour.example was updated (nameservers)."],
  ["domain.expired", { objects: [domain, domain, domain] }, "harbour.example and 2 more have expired."],
  ["contact.deleted", { objects: [{ type: "contact", id: "C-1" }] }, "Contact C-1 was deleted."],
  [
    "domain.updated",
    { verification: { stage: "required" }, deadline: "2026-04-10T21:59:59.000Z" },
    "harbour.example was updated; the holder must be verified by 2026-04-10.",
  ],
  [
    "domain.suspended",
    { verification: { stage: "failed" } },
    "harbour.example was suspended; the holder's verification failed.",
  ],
  [
    "domain.renewed",
    { current: { resultCode: 1000, domain: { expiresAt: "2028-05-01T00:00:00.000Z" } } },
    "harbour.example was renewed; its expiry date is now 2028-05-01.",
  ],
  [
    "domain.updated",
    { current: { resultCode: 1000, domain: { statuses: ["serverHold"] } } },
    "harbour.example was updated; it is now on hold.",
  ],
  ["domain.deleted", { current: { resultCode: 2303 } }, "harbour.example was deleted; the registry no longer has it."],
  [
    "domain.created",
    { objects: [{ type: "domain", id: "xn--mnchen-3ya.example", unicode: "münchen.example" }] },
    "xn--mnchen-3ya.example (münchen.example) was created.",
  ],
  ["host.deleted", { objects: [] }, "A host was deleted."],
  ["account.balance_low", { balance: { available: "12.50" } }, "The account's balance is low: 12.50 is left."],
])("%s with %j reads %j", (type, data, sentence) => {
  expect(summary(type, data)).toBe(sentence);
});

test("a lock in a URS case is called that, with or without its before", () => {
  const [before, after] = ["before_change", "updated"].map((type) => decode(fixture(`change-poll.domain.${type}`)));
  expect([after, withPrevious(after, before)].map(summaryOf)).toEqual([
    "harbour.example was locked in a URS case.",
    "harbour.example was locked in a URS case.",
  ]);
});

test("it is one line of at most 300 characters, whatever the registry wrote", () => {
  const long = "$& %\n\u001b[2J\u202e😀".repeat(500);
  const data = { objects: [{ type: long, id: long }], transfer: { requestedBy: long }, change: { op: long } };
  for (const type of EVENT_TYPES) {
    expect(summary(type, data).length).toBeLessThanOrEqual(300);
    expect(summary(type, data)).toMatch(/^\P{C}+$/u);
  }
});

test("it holds no secret, no personal data and none of the message's text", () => {
  const frames = [...FIXTURES, ...CORPUS].map(({ bytes }) => bytes);
  for (const frame of [...frames, poll({ msg: "Call Ada Sample, ada@mail.example" })]) {
    const event = decode(frame, { revealAuthInfo: true });
    const { contact, domain } = event.data;
    const hidden = [contact?.email, contact?.voice?.number, contact?.postalInfo?.[0]?.name, domain?.authInfo, "Ada"];
    expect(hidden.filter((value) => value && summaryOf(event).includes(value))).toEqual([]);
  }
});

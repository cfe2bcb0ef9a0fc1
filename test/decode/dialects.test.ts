import { expect, test } from "vitest";
import { eventSchema } from "../../shared/event/schema.ts";
import { DUTIES, HANDSHAKE, TYPED } from "./dialect-frames.ts";
import { decode, fixture, payload, poll } from "./frames.ts";
import { CASES } from "./pins.ts";

const frameOf = (wanted) => TYPED.find(([label]) => label === wanted)[1];

test.each(TYPED)("%s has its type and objects", (...[, frame, type, ids, direction]) => {
  const event = eventSchema.parse(decode(frame));
  const { objects, transfer } = event.data;
  expect([event.type, objects.map(({ id }) => id).join(), transfer?.direction]).toEqual([type, ids, direction]);
});

test.each(DUTIES)("%s has its stage and deadline", (...[, frame, stage, deadline]) => {
  const { data } = eventSchema.parse(decode(frame));
  expect([data.verification?.stage, data.deadline]).toEqual([stage, deadline]);
});

const harbour = { type: "domain", id: "harbour.example" };
const server = { type: "host", id: "ns1.harbour.example" };

test.each([
  ["pandata-is-a-deletion", "domain.deleted", { objects: [harbour], typeFrom: "text" }],
  ["unused-host", "host.deleted", { objects: [server], typeFrom: "text" }],
  ["title-and-name", "domain.auto_renewed", { objects: [harbour] }],
  ["lu-transferred-away", "domain.transfer.approved", { objects: [harbour], transfer: { direction: "out" } }],
  ["lu-host-deleted", "host.deleted", { objects: [server] }],
  ["se-verification", "domain.updated", { verification: { stage: "required" } }],
  ["transfer-deadline", "domain.transfer.requested", { deadline: "2026-03-06T10:00:00.000Z" }],
  ["unicode-name", "domain.deleted", { objects: [{ id: "xn--mnchen-3ya.example", unicode: "münchen.example" }] }],
])("the case %s is %s", (file, type, data) => {
  expect(decode(CASES.find(({ name }) => name === file).bytes)).toMatchObject({ type, data });
});

test("Nominet's handshake has its case, and .lu its outcome and expiry", () => {
  expect(decode(HANDSHAKE).data.transfer).toEqual({ status: "pending", direction: "in", caseId: "3560" });
  expect(decode(frameOf("lu 21")).data.pendingAction).toEqual({ approved: false, svTRID: "op-1" });
  expect(decode(fixture("restena.domain.renewed")).data.domain.expiresAt).toBe("2027-03-02T00:00:00.000Z");
});

test("an account's rule on the text still applies where a code tells only roughly what happened", () => {
  const rules = [{ text: "Notice", type: "domain.suspended" }];
  for (const label of ["be lock", "no quarantined"])
    expect(decode(frameOf(label), { rules }).type).toBe("domain.suspended");
});

test.each([
  ["domain", "name", "XN--Mnchen-3ya.xn--p1ai.", "münchen.рф"],
  ["host", "name", "ns1.xn--mnchen-3ya.example", "ns1.münchen.example"],
  ["domain", "name", "xn--a.example", undefined],
  ["domain", "name", "münchen.example", undefined],
  ["domain", "name", "xn--mnchen-3ya.example/path", undefined],
  ["contact", "id", "xn--mnchen-3ya.example", undefined],
])("the Unicode form of the %s with the %s %s is %s", (kind, field, id, unicode) => {
  const [object] = decode(poll({ resData: payload(kind, "infData", { [field]: id }) })).data.objects;
  expect(object.unicode).toBe(unicode);
});

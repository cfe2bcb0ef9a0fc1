import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { sampleEvent } from "../../cli/samples/sample.ts";
import { parseSetting, withSettings } from "../../cli/samples/set.ts";
import { EVENT_TYPES } from "../../shared/event/types.ts";
import { packagePath } from "../../shared/system/files.ts";

const validate = new Ajv2020({ strict: false }).compile(
  JSON.parse(readFileSync(packagePath("docs/event.schema.json"))),
);
const sample = (type, object) => sampleEvent(type, { account: "main", object });
const changed = (type, ...settings) => withSettings(sample(type), settings.map(parseSetting));

test.each(EVENT_TYPES)("%s has a sample that fits the JSON Schema", (type) => {
  const event = sample(type);
  expect(validate(event) || validate.errors).toBe(true);
  expect(event).toMatchObject({ type, data: { account: "main", test: true } });
  expect(event.id).not.toBe(sample(type).id);
  expect(event.data.objects.filter(({ id }) => !id.endsWith(".example"))).toEqual([]);
  if (/^(domain|host|contact|object)\./.test(type)) expect(event.data.objects).toHaveLength(1);
  if (type !== "registry.unreadable") expect(event.data.warnings).toBeUndefined();
  const ids = sample(type, "given.test").data.objects.map(({ id }) => id);
  expect(ids).toEqual(event.data.objects.map(() => "given.test"));
});

test("an update has its previous state and the difference, and a transfer its direction and deadline", () => {
  expect(sample("domain.updated").data).toMatchObject({
    previous: { statuses: ["ok"] },
    diff: { statuses: { removed: ["ok"] } },
  });
  const { transfer } = sample("domain.transfer.requested").data;
  expect(transfer.direction).toBe("out");
  expect(Date.parse(transfer.actionAt)).toBeGreaterThan(Date.now());
});

test("a refused look-up has no object, and notices have their deadline and stage", () => {
  expect(changed("domain.deleted", "current.resultCode=2303").data.current).toEqual({
    at: expect.any(String),
    resultCode: 2303,
  });
  for (const type of [
    "domain.transfer.requested",
    "domain.suspended",
    "domain.verification_notice",
    "domain.expiring",
  ]) {
    expect(Date.parse(sample(type).data.deadline), type).toBeGreaterThan(Date.now());
  }
  expect(sample("contact.verification_notice").data.verification).toEqual({ stage: "required" });
});

test("an object's name stays text, and one that can't be a name is refused", () => {
  expect(sample("contact.created", "A&B</id>").data.objects).toEqual([{ type: "contact", id: "A&B</id>" }]);
  expect(sample("domain.created", "Bücher.Example.").data.domain.name).toBe("bücher.example");
  expect(() => sample("domain.created", "")).toThrow("can't name the domain");
});

test.each([
  ["account.balance_low", "balance.available=12.50", { balance: { available: "12.50" } }],
  ["account.balance_low", "data.message.text=a=b", { message: { text: "a=b" } }],
  ["domain.updated", "change.case.type=urs", { change: { case: { type: "urs", id: "sample" } } }],
  ["domain.updated", "diff.statuses.added=serverHold", { diff: { statuses: { added: ["serverHold"] } } }],
  ["domain.updated", 'domain.statuses=["a","b"]', { domain: { statuses: ["a", "b"] } }],
  ["domain.updated", "domain.maxSigLife=60", { domain: { maxSigLife: 60 } }],
  ["domain.updated", "domain.dsData.keyTag=7", { domain: { dsData: [{ keyTag: 7 }] } }],
  ["domain.updated", "objects.0.id=b.example", { objects: [{ type: "domain", id: "b.example" }] }],
  ["domain.updated", "verification.stage=failed", { verification: { stage: "failed" } }],
  ["domain.updated", "deadline=2030-01-31", { deadline: "2030-01-31" }],
  ["domain.transfer.requested", "transfer.caseId=12", { transfer: { caseId: "12" } }],
  [
    "domain.renewed",
    "current.domain.expiresAt=2031-05-01",
    { current: { resultCode: 1000, domain: { name: "harbour.example", expiresAt: "2031-05-01" } } },
  ],
  ["host.updated", "current.resultCode=1000", { current: { host: { name: "ns1.harbour.example" } } }],
  ["host.pending_action.approved", "pendingAction.approved=false", { pendingAction: { approved: false } }],
])("%s --set %s", (type, setting, data) => {
  expect(changed(type, setting).data).toMatchObject(data);
});

test.each([
  ["balance", "is not PATH=VALUE"],
  ["domain.nmae=a", 'did you mean "domain.name"?'],
  ["__proto__.a=1", "no event has"],
  ["test=false", "always has data.test"],
  ["domain.expiresAt=tomorrow", "data.domain.expiresAt"],
  ["domain.maxSigLife=long", "expected number"],
  ["objects.7.id=a", "no list with a place 7"],
])("--set %s is refused", (setting, message) => {
  expect(() => changed("domain.updated", setting)).toThrow(message);
});

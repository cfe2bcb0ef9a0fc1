import * as fc from "fast-check";
import { expect, test } from "vitest";
import { sampleEvent } from "../../cli/samples/sample.ts";
import { parseSetting, withSettings } from "../../cli/samples/set.ts";
import { dataField } from "../../shared/config/data-paths.ts";
import { endpointsWanting } from "../../shared/config/filter.ts";
import { matchesPattern } from "../../shared/config/pattern.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { EVENT_TYPES } from "../../shared/event/types.ts";

const configWith = (filter) =>
  parseConfig({
    accounts: { main: { host: "epp.example.net" } },
    endpoints: { app: { url: "https://app.example.com/", ...filter } },
  });
const sample = (type, ...settings) => withSettings(sampleEvent(type, { account: "main" }), settings.map(parseSetting));

const EVENTS = {
  urs: sample("domain.updated", "change.case.type=urs"),
  hold: sample("domain.updated", "diff.statuses.added=serverHold"),
  before: sample("domain.before_change", "change.case.type=urs"),
  host: sample("host.created"),
  refusal: sample("domain.pending_action.rejected"),
  keys: sample("domain.keys_relayed"),
  abuse: sample("domain.abuse_reported"),
};

test.each([
  [{ events: ["domain.*", "!domain.before_change"] }, "urs hold refusal keys abuse"],
  [{ events: ["!domain.before_change", "*.before_change", "host.*"] }, "host"],
  [{ events: ["!domain.*"] }, "host"],
  [{ match: [{ "change.case.type": ["urs", "udrp"] }] }, "urs before"],
  [{ match: [{ "change.case.type": "urs" }, { "diff.statuses.added": "serverHold" }] }, "urs hold before"],
  [{ match: [{ "change.case.type": "urs", "change.state": "after" }] }, "urs"],
  [{ match: [{ "change.case.type": "urs" }], events: ["!*.before_change"] }, "urs"],
  [{ match: [{ "diff.statuses.added": ["x", "*Delete*"] }] }, "urs"],
  [{ match: [{ "diff.statuses.added": "ServerHOLD " }] }, "hold"],
  [{ match: [{ "objects.id": "ns1.*" }] }, "host"],
  [{ match: [{ "objects.id": "harbour" }] }, ""],
  [{ match: [{ "pendingAction.approved": false }] }, "refusal"],
  [{ match: [{ "keyRelay.keys.keyData.alg": [13, 15] }] }, "keys"],
  [{ match: [{ "change.case": "*" }] }, "urs before"],
  [{ match: [{ "transfer.status": "*" }] }, ""],
  [{ match: [{ "extra.http://www.nominet.org.uk/epp/xml/nom-abuse-feed-1.0.infData.activity": "phish*" }] }, "abuse"],
  [{ match: [{ "extra.*nom-abuse-feed*.infData.activity": "phish*" }] }, "abuse"],
  [{ match: [{ "extra.*.infData.nothing": "*" }] }, ""],
])("the filter %j takes: %s", (filter, taken) => {
  const config = configWith(filter);
  const names = Object.keys(EVENTS).filter((name) => endpointsWanting(config, EVENTS[name]).length > 0);
  expect(names.join(" ")).toBe(taken);
});

test.each([
  [{ events: ["domain.transfer.requsted"] }, 'did you mean "domain.transfer.requested"?'],
  [{ events: ["domain.transfer"] }, 'did you mean "domain.transfer.*"?'],
  [{ events: ["domian.*"] }, 'did you mean "domain.*"?'],
  [{ events: ["*.tranfser.*"] }, 'did you mean "*.transfer.*"?'],
  [{ events: ["!domain.before-change"] }, 'did you mean "domain.before_change"?'],
  [{ events: ["host.*", "!host.*"] }, "events: the exclusions leave no event type"],
  [{ accounts: ["mian"] }, 'did you mean "main"?'],
  [{ match: [{ "change.case.typ": "urs" }] }, 'did you mean "change.case.type"?'],
  [{ match: [{ "data.change.case.type": "urs" }] }, 'did you mean "change.case.type"?'],
  [{ match: [{ "case.type": "urs" }] }, 'did you mean "change.case.type"?'],
  [{ match: [{ "diff.status.added": "ok" }] }, 'did you mean "diff.statuses.added"?'],
  [{ match: [{ "diff.statuses.to": "ok" }] }, 'no event has "diff.statuses.to"'],
  [{ match: [{ "domain.constructor": "*" }] }, "no event has"],
  [{ match: [{ "transfer.direction": "outt" }] }, 'did you mean "out"?'],
  [{ match: [{ "pendingAction.approved": "yes" }] }, "matches no value"],
  [{ match: [{ "change.case": "urs" }] }, "has fields of its own"],
  [{ match: [{ change: { case: "urs" } }] }, "must be a text"],
  [{ match: [{ account: [] }] }, "match.0.account"],
  [{ match: [{}] }, "at least one path"],
  [{ match: [] }, "match: Too small"],
  [{ maxConcurrentRequests: 1 }, "must be at least 2"],
])("%j is refused", (filter, message) => {
  expect(() => configWith(filter)).toThrow(message);
});

test("every path that a sample has can be matched", () => {
  const pathsOf = (value, path) => {
    if (Array.isArray(value)) return value.flatMap((member) => pathsOf(member, path));
    if (typeof value !== "object") return path.join(".");
    return Object.entries(value).flatMap(([key, inner]) => pathsOf(inner, [...path, key]));
  };
  const paths = new Set(EVENT_TYPES.flatMap((type) => pathsOf(sample(type).data, [])));
  expect(paths.size).toBeGreaterThan(100);
  expect([...paths].filter((path) => !dataField(path))).toEqual([]);
});

test.each(["deadline", "verification.stage", "current.domain.statuses", "current.resultCode", "objects.unicode"])(
  "%s can be matched",
  (path) => {
    expect(() => configWith({ match: [{ [path]: "*" }] })).not.toThrow();
  },
);

test("a pattern matches what its regular expression would", async () => {
  const textOf = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  const property = fc.property(textOf("a", "b", "*"), textOf("a", "b"), (pattern, text) => {
    expect(matchesPattern(pattern, text)).toBe(new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(text));
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

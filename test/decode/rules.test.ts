import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { accountSchema } from "../../shared/config/account-schema.ts";
import { parseWith } from "../../shared/config/parse.ts";
import { RULE_TYPES } from "../../shared/config/rule-schema.ts";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import { withPrevious } from "../../shared/decode/pairing.ts";
import { DIALECTS } from "../../shared/decode/registries/index.ts";
import { Wordings, wordingLines, wordingOf } from "../../shared/decode/wordings.ts";
import { eventSchema } from "../../shared/event/schema.ts";
import { decoderId } from "../../shared/history/coverage.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { CORPUS, decode, FIXTURES, fixture, payload, poll, rowsOf, said } from "./frames.ts";

const account = (settings) => parseWith(accountSchema, { host: "epp.nic.example", ...settings }, "file");
const ruled = (text, rule, type = "domain.purged") => said(text, { rules: [{ text: rule, type }] });

test.each([
  ["Delete Completed: {domain}", "DELETE   completed:Harbour.Example", "domain harbour.example"],
  ["Weg : {domain} .", "Weg: a.example.", "domain a.example"],
  ["*{domain}*", "See https://nic.example/x or desk@nic.example about a.example, soon", "domain a.example"],
  ["{contact} left {domain} (*)", "Holder:7 left a.example ()", "domain a.example,contact Holder:7"],
  ["(a+)? [{host}] $", "(a+)? [NS1.a.example.] $", "host ns1.a.example"],
  ["Löschung * {domain}", "LÖSCHUNG von bücher.example", "domain bücher.example"],
  ["Lo\u0308schung {domain}", "Löschung a.example", "domain a.example"],
  ["Löschung {domain}", "Lo\u0308schung a.example", "domain a.example"],
  ["Gone*", "Gone: domain a.example", "domain a.example"],
])("%s fits %s", (rule, text, objects) => {
  const { type, data } = ruled(text, rule);
  expect([type, data.typeFrom]).toEqual(["domain.purged", "rule"]);
  expect(data.objects.map(({ type, id }) => `${type} ${id}`).join()).toBe(objects);
});

test.each([
  ["Gone: {domain}", "Not gone: a.example"],
  ["Gone: {domain}", "Gone: a.example and more"],
  ["Gone: {domain}", "Gone: everything"],
  ["Gone: {domain}*", "Gone: first.last@mail.example"],
  ["a.c", "abc"],
])("%s does not fit %s", (rule, text) => {
  expect(ruled(text, rule).type).toBe("registry.message");
});

test("the first rule that fits wins, over the bridge's reading of text but not over a telling payload", () => {
  const rules = [
    { text: "Other *", type: "domain.expired" },
    { text: "*", type: "domain.purged" },
    { text: "*", type: "domain.created" },
  ];
  const resData = payload("domain", "infData", { name: "a.example" });
  const open = [poll({ msg: "Delete Completed: a.example" }), poll({ msg: "Domain renewed", resData })];
  for (const frame of [...open, fixture("centralnic-reseller.domain.restore.requested")]) {
    expect(decode(frame, { rules }).type).toBe("domain.purged");
  }
  const transfer = fixture("standard.domain.transfer.requested");
  expect(decode(transfer, { rules })).toEqual(decode(transfer));
  expect(ruled("Domain a.example deleted", "*", "registry.message").type).toBe("registry.message");
});

test("every type that a rule can give comes with the part that it promises", () => {
  for (const type of RULE_TYPES) expect(eventSchema.parse(ruled("Notice", "*", type)).type).toBe(type);
});

test("a rule of many stars ends on a huge text, and still sees both ends of it", () => {
  const text = `Start ${"a ".repeat(500_000)}end a.example`;
  expect(ruled(text, `${"*a".repeat(200)}*b`).type).toBe("registry.message");
  expect(ruled(text, "Start * end {domain}").data.objects).toEqual([{ type: "domain", id: "a.example" }]);
});

test.each([
  [{ text: "Gone: {name}", type: "domain.purged" }, "rules.0.text: {name} is not {domain}, {host} or {contact}"],
  [{ text: " ", type: "domain.purged" }, "rules.0.text: must not be empty"],
  [{ text: "a".repeat(501), type: "domain.purged" }, "rules.0.text: Too big"],
  [{ text: "Gone", type: "domain.purge" }, 'rules.0.type: not an event type (did you mean "domain.purged"?)'],
  [{ text: "Gone", type: "domain.before_change" }, "rules.0.type: a rule cannot give domain.before_change"],
  [{ text: "Gone" }, "rules.0.type: give an event type"],
  [{ type: "domain.purged" }, 'rules.0: give "text", "match" or both'],
  [{ match: [{ "message.txt": "a" }], type: "domain.purged" }, 'did you mean "message.text"?'],
  [{ match: [{ "previous.name": "*" }], type: "domain.purged" }, "is added after the type is decided"],
  [{ match: [{ "current.resultCode": 2303 }], type: "domain.purged" }, "is added after the type is decided"],
])("%#: a wrong rule is refused with the configuration", (rule, message) => {
  expect(() => account({ rules: [rule] })).toThrow(message);
});

test("the registries' tables are valid as an account's rules", () => {
  const rules = DIALECTS.flatMap(({ wordings }) => wordings ?? []);
  expect(account({ rules }).rules).toEqual(rules);
});

test("an account's settings survive JSON, and its rules are part of the decoder's id", () => {
  const rules = [{ text: "Gone: {domain}", type: "domain.transfer.approved" }];
  const configured = JSON.parse(JSON.stringify(account({ rules, registrarIds: ["us"] })));
  const frame = readFrame(Buffer.from(poll({ msg: "Gone: a.example" })));
  const event = decodeForAccount(frame, {
    name: "main",
    account: configured,
    clientId: "login",
    receivedAt: new Date(),
  });
  expect(event).toMatchObject({ type: "domain.transfer.approved", data: { transfer: { status: "approved" } } });
  expect(decoderId(configured)).not.toBe(decoderId(account({})));
  expect(decoderId(account({ rules: [], port: 7 }))).toBe(decoderId(undefined));
});

const OWN = "https://nic.example/xml/notice-1.2";
const coded = (content, attributes = "") => poll({ msg: "", resData: payload(OWN, "notice", content, attributes) });
const typeBy = (frame, ...rules) => decode(frame, { rules: account({ rules }).rules }).type;

test.each([
  [{ [`extra.${OWN}.notice.@type`]: 13 }, true],
  [{ "extra.*.notice.@type": [12, 13] }, true],
  [{ "extra.https://nic.example/xml/notice-*.notice.why": "Lo\u0308schung" }, true],
  [{ "extra.*notice*.notice": "*", "objects.id": "*.example" }, true],
  [{ "extra.*.notice.@type": 13, "objects.id": "*.test" }, false],
  [{ "extra.*.notice.@type": 1 }, false],
  [{ "extra.*other*.notice.@type": 13 }, false],
])("the match %j holds: %s", (conditions, holds) => {
  const frame = coded({ domain: "a.example", why: "löschung" }, 'type="13"');
  expect(typeBy(frame, { match: [conditions], type: "domain.purged" })).toBe(
    holds ? "domain.purged" : "registry.message",
  );
});

test("a rule with a match overrules a payload, if its text fits too and its type is of the object's kind", () => {
  const resData = payload("urn:se:iis:xml:epp:iis-1.2", "updateNotify", payload("domain", "infData", { name: "a.se" }));
  const frame = poll({ msg: "Lapsed: a.se", resData });
  const match = [{ "objects.id": "*.nu" }, { "objects.id": "*.se" }];
  expect(decode(frame, { rules: [{ match, type: "domain.expired" }] })).toMatchObject({
    id: decode(frame).id,
    type: "domain.expired",
    data: { typeFrom: "rule", domain: { name: "a.se" } },
  });
  expect(typeBy(frame, { match, text: "Lapsed: {domain}", type: "domain.expired" })).toBe("domain.expired");
  expect(typeBy(frame, { match, text: "Other *", type: "domain.expired" })).toBe("domain.updated");
  expect(typeBy(frame, { text: "*", type: "domain.purged" }, { match, type: "host.deleted" })).toBe("domain.updated");
});

test("a match sees what the text and the last step add to the event", () => {
  const match = [{ typeFrom: "text", "objects.id": "a.example", "transfer.direction": "out" }];
  const frame = poll({ msg: "a.example was transferred away" });
  expect(decode(frame, { rules: [{ match, type: "domain.purged" }] })).toMatchObject({
    type: "domain.purged",
    data: { objects: [{ id: "a.example" }] },
  });
});

test("over any payload, a rule's type has its promised part, and a previous of its own kind", () => {
  const change = (state) =>
    poll({
      resData: payload("domain", "infData", { name: "a.example", clID: state }),
      extension: payload("changePoll", "changeData", { operation: "update", svTRID: "op-1" }, `state="${state}"`),
    });
  const before = decode(change("before"));
  for (const type of RULE_TYPES) {
    const rules = [{ match: [{ account: "*" }], type }];
    expect(
      eventSchema.safeParse(decode(fixture("standard.domain.transfer.requested"), { rules })).error,
    ).toBeUndefined();
    const event = eventSchema.parse(withPrevious(decode(change("after"), { rules }), before));
    expect(event.type).toBe(/^(host|contact)\./.test(type) ? "domain.updated" : type);
    expect(event.data.previous).toEqual(before.data.domain);
  }
});

test("a match is part of the decoder's id", () => {
  const idOf = (match) => decoderId(account({ rules: [{ text: "*", type: "domain.purged", match }] }));
  expect(new Set([undefined, [{ account: "a" }], [{ account: "b" }]].map(idOf)).size).toBe(3);
});

test("messages without a text are grouped by their codes, into rules that fit them and hold nothing private", () => {
  const person = { name: "a.example", holder: "Jo Smith", email: "jo@mail.example" };
  const frames = [
    coded({ ...person, code: "HushHush" }, 'type="13"'),
    coded({ ...person, code: "492817" }, 'type="13"'),
    coded({ ...person, code: "7", action: "Locked" }),
    coded(person),
  ];
  const wordings = new Wordings();
  for (const frame of [...frames, poll({ msg: "" })]) wordings.add(decode(frame, { revealAuthInfo: true }));
  const path = "extra.https://nic.example/xml/notice-*.notice";
  expect(wordings.list().map(({ count, rule }) => [count, rule.match])).toEqual([
    [2, [{ [`${path}.@type`]: "13" }]],
    [1, [{ [`${path}.code`]: "7", [`${path}.action`]: "Locked" }]],
    [1, [{ [path]: "*" }]],
  ]);
  const types = ["domain.purged", "domain.updated", "domain.expired"];
  const pasted = wordings.list().map((each, index) => {
    return { ...JSON.parse(wordingLines(each)[1].slice(0, -1)), type: types[index] };
  });
  expect(frames.map((frame) => typeBy(frame, ...pasted))).toEqual([types[0], ...types]);
});

test.each([
  [
    "Zone {domain} flagged on * (case *)",
    "Zone a.example flagged on 2026-03-01 10:00:00 (case 17)",
    "Zone b.co.uk flagged on 1 March 2026 (case AB-9)",
  ],
  ["Contact {contact} poked by *, see *", "Contact C-1 poked by a@b.example, see https://x.example/1"],
  ["Host {host} is lame", "Host ns1.a.example is lame", "Host b.example is lame"],
  ["Flagged: *", "Flagged: a.example, b.example", "Flagged: a.example, b.example and c.example"],
  ["Hello *, your auth code is *", "Hello {user}, your auth code is Hush-Hush"],
])("%s is the wording of each of its messages", (wording, ...texts) => {
  for (const text of texts) expect(wordingOf(said(text, { revealAuthInfo: true }))).toBe(wording);
});

test("every message's wording is a valid rule that fits it", () => {
  const texts = [
    ...rowsOf("wordings/written.tsv").map(([, , text]) => text),
    ...[...FIXTURES, ...CORPUS].flatMap(({ bytes }) => decode(bytes).data.message.text ?? []),
    "word ".repeat(5000),
    "{ a b } *",
  ];
  for (const text of texts) {
    const rule = { text: wordingOf(said(text)), type: "domain.purged" };
    const { rules } = account({ rules: [rule] });
    // XML or JSON as text can be a telling payload.
    if (!/^[<{]/.test(text)) expect(said(text, { rules }).data.typeFrom, `${rule.text} for ${text}`).toBe("rule");
  }
  expect(wordingOf(decode(poll({ msg: "" })))).toBeUndefined();
});

test("decode tries an account's rules and knows its login, or takes the registrar's id", () => {
  const folder = mkdtempSync(join(tmpdir(), "rules-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name, content) => {
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
    return join(folder, name);
  };
  const main = { host: "epp.nic.example", rules: [{ text: "Gone: {domain}", type: "domain.purged" }] };
  const config = write("epp-bridge.json", { accounts: { main }, endpoints: {} });
  write("epp-bridge.secrets.json", { accounts: { main: { clientId: "registrar-b", password: "x" } } });
  const files = [
    write("a.xml", poll({ msg: "Gone: a.example" })),
    write("b.xml", fixture("standard.domain.transfer.requested")),
  ];
  const run = (...flags) =>
    spawnSync(process.execPath, ["cli/main.ts", "decode", "--json", ...files, ...flags], { encoding: "utf8" });
  const outcome = (...flags) => {
    const [notice, transfer] = run(...flags)
      .stdout.trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    return [notice.type, transfer.data.transfer.direction];
  };
  expect(outcome("--config", config, "--account", "main")).toEqual(["domain.purged", "in"]);
  expect(outcome("--registrar-id", "other", "--registrar-id", "another")).toEqual(["registry.message", "out"]);
  expect(run("--config", config, "--account", "mian")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no account "mian". It has: main.'),
  });
});

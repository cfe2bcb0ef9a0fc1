import * as fc from "fast-check";
import { expect, test } from "vitest";
import { explainFrame } from "../../shared/decode/decode.ts";
import * as asides from "../../shared/decode/text/vocabulary/asides.ts";
import { LEXICON } from "../../shared/decode/text/vocabulary/lexicon.ts";
import { MEANINGS } from "../../shared/decode/text/vocabulary/meanings.ts";
import * as nouns from "../../shared/decode/text/vocabulary/nouns.ts";
import { expand } from "../../shared/decode/text/vocabulary/phrases.ts";
import * as verbs from "../../shared/decode/text/vocabulary/verbs.ts";
import { eventSchema } from "../../shared/event/schema.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { decode, payload, poll, rowsOf, said } from "./frames.ts";

const explained = (frame, rules = []) =>
  explainFrame(readFrame(Buffer.from(frame)), { account: "main", receivedAt: new Date(), rules }).explanation;

const ROWS = ["written", "published", "varied"].flatMap((name) => rowsOf(`wordings/${name}.tsv`));

test("each wording gives its type and exactly its objects, in an event that fits the schema", () => {
  const faults = ROWS.flatMap(([types, ids, text]) => {
    const event = eventSchema.parse(said(text));
    const { typeFrom, objects, warnings } = event.data;
    const found = objects.map(({ id }) => id).join(" ");
    const isMarked = typeFrom === (event.type === "registry.message" ? undefined : "text");
    const isRight = types.split("|").includes(event.type) && found === ids && isMarked && !warnings;
    return isRight ? [] : `${text} => ${event.type} ${found}`;
  });
  expect(faults).toEqual([]);
});

const SEVERAL_CLAUSES =
  /[.!;] |\.You| please| and (will|can|needs)|unless| if | until the |^(If|Unless|As|Because|Since|In \d+) /;
/** The typed statements of one sentence. A change to a longer text may leave another of its statements standing. */
const TYPED = ROWS.map(([, , text]) => ({ text: text.replace(/[.!]$/, ""), type: said(text).type })).filter(
  ({ text, type }) => type !== "registry.message" && !SEVERAL_CLAUSES.test(text),
);

const AUXILIARY = /\b(has|have|was|were|is|are|will)\b/;
const VERB = /\b([a-z-]{4,}ed|successful|low|insufficient|pending|expires|expiring)\b(?![.-]\w)/i;
/** Within the statement, not within the reason or clause that follows it. */
const insert = (pattern, replacement) => (text) => {
  const [statement] = text.split(
    /,? (?:because|due to [^be]|as it|after|following|and|with|without) |: (?=\w+ \w)|, | \(/,
  );
  return statement.replace(pattern, replacement) + text.slice(statement.length);
};
const before = (words) => (text) => `${words} ${text}`;
const after = (words) => (text) => `${text}${words}`;

const CHANGES = [
  insert(AUXILIARY, "$1 not"),
  insert(AUXILIARY, "$1 NOT"),
  insert(AUXILIARY, "$1 never"),
  insert(AUXILIARY, "$1 probably"),
  insert(/\b(has|have|was|were|is|are)\b/, "$1n't"),
  insert(/\b(has been|have been|was|were)\b/, "may have been"),
  insert(/\b(has been|have been|was|were|is)\b/, "should be"),
  insert(/\b(has been|have been|was|were|is)\b/, "would be"),
  ...["not", "never", "possibly", "allegedly", "almost"].map((word) => insert(VERB, `${word} $1`)),
  ...["If", "Unless", "When", "Maybe", "No", "Not true:", "It is not true that", "We cannot confirm that"].map(before),
  ...["Check whether", "The holder claims that", "Example:", "False alarm:", "Apparently,", "In case"].map(before),
  ...["?", " if the holder agrees", ", provided that it is paid", ", subject to approval", ", we believe"].map(after),
  ...[" (unconfirmed)", ", or maybe not", ". Please ignore this message.", ". This is only a test."].map(after),
  (text) => `"${text}"`,
  (text) => `The reseller wrote: “${text}”`,
];

test("negating, hedging or quoting a typed statement never leaves it that type", async () => {
  expect(TYPED.length).toBeGreaterThan(300);
  const spelling = fc.constantFrom(
    (text) => text,
    (text) => `${text}.`,
    (text) => text.toUpperCase(),
    (text) => text.replaceAll("harbour", "not-deleted"),
  );
  const property = fc.property(
    fc.constantFrom(...TYPED),
    fc.constantFrom(...CHANGES),
    spelling,
    (row, change, spell) => {
      const changed = change(row.text);
      fc.pre(changed !== row.text);
      expect(said(spell(changed)).type, spell(changed)).not.toBe(row.type);
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 4000 });
});

const DENIALS = [
  ": 0",
  "=0",
  " (0)",
  ": N",
  ': "false"',
  ". Success: no",
  " with errors",
  " with 3 errors",
  " with problems",
]
  .concat([" with code 2104", " (code 2304)", ": 2306", " result=2001", " with status 500", " with error 17", " rc=-1"])
  .concat([". Result: 2104", ". Status: failed", ". Error code 12", " with code E17", ", errors: 2"]);
const CONFIRMATIONS = [" with code 1000", ". Result: 1000", " with 0 errors", " (code 0)", " (id 2104)", "; fee: 0"];

test.each([
  "Domain a.example deleted",
  "Renewal of a.example completed",
  "Transfer of a.example completed",
  "Contact C-17 was updated by the registry",
  "Domain a.example has been suspended",
  "Force delete set on domain a.example",
  "[Transfer:Approved] Domain name [a.example] has a new home",
])("a value, a code or errors deny that %s, and one of success does not", (text) => {
  const { type } = said(text);
  expect(type).not.toBe("registry.message");
  expect(DENIALS.filter((ending) => said(text + ending).type !== "registry.message")).toEqual([]);
  expect(CONFIRMATIONS.filter((ending) => said(text + ending).type !== type)).toEqual([]);
});

test.each([
  ["Transfer of a.example completed after 5 days with errors", "registry.message"],
  ["Domain a.example deleted by court order: 0", "registry.message"],
  ["Transfer request 2104 for a.example was approved", "domain.transfer.approved"],
  ["0 domains deleted", "registry.message"],
  ["2104: Renewal of a.example completed", "registry.message"],
  ["Transfer of a.example rejected: 0", "registry.message"],
  ["Renewal of a.example failed with code 2104", "domain.renewal_failed"],
  ["Domain a.example was suspended because its check ended with errors", "domain.suspended"],
  ["Domain a.example expires in 0 days", "domain.expiring"],
  ["Domain a.example renewed for 2400 KES", "domain.renewed"],
  ["Your balance is low: 0", "account.balance_low"],
  ["The auth code of a.example has been changed to [redacted]", "domain.updated"],
  ["Transfer request [redacted] for a.example was approved", "domain.transfer.approved"],
])("%s is %s", (text, type) => {
  expect(said(text).type).toBe(type);
});

test.each([
  ["Domain a.example was deleted by Acme", 'Type domain.deleted: the words "domain a.example was deleted by acme"'],
  ["Delete Completed: a.example", 'the wording "Delete Completed: {domain}" of CoCCA'],
  ["Domain a.example deleted: 0", 'reads as domain.deleted, but "0" denies it'],
  ["Domain a.example was deleted, probably", '"probably" puts it in doubt'],
  ["The certificate of a.example has expired", 'the unknown word "certificate"'],
  ["Domain a.example was renewed and deleted", "says both domain.renewed and domain.deleted"],
  ["Creation of a.example is pending", "not decided yet"],
])("the explanation of %s has: %s", (text, why) => {
  expect(explained(poll({ msg: text }))).toEqual([
    expect.stringContaining(why),
    "Objects from the text: domain a.example.",
  ]);
});

test("the explanation names the payload or the rule", () => {
  const frame = poll({ resData: payload("domain", "trnData", { name: "a.example", trStatus: "pending" }) });
  expect(explained(frame)).toEqual([
    "Type domain.transfer.requested: the payload <trnData> of urn:ietf:params:xml:ns:domain-1.0 tells it.",
    "Objects from the payloads: domain a.example.",
  ]);
  const rule = { text: "Gone: {host}", type: "host.deleted" };
  expect(explained(poll({ msg: "Gone: a.example" }), [rule])).toEqual([
    `Type host.deleted: the account's rule ${JSON.stringify(rule)} fits.`,
    "Objects from the rule: host a.example.",
  ]);
  expect(explained(poll({ msg: "" })).join(" ")).toMatch(/there is no text.*No objects/);
});

test("the vocabulary gives no phrase two senses, and its compounds and meanings use only senses that it has", () => {
  const tables = Object.values({ ...nouns, ...verbs, ...asides });
  const senses = new Set([...tables.flatMap(Object.keys), "linked"]);
  for (const [sense, row] of tables.flatMap(Object.entries)) {
    for (const words of expand(row).map((phrase) => phrase.split(" "))) {
      expect(LEXICON.at(words, 0), words.join(" ")).toEqual({ key: sense, length: words.length });
    }
  }
  const used = [...Object.keys(verbs.COMPOUNDS), ...MEANINGS.flatMap(([row]) => expand(row))].join(" ").split(" ");
  expect(used.filter((sense) => !senses.has(sense))).toEqual([]);
});

test.each(["the ", " and deleted", ' "'])("a statement with %j over and over ends", (piece) => {
  const { data } = said(`Domain a.example deleted ${piece.repeat(Math.floor(90_000 / piece.length))} maybe`);
  expect([data.objects.length, data.warnings]).toEqual([1, undefined]);
});

test("a name's own words change nothing", () => {
  for (const { text, type } of TYPED) {
    const renamed = text.replaceAll("harbour.example", "not-if-cancelled.co.uk");
    expect(said(renamed).type, renamed).toBe(type);
  }
});

test.each([
  ["Domain Bücher.Example. has been deleted", "bücher.example"],
  ["xn--bcher-kva.xn--p1ai has been deleted", "xn--bcher-kva.xn--p1ai"],
  ["Domain пример.рф has been deleted", "пример.рф"],
  ["Domain backup.zip has been deleted", "backup.zip"],
])("%s", (text, id) => {
  expect(said(text)).toMatchObject({ type: "domain.deleted", data: { objects: [{ type: "domain", id }] } });
});

test("a list of two thousand names gives them all", () => {
  const names = Array.from({ length: 2000 }, (_, index) => `name-${index}.example`);
  const { type, data } = said(`The following domains have expired: ${names.join(", ")}`);
  expect([type, data.objects.map(({ id }) => id)]).toEqual(["domain.expired", names]);
});

test.each([
  ["Status serverHold added to domain a.example", ["serverHold"], []],
  ["serverHold and clientHold were removed from a.example", [], ["serverHold", "clientHold"]],
  ["Status of a.example changed from clientHold to serverHold", ["serverHold"], ["clientHold"]],
  ["ClientHold is set for a.example", ["clientHold"], []],
  ["Domain a.example has been suspended (serverHold)", ["serverHold"], []],
  [
    "The registry administrator has added the status(es) [serverHold] and removed the status(es) [clientHold].",
    ["serverHold"],
    ["clientHold"],
  ],
])("%s names its statuses", (text, added, removed) => {
  expect(said(text).data.diff).toEqual({ statuses: { added, removed } });
});

test.each(["Domain a.example was locked", "Domain a.example was updated. serverHold may be set."])(
  "%s names none",
  (text) => {
    expect(said(text)).toMatchObject({ type: "domain.updated" });
    expect(said(text).data.diff).toBeUndefined();
  },
);

test("beside a payload, the text adds no object and must be about the payload's", () => {
  const resData = payload("domain", "infData", { name: "a.example" });
  const read = (msg) => decode(poll({ msg, resData }));
  expect(read("Renewed for one year")).toMatchObject({ type: "domain.renewed", data: { typeFrom: "text" } });
  for (const msg of ["Domain b.example was deleted", "Delete Completed: b.example", "Host ns1.a.example was deleted"]) {
    expect(read(msg)).toMatchObject({ type: "registry.message", data: { objects: [{ id: "a.example" }] } });
  }
});

test.each([
  ["Domain Update", "domain.updated"],
  ["DomainCreate", "domain.created"],
  ["Domain auto-renewal.", "domain.auto_renewed"],
  ["Domain Renewal", "registry.message"],
  ["Domain Transfer", "registry.message"],
  ["Contact Update", "registry.message"],
])("over a domain's data, the title %s gives %s, and alone nothing", (msg, type) => {
  expect(decode(poll({ msg, resData: payload("domain", "infData", { name: "a.example" }) })).type).toBe(type);
  expect(said(msg).type).toBe("registry.message");
});

test.each([
  ["Domain a.example is now under your management", "in"],
  ["You are now the sponsoring registrar of a.example", "in"],
  ["You are no longer the sponsoring registrar of a.example", "out"],
  ["Domain a.example has left your management", "out"],
  ["Another registrar has asked for the transfer of a.example", "out"],
  ["Your transfer of a.example is complete", undefined],
])("%s: the direction is %s", (text, direction) => {
  const { type, data } = said(text);
  expect(type).toMatch(/^domain\.transfer\./);
  expect(data.transfer?.direction).toBe(direction);
});

test.each([
  ["shop.berlin was deleted", ["shop.berlin"]],
  ["john.doe was deleted", []],
  ["Domain john.doe was deleted", ["john.doe"]],
])("%s: an unknown ending needs the word domain", (text, ids) => {
  expect(said(text).data.objects.map(({ id }) => id)).toEqual(ids);
});

test("no text makes the reader fail", async () => {
  const words = fc.constantFrom(...ROWS.flatMap(([, , text]) => text.split(" ")), "§0", "§9", "#", "$", "constructor");
  const texts = fc.array(fc.oneof(words, fc.string({ maxLength: 4 })), { maxLength: 12 });
  const property = fc.property(texts, (parts) => {
    const event = eventSchema.parse(said(parts.join(" ")));
    expect(event.data.warnings).toBeUndefined();
  });
  await fc.assert(property, { seed: 9, numRuns: 1500 });
});

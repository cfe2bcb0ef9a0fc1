import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { openEnvelope } from "../../shared/decode/envelope/envelope.ts";
import { parseTime } from "../../shared/decode/payloads/fields.ts";
import { kindNamed } from "../../shared/decode/redaction/vocabulary.ts";
import { eventSchema } from "../../shared/event/schema.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { CORPUS, decode, decoded, FIXTURES } from "./frames.ts";

const ajv = new Ajv2020();
const validate = ajv.compile(JSON.parse(readFileSync("docs/event.schema.json", "utf8")));

function valuesIn(node) {
  if (kindNamed(node.name)) return [];
  return [node.text, ...[...node.attributes, ...node.children].flatMap(valuesIn)];
}

function stringsIn(value) {
  return typeof value === "object" ? Object.values(value).flatMap(stringsIn) : [String(value)];
}

describe.each([...FIXTURES, ...CORPUS])("$file", ({ bytes }) => {
  test("gives an event that has only the documented fields, and fits the JSON Schema", () => {
    const event = decode(bytes);
    expect(eventSchema.parse(event)).toStrictEqual(JSON.parse(JSON.stringify(event)));
    expect(validate(event), ajv.errorsText(validate.errors)).toBe(true);
    expect(event.data.warnings?.join() ?? "").not.toMatch(/failed/);
  });

  test("drops no text and no attribute of its payloads", () => {
    const kept = stringsIn(decoded(bytes).data).join(" ").replace(/\s+/g, " ").toLowerCase();
    const dropped = openEnvelope(readFrame(bytes).root)
      .payloads.flatMap(valuesIn)
      .map((value) => (parseTime(value)?.iso ?? value).replace(/\s+/g, " ").replace(/\.$/, "").toLowerCase())
      .filter((value) => !kept.includes(value) && !/^[01]$/.test(value));
    const { extra, serviceMessage } = decode(bytes).data;
    const asWritten = stringsIn([extra ?? {}, serviceMessage ?? {}]).map((text) => parseTime(text)?.iso.toLowerCase());
    expect(dropped.filter((value) => !asWritten.includes(value))).toEqual([]);
  });

  test("gives the same event again from its `xml`", () => {
    expect(decoded(decode(bytes).data.xml)).toEqual(decoded(bytes));
  });
});

test.each(FIXTURES)("$name gives the type in its name, without its secrets", ({ name, bytes }) => {
  const event = decode(bytes);
  expect(event.type).toBe(name.slice(name.indexOf(".") + 1));
  expect(JSON.stringify(event)).not.toContain("Fixture-code");
});

test("every registry has a fixture", () => {
  const registries = readdirSync("shared/decode/registries").filter((file) => file !== "index.ts");
  const sources = FIXTURES.map(({ name }) => `${name.split(".")[0]}.ts`);
  expect(registries.filter((file) => !sources.includes(file))).toEqual([]);
});

test("the schema takes a test event and fields from later releases, but no transfer event without its part", () => {
  const data = { account: "epp-bridge", message: { id: "1", text: "Hello" }, objects: [], xml: "" };
  const event = { id: "evt_1", version: 1, type: "bridge.test", timestamp: "2026-03-02T09:15:04.000Z", data };
  expect(validate(event)).toBe(true);
  expect(validate({ ...event, later: 1, data: { ...data, later: 1, message: { later: 1 } } })).toBe(true);
  expect(validate({ ...event, type: "domain.transfer.approved" })).toBe(false);
});

test.skipIf(!CORPUS.length)("corpus frames get their labelled types and objects", () => {
  const labels = readFileSync(join(process.env.EPP_CORPUS, "frames/expected.tsv"), "utf8").trimEnd().split("\n");
  for (const [file, pattern, names = ""] of labels.map((row) => row.split("\t"))) {
    const { type, data } = decode(CORPUS.find((frame) => frame.file === file).bytes);
    expect(type, file).toMatch(new RegExp(`^${pattern}$`));
    expect(
      data.objects.map(({ id }) => id),
      file,
    ).toEqual(expect.arrayContaining(names.split(" ").filter(Boolean)));
  }
});

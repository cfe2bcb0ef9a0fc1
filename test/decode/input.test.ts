import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { readReply } from "../../shared/epp/reply.ts";
import { eventSchema } from "../../shared/event/schema.ts";
import { child } from "../../shared/xml/element.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { escapeText } from "../../shared/xml/scan.ts";
import { CORPUS, decode, decoded, FIXTURES, poll } from "./frames.ts";

const SAMPLES = fc.constantFrom(...[...FIXTURES, ...CORPUS].map(({ bytes }) => bytes));
const declared = (encoding, frame) => `<?xml version="1.0" encoding="${encoding}"?>${frame}`;
const reply = (frame) => readReply(readFrame(Buffer.from(frame)));

const ENCODINGS = {
  "UTF-8 with a BOM": (frame) => Buffer.from(`\ufeff${frame}`),
  "UTF-16LE": (frame) => Buffer.from(`\ufeff${declared("UTF-16", frame)}`, "utf16le"),
  "UTF-16BE without a BOM": (frame) => Buffer.from(declared("UTF-16", frame), "utf16le").swap16(),
  "Latin-1": (frame) => Buffer.from(declared("ISO-8859-1", asLatin1(frame)), "latin1"),
  "Latin-1 declared as UTF-8": (frame) => Buffer.from(declared("UTF-8", asLatin1(frame)), "latin1"),
  "UTF-8 declared as Latin-1": (frame) => Buffer.from(declared("ISO-8859-1", frame)),
  "UTF-8 with padding": (frame) => Buffer.from(`\r\n${declared("UTF-8", frame)}\n\0`),
};

function asLatin1(text) {
  return text.replace(/[^\0-\xff]/gu, (character) => `&#${character.codePointAt(0)};`);
}

function respell(node, prefix, space) {
  const name = prefix && node.ns ? `${prefix}:${node.name}` : node.name;
  const xmlns = `xmlns${name === node.name ? "" : `:${prefix}`}="${node.ns}"`;
  const attributes = node.attributes.map(
    (each) => ` ${each.name}="${escapeText(each.text).replaceAll('"', "&quot;")}"`,
  );
  const content = [escapeText(node.text), ...node.children.map((each) => respell(each, prefix, space))];
  return `<${name} ${xmlns}${attributes.join("")}${space}>${space}${content.join(space)}${space}</${name}>`;
}

test("prefixes, white space and encoding change neither the id nor the parts", async () => {
  const prefixes = fc.constantFrom("", "x", "domain", "ns-1.2");
  const spaces = fc.constantFrom("", " ", "\r\n\t", "\n    ");
  const property = fc.property(
    SAMPLES,
    prefixes,
    spaces,
    fc.constantFrom(...Object.values(ENCODINGS)),
    (bytes, prefix, space, encode) => {
      expect(decoded(encode(respell(readFrame(bytes).root, prefix, space)))).toEqual(decoded(bytes));
    },
  );
  await fc.assert(property, { seed: 5730, numRuns: 1000 });
});

test("no mutation of a frame crashes the decoder, gives an invalid event or an id other than the one to ack", async () => {
  const insertions = fc.oneof(
    fc.constantFrom("", "<", ">", "&", '"', "<pw>", "</pw>", "<![CDATA[", "<!--", "<a/>", "&#0;", "\0", "\xff", "-"),
    fc.string({ maxLength: 4 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(30), insertions), { minLength: 1, maxLength: 3 });
  const property = fc.property(SAMPLES, edits, (sample, changes) => {
    const text = changes.reduce(
      (frame, [at, length, insertion]) =>
        frame.slice(0, at % frame.length) + insertion + frame.slice((at % frame.length) + length),
      sample.toString("latin1"),
    );
    const bytes = Buffer.from(text, "latin1");
    const event = decode(bytes);
    expect(eventSchema.parse(event)).toStrictEqual(event);
    expect(event.data.warnings?.join() ?? "").not.toContain("decoder failed");
    expect(event.data.message.id).toBe(readReply(readFrame(bytes)).messageId);
  });
  await fc.assert(property, { seed: 8590, numRuns: 3000 });
});

test("a frame cut at any point is unreadable and shows no secret", () => {
  for (const { bytes } of FIXTURES.filter((each) => each.bytes.includes("Fixture-code"))) {
    for (let length = 0; length < bytes.length - 1; length += 3) {
      const event = decode(bytes.subarray(0, length));
      expect(event.type).toBe("registry.unreadable");
      expect(JSON.stringify(event)).not.toContain("Fixt");
    }
  }
});

test.each(Object.entries(ENCODINGS))("%s is read, and `xml` can be stored as UTF-8", (_, encode) => {
  const { data } = decode(encode(poll({ msg: "Jurídica ÿ" })));
  expect(data.message.text).toBe("Jurídica ÿ");
  expect(decode(data.xml).data).toEqual({ ...data, warnings: undefined });
});

test.each([
  ["a declared code page", Buffer.from(declared("ISO-8859-2", poll({ msg: "\xa3" })), "latin1"), "Ł"],
  ["Windows quotes", Buffer.from(poll({ msg: "\x93a\x94" }), "latin1"), "“a”"],
  ["UTF-8 beside Latin-1", Buffer.from(poll({ msg: "\xc3\xa9 \xe9" }), "latin1"), "é é"],
  ["a stray ampersand", poll({ msg: "R&D &nbsp;<![CDATA[ & ]]>&amp;" }), "R&D &nbsp; & &"],
  ["a control character", poll({ msg: "a\x1bb&#0;" }), "a\ufffdb\ufffd"],
])("%s is read", (_, frame, text) => {
  expect(decode(frame).data.message.text).toBe(text);
});

describe("a reply", () => {
  const nested = '<epp><response><result code="2304"/><msgQ id="99" count="9"/></response></epp>';

  test("is read from the outer response only", () => {
    expect(reply(poll({ resData: nested }))).toMatchObject({
      code: 1301,
      text: "Ack to dequeue",
      messageId: "12",
      count: 3,
      clTRID: "poll-1",
    });
  });

  const id = "a&amp;b&#x3E;";
  test.each([
    ["is cut off", poll({ id }).slice(0, poll({ id }).indexOf("><qDate>")), "well-formed"],
    ["is too deep", poll({ id, resData: "<a>".repeat(62) + "</a>".repeat(62) }), "64 levels"],
    ["has a DOCTYPE", `<!DOCTYPE epp [<!ENTITY e '<response><msgQ id="7"/>'>]>${poll({ id, msg: "&e;" })}`, "DOCTYPE"],
    ["has an unclosed element", poll({ id }).replace("</msg>", ""), "well-formed"],
    [
      "has another response first",
      poll({ id }).replace("<msgQ", `<resData>${nested}<b></resData><msgQ`),
      "well-formed",
    ],
    [
      "has a msgQ in a comment",
      poll({ id, msg: "<b>" }).replace("<msgQ", '<!-- <msgQ id="7"/> --><msgQ'),
      "well-formed",
    ],
  ])("that %s can still be acked", (_, frame, cause) => {
    expect(reply(frame)).toMatchObject({ code: 1301, messageId: "a&b>", clTRID: undefined });
    expect(decode(frame)).toMatchObject({
      type: "registry.unreadable",
      data: { message: { id: "a&b>" }, warnings: [expect.stringContaining(cause)] },
    });
  });

  test.each([
    ["is cut inside the id", poll({ id: "1234" }).split("34")[0]],
    ["has only an embedded id", `<epp><response><result code="1301"/><resData>${nested}`],
    ["takes its id from a DTD", `<!DOCTYPE epp [<!ENTITY e "7">]>${poll({ id: "&e;" })}`],
  ])("that %s has no id to ack", (_, frame) => {
    expect(reply(frame)).toMatchObject({ code: 1301, messageId: undefined });
  });

  test("of exactly 64 levels is read", () => {
    expect(reply(poll({ resData: "<a>".repeat(61) + "</a>".repeat(61) })).frame.failure).toBeUndefined();
  });
});

test("a frame on which the decoder itself fails still gives an event to store and an id to ack", () => {
  const frame = readFrame(Buffer.from(poll({ resData: "<a><pw>Hush-4711</pw></a>" })));
  Object.defineProperty(child(frame.root, "response", "resData", "a"), "children", {
    get() {
      throw new RangeError("Hush-4711");
    },
  });
  const event = decodeFrame(frame, { account: "main", receivedAt: new Date(0) });
  expect(eventSchema.parse(event)).toMatchObject({
    type: "registry.unreadable",
    data: { message: { id: "12" }, xml: "", warnings: [expect.stringContaining("the decoder failed on it")] },
  });
  expect(JSON.stringify(event)).not.toContain("Hush");
});

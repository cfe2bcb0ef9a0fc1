import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { fingerprintOf } from "../../shared/decode/envelope/event-id.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { decode, decoded, fixture, IETF, payload, poll } from "./frames.ts";
import { generatedFrames } from "./generated-frames.ts";
import { CODES, NEVER_SHOWN, SECRET } from "./secret-frames.ts";

const resData = payload("domain", "infData", '<name>a.example</name><status s="ok" lang="en"/>');
const extension = payload("changePoll", "changeData", { operation: "update" });
const FRAME = poll({ resData, extension });
const BROKEN = FRAME.replace("</name>", "</nam>");

const again = (frame) =>
  frame.replace('count="3"', 'count="117"').replace("poll-1", "poll-22").replace("srv-1", "x").replace("Ack to", "Do");

// Receivers deduplicate by these. A change here delivers old messages as new ones.
test("ids never change", () => {
  const frames = [FRAME, BROKEN, poll({ msg: "é".repeat(70_000) }), fixture("fred.domain.updated")];
  expect(frames.map((frame) => decode(frame).id)).toMatchInlineSnapshot(`
    [
      "evt_db11ed1e47198a13d57e4013a07641c5",
      "evt_74af826540bc9e665208bf02948b328d",
      "evt_5f81ab4dac3b7910410bb47dab235eaa",
      "evt_78c8deca9f0e87b2e867c2f2c4190776",
    ]
  `);
});

// The second release's build gave this hash.
test("frames with secrets in every kind of place, whole and damaged, keep their ids", () => {
  const ids = Array.from(generatedFrames(3000), (frame) => decode(frame).id);
  expect(hash("sha256", ids.join())).toBe("804ba8921e6846844ba59ed1918487530f544bea732ed88ea5394962603573de");
});

test.each([CODES["a pw"], CODES["a sentence"], NEVER_SHOWN["a pw with an end tag in it"]])(
  "%#: a fingerprint stays when a message is polled again, and changes with its secret",
  (frame) => {
    const frames = [frame, again(frame), frame.replaceAll(SECRET, "Another9Guess")];
    const [first, repeated, other] = frames.map((each) => fingerprintOf(readFrame(Buffer.from(each))));
    expect(repeated).toBe(first);
    expect(other).not.toBe(first);
  },
);

test.each([
  ["a frame", (frame) => frame],
  ["a broken frame", (frame) => frame.replace("</name>", "</nam>")],
  ["a frame cut inside its trID", (frame) => frame.slice(0, -40)],
  ["a frame cut inside its last tags", (frame) => frame.slice(0, -10)],
])("%s keeps its id when polled again", (_, damage) => {
  expect(decode(damage(again(FRAME))).id).toBe(decode(damage(FRAME)).id);
});

test.each([FRAME, BROKEN])("%#: another message under the same message id gets another id", (frame) => {
  const edits = [
    ['id="12"', 'id="13"'],
    ["09:15:04", "09:15:05"],
    ["Notice", "Other"],
    ["a.example", "b.example"],
    ['s="ok"', 's="inactive"'],
    ["domain-1.0", "host-1.0"],
    ["update<", "delete<"],
  ];
  const ids = [frame, ...edits.map(([from, to]) => frame.replace(from, to))].map((each) => decode(each).id);
  expect(new Set([...ids, decode(frame, { account: "other" }).id]).size).toBe(edits.length + 2);
});

test.each([[[resData]], [[extension]], [[extension, resData]]])("%#: RFC 9038 placement changes nothing", (moved) => {
  const values = moved.map(
    (each) => `<extValue><value>${each}</value><reason>not in login services</reason></extValue>`,
  );
  const rest = moved.reduce((frame, each) => frame.replace(each, ""), FRAME);
  expect(JSON.stringify(decoded(rest.replace("</result>", `${values.join("")}</result>`)))).toBe(
    JSON.stringify(decoded(FRAME)),
  );
});

test("the order of attributes, a schema location and an undeclared usual prefix change nothing", () => {
  const undeclared = fixture("change-poll.domain.updated").replace(`xmlns:domain="${IETF}domain-1.0"`, "");
  expect(decoded(undeclared)).toEqual(decoded(fixture("change-poll.domain.updated")));
  expect(decoded(FRAME.replace('s="ok" lang="en"', 'lang="en" xsi:schemaLocation="a b" s="ok"'))).toEqual(
    decoded(FRAME),
  );
});

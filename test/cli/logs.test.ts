import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { SavedFrames } from "../../cli/logs/saved-frames.ts";
import { Splitter } from "../../cli/logs/split.ts";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { encodeFrame } from "../../shared/epp/framing.ts";
import { CORPUS, decode, FIXTURES, poll } from "../decode/frames.ts";
import { makeFolder } from "../support/cli.ts";
import { ACK, ACKED, LOGIN, logOf, PASSWORD, REQUEST, session, stamp } from "../support/logs.ts";

async function read(content, options?) {
  using folder = makeFolder();
  folder.write("log", Buffer.from(content));
  const notices = [];
  const saved = new SavedFrames({ onProgress() {}, onNotice: (text) => notices.push(text) });
  const found = await Array.fromAsync(saved.in([join(folder.path, "log")], options));
  const events = found.map(({ frame }) => decodeFrame(frame, { account: "main", receivedAt: new Date(0) }));
  return { found, events, ids: events.map(({ id }) => id), passedOver: saved.passedOver, notices };
}

const WRAPPED = poll({ msg: 'Größe 😀 "a\\b"\n   and\n2026 more' }).replaceAll("><", ">\n  <");
const MESSAGES = [...FIXTURES, ...CORPUS]
  .filter(({ bytes }) => /code=.1301/.test(bytes) && !bytes.toString().includes("\ufffd"))
  .map(({ bytes }) => bytes.toString().trim())
  .filter((frame) => decode(frame).type !== "registry.unreadable" && decode(frame).data.message.id)
  .concat(WRAPPED);
const IDS = MESSAGES.map((frame) => decode(frame).id);

const lines = (frame, write) => frame.split("\n").map(write).join("\n");
const hex = (character, digits) => character.charCodeAt(0).toString(16).padStart(digits, "0");
const inAscii = (json) => json.replace(/[^ -~]|[<>&]/g, (each) => `\\u${hex(each, 4)}`);

const FORMS = {
  "frames alone": (frame) => frame,
  "a prefix on the first line": (frame, at) => `${stamp(at)} DEBUG <<< ${frame} (12 ms)`,
  "a prefix on each line": (frame, at) => lines(frame, (line, n) => `${stamp(at + n)} [4711] S: ${line}`),
  "a longer prefix on the first": (frame, at) =>
    lines(`Received ${frame}`, (line) => `<14>Mar  1 10:00:0${at % 10} d[7]: ${line}`),
  "other records between the lines": (frame) =>
    lines(
      frame,
      (line, n) => `${stamp(n)} [4711] S: ${line}${n === 2 ? `\n${stamp(n)} [4712] S: pw=${PASSWORD}` : ""}`,
    ),
  "Windows line ends": (frame, at) => lines(frame.replaceAll("\r", ""), (line) => `${stamp(at)}\t${line}\r`),
  "carriage returns alone": (frame, at) => frame.replace(/\r?\n/g, `\r${stamp(at)} `).replace(/^/, `${stamp(at)} `),
  "JSON lines": (frame, at) => JSON.stringify({ time: stamp(at), frame, level: "debug" }),
  "Go's JSON": (frame) => inAscii(JSON.stringify({ msg: `read: ${frame}` })),
  "PHP's JSON after a prefix": (frame, at) =>
    `[${stamp(at)}] epp.DEBUG: ${JSON.stringify({ frame }).replaceAll("/", "\\/")} []`,
  "JSON in JSON": (frame) => JSON.stringify({ log: JSON.stringify({ frame }) }),
  "Docker's record for each line": (frame, at) =>
    lines(frame, (line) => inAscii(JSON.stringify({ log: `${stamp(at)} ${line}\n`, stream: "stdout" }))),
  "Python's bytes": (frame) =>
    `DEBUG:epp:b'${Buffer.from(frame)
      .toString("latin1")
      .replace(/[^ -~]|['\\]/g, (each) => `\\x${hex(each, 2)}`)}'`,
  "syslog's octal": (frame) =>
    `Mar  1 10:00:00 d: ${frame.replace(/[\t\n\r]/g, (each) => `#0${each.charCodeAt(0).toString(8)}`)}`,
};

test.each(Object.entries(FORMS))("a log with %s gives each message the poller's id", async (_, write) => {
  const { ids, found, passedOver } = await read(logOf(session(MESSAGES), write));
  expect(MESSAGES.filter((_, index) => !ids.includes(IDS[index]))).toEqual([]);
  expect(ids).toEqual(IDS);
  expect(passedOver).toEqual({ commands: 1 + 2 * IDS.length, noMessage: 1 + IDS.length });
  expect(found.map(({ frame }) => frame.text).join()).not.toContain(PASSWORD);
});

test.each([
  ["gzip", (log) => Buffer.concat([gzipSync(log.slice(0, 99)), gzipSync(log.slice(99))])],
  ["UTF-16", (log) => Buffer.from(`\ufeff${log}`, "utf16le")],
  ["a capture of the wire", () => Buffer.concat(session([WRAPPED, WRAPPED]).map((frame) => encodeFrame(frame)))],
])("a log is read in %s", async (_, encode) => {
  const { id } = decode(WRAPPED);
  expect((await read(encode(logOf(session([WRAPPED, WRAPPED]))))).ids).toEqual([id, id]);
});

test("a frame keeps the encoding that it declares", async () => {
  const frame = `<?xml version="1.0" encoding="ISO-8859-2"?>\n${poll({ msg: "\xa3" })}`;
  const log = Buffer.from(logOf([frame], FORMS["a prefix on each line"]), "latin1");
  expect((await read(log)).events[0].data.message.text).toBe("Ł");
});

test("damaged frames are counted, and cost no other frame", async () => {
  const [a, b, c] = ["1", "2", "3"].map((id) => poll({ id }));
  const cuts = [LOGIN.slice(0, LOGIN.indexOf("</pw>")), ...Array(4).fill(a.slice(0, a.indexOf("<qDate>")))];
  const log = logOf([a.slice(200), a, ...cuts, b, a.replace("<msg>Notice", "..."), c, c.slice(0, -9)]);
  const { events, passedOver } = await read(log);
  expect(events.map(({ data }) => data.message.id)).toEqual(["1", "2", "3"]);
  expect(passedOver).toEqual({ cutOff: 7, malformed: 1 });
});

test("a login that falls inside a message loses its password", async () => {
  const mixed = poll({ resData: LOGIN.replace(/^<\?.*?>/, "") });
  const { found, ids } = await read(logOf([mixed]));
  expect(ids).toEqual([decode(mixed).id]);
  expect(Buffer.from(found[0].frame.bytes).toString()).not.toContain(PASSWORD);
});

test("a message under code 1000 is taken, but not an ack's reply that quotes the next", async () => {
  const plain = poll().replace("1301", "1000");
  expect((await read(logOf([REQUEST, plain, ACK, plain, ACK, ACKED.replace("1000", "1301")]))).passedOver).toEqual({
    commands: 3,
    noMessage: 2,
  });
});

test("where the chunks end makes no difference", () => {
  const log = logOf(session([WRAPPED, poll({ resData: poll() }), poll().slice(0, 99), WRAPPED]), FORMS["Go's JSON"]);
  const piecesBy = (size) => {
    const splitter = new Splitter();
    return [...log.match(new RegExp(`[^]{1,${size}}`, "g")), undefined].flatMap((chunk) => [...splitter.take(chunk)]);
  };
  expect(piecesBy(log.length)).toHaveLength(18);
  for (const size of [1, 7, 1001]) expect(piecesBy(size)).toEqual(piecesBy(log.length));
});

test.each([
  ["broken", poll().replace("</qDate>", "")],
  ["cut off", WRAPPED.slice(0, 300)],
  ["without its start", WRAPPED.slice(2)],
  ["followed by junk", `${WRAPPED}\njunk`],
  ["broken around another", poll({ resData: `<a>${poll()}</b>` })],
  ["UTF-16", Buffer.from(`\ufeff${WRAPPED}`, "utf16le")],
  ["cut off after a length", encodeFrame(WRAPPED).subarray(0, 300)],
  ["without a message", ACKED],
  ["a login", LOGIN],
  ["empty", ""],
])("a file that is one frame, %s, is decoded as it is", async (_, frame) => {
  const { events } = await read(frame, { anyFrame: true });
  expect(events).toEqual([decode(frame, { receivedAt: new Date(0) })]);
});

test("a log without frames is named, and nothing of it is shown", async () => {
  const { found, notices } = await read(`start\nlogin ${PASSWORD}\n`, { anyFrame: true });
  expect([found, notices]).toEqual([[], [expect.stringMatching(/log has no EPP frames/)]]);
});

test("a frame over 16 MiB is passed over in a log, and refused as a file", async () => {
  const large = poll({ msg: " ".repeat(17 * 2 ** 20) });
  expect(await read(logOf([large, poll()]))).toMatchObject({ ids: [decode(poll()).id], passedOver: { tooLarge: 1 } });
  await expect(read(large)).rejects.toThrow(/log is larger than 16 MiB/);
});

test("a gzip file that is cut off is an error", async () => {
  await expect(read(gzipSync(logOf(session([WRAPPED]))).subarray(0, -20))).rejects.toThrow(
    /damaged or unfinished gzip/,
  );
});

test("decode prints a log's events, explains them on stderr, and sums them up", async () => {
  using folder = makeFolder();
  const texts = ["Domain a.example has been deleted", "Frobnicated a.example", "Frobnicated b.example"];
  const input = gzipSync(logOf(session(texts.map((msg) => poll({ msg })))));
  const run = (...args) => folder.start(["decode", "-", ...args], { input }).done;
  const [events, summary, row] = await Promise.all([
    run("--json", "--explain"),
    run("--summary"),
    run("--summary", "--json"),
  ]);
  expect(events.rows().map(({ data }) => data.message.text)).toEqual(texts);
  for (const { id } of events.rows()) expect(events.stderr).toContain(`${id}: `);
  expect(events.stderr).toContain("Passed over 11 frames: 7 sent to the registry, 4 without a message.\n");
  expect(summary.stdout).toMatch(
    /^3 messages, of which 33% are understood.*registry\.message +2\n.*"Frobnicated \{domain}"/s,
  );
  expect(row.rows()).toMatchObject([
    { messages: 3, types: { "registry.message": 2, "domain.deleted": 1 }, wordings: [{ count: 2 }] },
  ]);
});

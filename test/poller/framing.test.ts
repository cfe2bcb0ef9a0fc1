import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ackCommand } from "../../shared/epp/commands.ts";
import { encodeFrame, splitFrames } from "../../shared/epp/framing.ts";
import { BridgeError } from "../../shared/errors.ts";
import { readFrame } from "../../shared/xml/frame.ts";

const SEEDED = { seed: 5734, numRuns: 500 };
const frames = fc.array(fc.uint8Array({ minLength: 1, maxLength: 300 }).map(Buffer.from), { maxLength: 6 });
const cuts = fc.array(fc.nat(2000));

async function* chunked(bytes, places) {
  let start = 0;
  for (const end of [...places.toSorted((a, b) => a - b), Number.POSITIVE_INFINITY]) {
    yield bytes.subarray(start, end);
    start = end;
  }
}

test("frames come out whole, wherever the stream is cut", () =>
  fc.assert(
    fc.asyncProperty(frames, cuts, async (sent, places) => {
      expect(await Array.fromAsync(splitFrames(chunked(Buffer.concat(sent.map(encodeFrame)), places)))).toEqual(sent);
    }),
    SEEDED,
  ));

test("a damaged stream gives only bytes that were sent, then ends or is refused clearly", () =>
  fc.assert(
    fc.asyncProperty(
      frames,
      cuts,
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }),
      fc.nat(50),
      async (sent, places, damage, lost) => {
        const whole = Buffer.concat(sent.map(encodeFrame));
        for (const [place, byte] of damage) whole[place % 40] = byte;
        const stream = whole.subarray(0, Math.max(0, whole.length - lost));
        const received = [];
        try {
          for await (const frame of splitFrames(chunked(stream, places))) received.push(encodeFrame(frame));
        } catch (error) {
          expect(error).toBeInstanceOf(BridgeError);
        }
        const again = Buffer.concat(received);
        expect(again).toEqual(stream.subarray(0, again.length));
      },
    ),
    SEEDED,
  ));

test("no message id changes the shape of an ack", () =>
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string()), (id) => {
      const { root, failure } = readFrame(Buffer.from(ackCommand(id)("urn:example", "abc")));
      expect(failure).toBeUndefined();
      expect(root.children[0].children.map(({ name }) => name)).toEqual(["poll", "clTRID"]);
    }),
    SEEDED,
  ));

import { expect, test } from "vitest";
import { DUTIES, HANDSHAKE, TYPED } from "./dialect-frames.ts";
import { decode, FIXTURES, rowsOf } from "./frames.ts";
import { CASES } from "./pins.ts";

const FRAMES = new Map([
  ...[...FIXTURES, ...CASES].map(({ file, bytes }) => [file, bytes]),
  ...[...TYPED, ...DUTIES].map(([label, frame]) => [label, frame]),
  ["handshake", HANDSHAKE],
]);

/** What that release had wrong. */
const CORRECTED = {
  "lu-host-deleted.xml": "objects",
  "pandata-is-a-deletion.xml": "type",
  "nomulus administrator": "type",
  "nomulus reason": "type",
};

// The second release's build wrote this file, for the account "main" and without `xml`. Never write it again.
test.each(rowsOf("second-release-events.tsv"))("%s keeps its id, its fields and a true type", (label, json) => {
  const { type, data, ...head } = JSON.parse(json);
  const { objects, warnings = [], ...parts } = data;
  const event = decode(FRAMES.get(label));
  expect(event).toMatchObject({ ...head, data: parts });
  expect(event.data.extra).toEqual(data.extra);
  expect(event.data.warnings ?? []).toEqual(expect.arrayContaining(warnings));
  if (objects.length > 0 && CORRECTED[label] !== "objects") expect(event.data.objects).toMatchObject(objects);
  if (!/^registry\.(service_)?message$/.test(type) && CORRECTED[label] !== "type") expect(event.type).toBe(type);
});

import { expect, test } from "vitest";
import { decode, rowsOf } from "./frames.ts";
import { CORPUS_FRAMES, hashOf, OWN_FRAMES } from "./pins.ts";

// The first release's build wrote these two files, for the account "main". Never write them again.
const IDS = rowsOf("first-release-ids.tsv");
const EVENTS = rowsOf("first-release-corpus.tsv");

test.each(IDS)("%s keeps its id, though it may be redacted further or be readable now", (name, id) => {
  expect(decode(OWN_FRAMES.get(name)).id).toBe(id);
  expect(
    decode(OWN_FRAMES.get(name), { revealAuthInfo: true, rules: [{ text: "*", type: "domain.updated" }] }).id,
  ).toBe(id);
});

test.skipIf(!CORPUS_FRAMES.size)("every corpus event keeps its id, its specific type and its fields", () => {
  expect(EVENTS.map(([file]) => file)).toEqual([...CORPUS_FRAMES.keys()]);
  for (const [file, id, type, pins] of EVENTS) {
    const event = decode(CORPUS_FRAMES.get(file));
    expect(event.id, file).toBe(id);
    if (!/^registry\.(message|service_message)$/.test(type)) expect(event.type, file).toBe(type);
    // A transfer may have gained a direction or a case, and an event without objects may have gained some.
    const { caseId: _caseId, ...caseless } = event.data.transfer ?? {};
    const { direction: _direction, ...undirected } = caseless;
    const fields = { timestamp: event.timestamp, ...event.data };
    for (const [field, pinned] of pins.split(" ").map((pin) => pin.split(":"))) {
      const earlier = { transfer: [caseless, undirected], objects: [[]] }[field] ?? [];
      expect([fields[field], ...earlier].map(hashOf), `${file}: ${field}`).toContain(pinned);
    }
  }
});

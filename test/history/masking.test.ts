import { expect, test } from "vitest";
import { eventView } from "../../cli/console/views/event.ts";
import { readStatus } from "../../cli/operations/status.ts";
import { newStep } from "../../shared/history/history.ts";
import { described } from "../support/payloads.ts";
import { startWorld } from "../support/world.ts";

const CODE = "sunshine";
const ENTRY = `<resData><message xmlns="http://tld-box.at/xmlns/resdata-1.1" type="T"><desc>Notice</desc>
  <data><entry name="authinfo">${CODE}</entry></data></message></resData>`;

async function refused(text, payload) {
  const world = await startWorld({ account: { revealAuthInfo: true } });
  world.receiver.onRequest = (_, response) => !response.writeHead(410).end(`No use for ${CODE} here`);
  world.registry.add(text, payload);
  await world.runUntilIdle();
  const [{ event, body }] = world.receiver.requests;
  expect(body).toContain(CODE);
  return Object.assign(world, { id: event.id });
}

test.each([
  ["an entry", "Notice", ENTRY],
  ["a sentence", `The auth code\n has been changed to ${CODE}`, ""],
  ["a domain", "Notice", described("a.example", CODE)],
])("a code in %s that a receiver repeats is in no answer, summary, log or status", async (_, text, payload) => {
  await using world = await refused(text, payload);
  const { history } = world.store;
  const status = await readStatus(world, () => {});
  expect(status.endpoints[0].lastFailureReason).toBe("HTTP 410: No use for [redacted] here");
  const stored = await Promise.all([history.entries([world.id]), history.steps(world.id), history.health("app")]);
  const shown = [status, await eventView(world, world.id), await world.takeLetters().then(([{ reason }]) => reason)];
  expect(JSON.stringify([stored, shown, world.logs])).not.toContain(CODE);
});

test("status masks a code in an answer that an earlier release stored", async () => {
  await using world = await refused("Notice", ENTRY);
  const [entry] = await world.store.history.entries([world.id]);
  const attempt = { kind: "attempt", endpoint: "app", outcome: "HTTP 500", response: `Choked on ${CODE}` };
  await world.store.history.record([newStep(entry, "failing", attempt)]);
  const { endpoints, problems } = await readStatus(world, () => {});
  expect(endpoints[0].lastFailureReason).toBe("HTTP 500: Choked on [redacted]");
  expect(JSON.stringify(problems)).not.toContain(CODE);
});

test("the console shows a look-up's answer without its code", async () => {
  await using world = await refused("Notice", ENTRY);
  const { history } = world.store;
  const event = JSON.parse(await history.body(world.id));
  event.data.current = { at: event.timestamp, resultCode: 1000, domain: { name: "a.example", authInfo: "Now-4712" } };
  const store = { ...world.store, history: { ...history, body: async () => JSON.stringify(event) } };
  const { content } = await eventView({ ...world, store }, world.id);
  expect(JSON.parse(content.json.text).data.current.domain).toEqual({ name: "a.example", authInfo: "[redacted]" });
});

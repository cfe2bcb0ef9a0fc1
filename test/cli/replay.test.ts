import { expect, test } from "vitest";
import { parseTime } from "../../cli/options/time.ts";
import { startProject } from "../support/cli.ts";
import { change, transfer } from "../support/payloads.ts";

test("replay backfills a new endpoint with the same events, in the same order", async () => {
  await using project = await startProject();
  const { registry, receiver } = project;
  registry.add("before", change("a.example", "before", "ok"));
  await project.local("run", "--until-idle");
  const between = new Date().toISOString();
  registry.add("after", change("a.example", "after", "serverHold"));
  for (let index = 0; index < 12; index++) registry.add(`transfer ${index}`, transfer("a.example"));
  await project.local("run", "--until-idle");
  const original = receiver.requests.splice(0).map(({ body }) => body);

  project.config.endpoints.crm = { url: `${receiver.url}?crm` };
  project.config.endpoints.billing = { url: `${receiver.url}?billing`, events: ["account.*"] };
  project.secrets.endpoints.crm = project.secrets.endpoints.billing = receiver.secret;
  project.save();
  const dryRun = async (...args) => (await project.local("replay", "--dry-run", "--json", ...args)).rows();
  expect(await dryRun("--since", "1h", "--until", between)).toMatchObject([
    { type: "domain.before_change", endpoints: ["app", "crm"] },
  ]);
  expect(await dryRun("--since", between, "--type", "*.updated", "--object", "a.*")).toMatchObject([
    { type: "domain.updated" },
  ]);
  expect(await dryRun("--since", "1h", "--object", "b.example")).toEqual([]);

  expect((await project.local("replay", "--since", "1h", "--endpoint", "crm")).stdout).toBe("Queued 14 events.\n");
  await project.local("run", "--until-idle");
  expect(receiver.requests.map(({ url, body }) => [url, body])).toEqual(original.map((body) => ["/hook?crm", body]));
});

test.each([
  ["2026-03-01", "2026-03-01T00:00:00.000Z"],
  ["2026-03-01 08:30", "2026-03-01T08:30:00.000Z"],
  ["2026-03-01T08:30:15.5+02:00", "2026-03-01T06:30:15.500Z"],
])("the time %s is %s", (text, time) => {
  expect(parseTime(text).toISOString()).toBe(time);
});

test.each(["01/02/2026", "2026-02-30", "2026-03-01T25:00", "last week", "12"])("the time %s is refused", (text) => {
  expect(() => parseTime(text)).toThrow("Give a time");
});

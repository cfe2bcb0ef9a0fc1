import { expect, test } from "vitest";
import { startProject } from "../support/cli.ts";

const REVERSE = ["reverse", "--account", "main", "--sv-trid", "SRV-1"];

test("sends the draft's frame after a yes, and explains 1000", async () => {
  await using project = await startProject();
  project.registry.reversible.set("SRV-1", 1000);
  const ask = (input) =>
    project.start([...REVERSE, "--cl-trid", "OWN-1", "--reason", "Twice <by> mistake", "--data-dir", "data"], { input })
      .done;
  expect([(await ask("\n")).status, (await ask("")).status, project.server.connections]).toEqual([1, 2, 0]);
  expect(await ask("yes\n")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Done \(1000\)/) });
  expect(project.server.verbs()).toEqual(["login", "reverse", "logout"]);
  expect(project.server.commands[1].xml.replace(/bridge-[\w-]+/, "ID").split("\n")[1]).toBe(
    '<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><extension><reverse:reverse xmlns:reverse="urn:ietf:params:xml:ns:reverse-0.1">' +
      "<reverse:reason>Twice &lt;by&gt; mistake</reverse:reason>" +
      "<reverse:trID><reverse:clTRID>OWN-1</reverse:clTRID><reverse:svTRID>SRV-1</reverse:svTRID></reverse:trID>" +
      "<reverse:clTRID>ID</reverse:clTRID></reverse:reverse></extension></epp>",
  );
});

test("after 1001 the outcome comes as a webhook, under the ids that the command printed", async () => {
  await using project = await startProject();
  project.registry.reversible.set("SRV-1", 1001);
  const [{ outcome, svTRID, clTRID }] = (await project.local(...REVERSE, "--yes", "--json")).rows();
  expect(outcome).toBe("pending");
  await project.local("run", "--until-idle");
  expect(project.receiver.accepted).toMatchObject([
    { type: "command.reversal.approved", data: { reversal: { svTRID, clTRID } } },
  ]);
});

test.each([
  ["a refusal", () => undefined, /^Refused \(2400\)/, 1],
  ["a greeting without the extension", ({ registry }) => registry.extensions.pop(), /^Not sent: .*does not offer/, 0],
  [
    "a cut connection",
    ({ server }) => (server.onCommand = ({ verb }, wire) => verb === "reverse" && wire.cut()),
    /^Outcome unknown/,
    1,
  ],
])("%s is status 1, with no second try", async (_, arrange, explanation, sent) => {
  await using project = await startProject();
  arrange(project);
  expect(await project.local(...REVERSE, "--yes")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(explanation),
  });
  expect(project.server.count("reverse")).toBe(sent);
});

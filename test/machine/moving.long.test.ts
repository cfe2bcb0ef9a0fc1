import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/system/files.ts";
import { poll } from "../decode/frames.ts";
import { makeFolder } from "../support/cli.ts";
import { logOf, PASSWORD, REQUEST, session } from "../support/logs.ts";
import { transfer } from "../support/payloads.ts";
import { startReceiver } from "../support/receiver.ts";
import { startRegistry } from "../support/registry.ts";

const guide = readFileSync(packagePath("docs/moving.md"), "utf8");
const commandsIn = (title) => {
  const section = guide.split(/^## /m).find((each) => each.startsWith(title));
  return Array.from(section.matchAll(/^ *(?:\$ )?epp-bridge (.+?)(?: +[#>].*)?$/gm), ([, command]) => command);
};

function logged(id, days, msg, name?) {
  const qDate = new Date(Date.now() - days * 86_400_000).toISOString();
  return poll({ id, qDate, msg }).replace("<resData></resData>", name ? transfer(name) : "");
}

test("the guide's commands, in its order, try the bridge, cut over and go back", async () => {
  await using live = await startRegistry();
  await using practice = await startRegistry();
  await using receiver = await startReceiver();
  using folder = makeFolder();
  const older = [logged("1", 360, "Old", "old.example"), logged("2", 200, "Sunrise bid for a.example outbid")];
  folder.write("poll.log.1.gz", gzipSync(logOf(session(older).slice(0, -1))));
  const cutOff = [REQUEST, logged("4", 1, "Lost").slice(0, 150)];
  folder.write("poll.log", logOf([...session([logged("3", 2, "Recent", "recent.example")]).slice(2), ...cutOff]));
  live.registry.add("Live", transfer("live.example"));
  practice.registry.add("Practice", transfer("practice.example"));

  const servers = { verisign: live, "verisign-test": practice };
  const settings = { paused: true, names: [] };
  /** What the guide has its reader write, with this machine's servers in place of the registry's. */
  function edit(changes) {
    const { paused, names } = Object.assign(settings, changes);
    const each = (make) => Object.fromEntries(names.map((name) => [name, make(servers[name], name)]));
    const accounts = each(({ account }, name) => ({ ...account, paused: paused && name === "verisign" }));
    folder.write("epp-bridge.json", { accounts, endpoints: { app: { url: receiver.url } } });
    folder.write("epp-bridge.secrets.json", {
      accounts: each(({ secret }) => secret),
      endpoints: { app: receiver.secret },
    });
  }
  const run = [];
  async function follow(title, before = (_) => {}) {
    const outputs = [];
    for (const command of commandsIn(title)) {
      before(command);
      const id = receiver.requests.at(-1)?.event.id;
      const started = folder.start(command.split(" ").map((word) => (word === "ID" ? id : word)));
      if (command.startsWith("console")) {
        await expect.poll(() => started.stdout).toContain("http://");
        started.child.kill("SIGINT");
      }
      const { status, stdout, stderr } = await started.done;
      expect(status, `${command}: ${stdout}${stderr}`).toBe(0);
      if (command.startsWith("init")) edit({ names: Object.keys(parse(folder.read("epp-bridge.json")).accounts) });
      outputs.push(stdout + stderr);
      run.push(command);
    }
    expect(outputs.join()).not.toContain(PASSWORD);
    return outputs;
  }
  const received = () => receiver.requests.flatMap(({ event }) => event.data.objects.map(({ id }) => id));

  const [summary, , imported] = await follow("Try it on your logs");
  expect(guide).toContain(summary.replace(/evt_\w+/, "evt_…"));
  expect(imported).toContain("verisign: imported 3 of 3 messages, and sent none.");
  expect(received()).toEqual(["recent.example"]);

  await follow("Use the registry's test environment");
  expect(received()).toEqual(["recent.example", "practice.example"]);
  edit({ names: ["verisign"] });

  const cutOver = await follow("Cut over", (command) => {
    if (!command.startsWith("run")) return;
    expect(live.registry.queue).toHaveLength(1);
    edit({ paused: false });
  });
  expect(cutOver[0]).toMatch(/next event.*live\.example/);
  expect(cutOver.at(-1)).toContain("live.example");
  expect(received().slice(2)).toEqual(["live.example"]);

  edit({ paused: true });
  const [, list, frame] = await follow("The way back");
  expect(JSON.parse(list).objects).toMatchObject([{ id: "live.example" }]);
  expect(frame).toMatch(/^<\?xml.*live\.example/s);
  expect(run).toHaveLength(guide.match(/^ *(?:\$ )?epp-bridge /gm).length);
});

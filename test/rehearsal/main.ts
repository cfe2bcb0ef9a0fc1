// `npm run rehearse`: the demo's story on the AWS path, with emulators in place of an AWS account.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { queueFredTransfer, queueTransfer, queueUrsLock, TRANSFERRED } from "../../cli/demo/story.ts";
import { objectNames } from "../../shared/event/summary.ts";
import { packagePath } from "../../shared/system/files.ts";
import { allows } from "../support/aws-stand-in.ts";
import { startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";
import { COMPANY, callsOfServices, keyPolicyInManual } from "../support/service-calls.ts";
import { synth } from "../support/synth.ts";
import { rehearseConnecting } from "./connecting.ts";

const PATIENCE_MS = 60_000;
const say = (text = "") => console.log(text.replace(/^(?=.)/gm, "   "));
const step = (title) => console.log(`\n${title}`);

console.log("Everything runs on 127.0.0.1: fauxqs as SQS and S3, dynalite as DynamoDB, stand-ins for the rest.");
step("1. cdk synth for a company's key, boundary and tags, with validation and cdk-nag. Then its stores are made.");
await using project = await startProject();
Object.assign(project.config, COMPANY);
project.save();
await using stack = await deploy(project, synth);
const { registry, receiver } = project;
const { calls, policies } = stack.aws;
policies.operator = JSON.parse(readFileSync(packagePath("docs/operator-policy.json"), "utf8")).Statement;
const keyPolicy = keyPolicyInManual();
policies.operator.push(...keyPolicy.filter(({ Principal }) => Principal.AWS));
say(`${Object.keys(JSON.parse(stack.templateText).Resources).length} resources.`);

const statuses = [];
receiver.onRequest = ({ event }) => {
  const status = statuses.shift() ?? 204;
  const about = `${event.type.padEnd(26)}${objectNames(event.data.objects).padEnd(19)}`;
  say(`${status < 300 ? "✓" : "✗"} ${about}signature verified, answered ${status}`);
  return status;
};

async function command(...args) {
  say(`$ epp-bridge ${args.join(" ")}`);
  const { status, stdout, stderr } = await project.run(...args);
  say((stdout + stderr).trimEnd());
  assert.equal(status, 0, "The command failed.");
  return stdout;
}

/** Fires the schedule, and waits until the queue is empty again. */
async function play(title, arrange) {
  step(title);
  arrange();
  const expected = receiver.accepted.length + registry.queue.length;
  const [{ error, drained }] = await stack.tick();
  assert(drained, error);
  for (const end = Date.now() + PATIENCE_MS; (await stack.store.queues.depth("events", "app")) > 0; await sleep(100))
    assert(Date.now() < end, `Events are still waiting. The delivery function logged:\n${stack.delivery.output}`);
  assert.equal(receiver.accepted.length, expected, "Not every message became one webhook.");
}

step("2. The operator uploads the secrets.");
await command("secrets", "push");
await play("3. A URS complaint locks a domain.", () => queueUrsLock(registry));
await play("4. A domain is transferred away while the receiver is down.", () => {
  statuses.push(503);
  queueTransfer(registry, "pending");
  queueTransfer(registry, "serverApproved");
});
await play("5. A transfer in the dialect of .cz.", () => queueFredTransfer(registry));

step("6. The operator asks what happened.");
const history = await command("events", "list", "--object", TRANSFERRED);
assert.equal(history.match(/delivered/g)?.length, 2, "History lacks a delivery.");
await command("status", "--check");

step("7. The calls, and those that AWS would make, each held against the template's or the manual's policies.");
const services = callsOfServices(stack.synthesized, keyPolicy);
calls.push(...services.calls);
Object.assign(policies, services.policies);
for (const [caller, own] of Map.groupBy(calls, (call) => call.caller)) {
  const byAction = [...Map.groupBy(own, (call) => call.action)].sort(([a], [b]) => a.localeCompare(b));
  for (const [action, { length }] of byAction)
    say(`${caller.padEnd(12)}${action.padEnd(34)}${`${length}`.padStart(4)}`);
}
const refused = calls.filter((call) => !allows(policies[call.caller], call));
assert.deepEqual(refused, [], "IAM would refuse these calls.");

step("8. The first day at three registries: presets, a pin, old TLS and proxies.");
await rehearseConnecting(say);
step(`${receiver.accepted.length} messages acked and delivered, with ${calls.length} calls that IAM allows.`);

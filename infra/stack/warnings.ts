// What deploys without an error, and then can't work on AWS or reaches nobody.
import { Annotations } from "aws-cdk-lib";
import { CfnSubscription, type ITopic } from "aws-cdk-lib/aws-sns";
import type { Construct, IConstruct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import { destinationsOf } from "./destinations.ts";
import type { Network } from "./network.ts";

export function refuseLocalAddress({ accounts }: Config): void {
  const [name] = Object.entries(accounts).find(([, { localAddress }]) => localAddress !== undefined) ?? [];
  if (name === undefined) return;
  const advice = 'For a fixed source address on AWS, set "network" to "fixed-ip" or to your own subnets.';
  throw new BridgeError("usage", `accounts.${name}.localAddress works only on one machine. ${advice}`);
}

export function warnOfUnreachable(scope: Construct, config: Config, network: Network | undefined): void {
  const annotations = Annotations.of(scope);
  for (const { path, host, range, needsIpv6 } of destinationsOf(config)) {
    const warn = (kind: string, text: string): void =>
      annotations.addWarningV2(`epp-bridge:${kind}:${path}`, `${path}: ${text}`);
    if (range === "loopback") {
      warn("loopback", `${host} is a loopback address, which on AWS is the function itself.`);
    } else if (range === "private" && !network?.isOperators) {
      warn("private", `${host} is a private address. Set "network" to subnets of yours that reach it.`);
    } else if (needsIpv6 && !network?.mayHaveIpv6) {
      warn("ipv6", `Lambda reaches ${host} over IPv6 only from dual-stack subnets. Use IPv4, or a VPC that has them.`);
    }
  }
}

/** Looks once the app is complete, since its own code may subscribe to `alarmTopic`. */
export function warnOfUnheardAlarms(scope: Construct, topic: ITopic): void {
  const listens = (each: IConstruct): boolean => each instanceof CfnSubscription && each.topicArn === topic.topicArn;
  scope.node.addValidation({
    validate(): string[] {
      if (scope.node.root.node.findAll().some(listens)) return [];
      const text = 'The alarms reach nobody. Set "alarmEmails", or subscribe to the alarm topic yourself.';
      Annotations.of(scope).addWarningV2("epp-bridge:no-subscriber", text);
      return [];
    },
  });
}

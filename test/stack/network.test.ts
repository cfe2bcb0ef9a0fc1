// Networks that the operator brings, and the warnings about what a function can't reach.
import { CfnParameter } from "aws-cdk-lib";
import { IpProtocol, Vpc } from "aws-cdk-lib/aws-ec2";
import { Topic } from "aws-cdk-lib/aws-sns";
import { UrlSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { afterAll, describe, expect, test } from "vitest";
import { makeFolder } from "../support/cli.ts";
import { quickSynth } from "../support/synth.ts";

const CONFIG = {
  accounts: { main: { host: "epp.example.net" } },
  endpoints: { app: { url: "https://app.example.com/hook" }, chat: { format: "slack" } },
  alarmEmails: ["operations@example.com"],
};
const IPV6 = { accounts: { main: { host: "epp.example.net", ipVersion: 6 } } };
const SUBNETS = { mode: "vpc", subnetIds: ["subnet-0123456789abcdef0"], securityGroupIds: ["sg-0123456789abcdef0"] };

const folder = makeFolder();
afterAll(() => folder[Symbol.dispose]());
const synthWith = (config, arrange) => quickSynth(folder, { ...CONFIG, ...config }, arrange);
const inVpc = (props) => (stack) => ({ vpc: new Vpc(stack, "Vpc", props) });
const vpcConfigs = (stack) => stack.propertiesOf("Lambda::Function").map(({ VpcConfig }) => VpcConfig);
const warned = ({ warnings }) => warnings.map((text) => /\[ack: epp-bridge:(.+)\]/.exec(text)?.[1] ?? text);

describe("the network", () => {
  test("can be the operator's own subnets", async () => {
    expect(vpcConfigs(await synthWith({ network: SUBNETS }))).toEqual(
      Array(2).fill({ SubnetIds: SUBNETS.subnetIds, SecurityGroupIds: SUBNETS.securityGroupIds }),
    );
  });

  test("can be a VPC of the user's own app", async () => {
    expect(vpcConfigs(await synthWith({}, inVpc())).map(({ SubnetIds }) => SubnetIds.length)).toEqual([2, 2]);
    const withParameter = (stack) => {
      const url = `https://${new CfnParameter(stack, "Host").valueAsString}/`;
      return { config: { ...CONFIG, endpoints: { app: { url } } } };
    };
    await expect(synthWith({}, withParameter)).rejects.toThrow(/only a deployment resolves/);
  });
});

test("a source address is refused, since Lambda has none to choose from", async () => {
  const accounts = { main: { host: "epp.example.net", localAddress: "192.0.2.7" } };
  await expect(synthWith({ accounts })).rejects.toThrow(/accounts\.main\.localAddress works only on one machine/);
});

describe("IPv6", () => {
  const allowed = (stack) => vpcConfigs(stack).map((config) => config?.Ipv6AllowedForDualStack ?? false);

  test.each([
    ["outside a VPC", {}, undefined],
    ["with a fixed address", { network: { mode: "fixed-ip" } }, undefined],
    ["in a VPC without it", {}, inVpc()],
  ])("gets a warning %s", async (_, config, arrange) => {
    const stack = await synthWith({ ...IPV6, ...config }, arrange);
    expect([warned(stack), allowed(stack)]).toEqual([["ipv6:accounts.main"], [false, false]]);
  });

  test("is allowed in a dual-stack VPC, for the function that needs it", async () => {
    const stack = await synthWith(IPV6, inVpc({ ipProtocol: IpProtocol.DUAL_STACK }));
    expect([warned(stack), allowed(stack)]).toEqual([[], [true, false]]);
    const [{ SecurityGroupEgress }] = stack.propertiesOf("EC2::SecurityGroup");
    expect(SecurityGroupEgress).toMatchObject([{ CidrIp: "0.0.0.0/0" }, { CidrIpv6: "::/0" }]);
  });

  test("is allowed in subnets that are given by their ids", async () => {
    const stack = await synthWith({ network: SUBNETS, endpoints: { app: { url: "https://[2001:db8::1]/" } } });
    expect([warned(stack), allowed(stack)]).toEqual([[], [false, true]]);
  });
});

describe("synthesis warns", () => {
  const named = (values, key) => Object.fromEntries(values.map((value, index) => [`n${index}`, { [key]: value }]));

  test("of a loopback host or URL, however it is written", async () => {
    const accounts = named(["localhost", "EPP.Localhost.", "127.8.0.1", "::1", "::ffff:127.0.0.1", "0.0.0.0"], "host");
    const endpoints = named(["http://localhost:8080/", "https://[0:0::1]/", "https://0x7f.1/"], "url");
    const stack = await synthWith({ accounts, endpoints, network: SUBNETS });
    expect(warned(stack)).toEqual([
      ...Object.keys(accounts).map((name) => `loopback:accounts.${name}`),
      ...Object.keys(endpoints).map((name) => `loopback:endpoints.${name}`),
    ]);
    expect(stack.warnings[0]).toContain("accounts.n0: localhost is a loopback address");
  });

  test("of a private address, unless the VPC is the operator's", async () => {
    const endpoints = named(["https://10.1.2.3/", "https://localhost.example.com/", "https://172.32.0.1/"], "url");
    expect(warned(await synthWith({ endpoints }))).toEqual(["private:endpoints.n0"]);
    expect(warned(await synthWith({ endpoints, network: SUBNETS }))).toEqual([]);
  });

  test("of alarms that reach nobody, unless the user's app subscribes to their topic", async () => {
    const subscribing = (pick) => (stack) => ({
      afterwards: (bridge) => pick(bridge, stack).addSubscription(new UrlSubscription("https://pager.example.com/")),
    });
    const own = subscribing((bridge) => bridge.alarmTopic);
    const other = subscribing((_, stack) => new Topic(stack, "Other"));
    expect(warned(await synthWith({ alarmEmails: [] }, other))).toEqual(["no-subscriber"]);
    expect(warned(await synthWith({ alarmEmails: [] }, own))).toEqual([]);
  });
});

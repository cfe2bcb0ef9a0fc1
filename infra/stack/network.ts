import { CfnOutput } from "aws-cdk-lib";
import {
  CfnEIP,
  CfnSubnet,
  GatewayVpcEndpointAwsService,
  type ISubnet,
  type IVpc,
  NatProvider,
  SecurityGroup,
  SubnetType,
  Vpc,
} from "aws-cdk-lib/aws-ec2";
import type { Construct, IDependable } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { acknowledge, KEEP } from "./conventions.ts";
import { destinationsOf } from "./destinations.ts";

export interface Network {
  subnetIds: string[];
  securityGroupIds: string[];
  /** The routes to the internet. */
  ready?: IDependable;
  /** Not the stack's own VPC, so it may lead to private addresses. */
  isOperators: boolean;
  /** Also true for subnets that are known only by their ids. */
  mayHaveIpv6: boolean;
}

/** Where the functions run. Undefined is outside any VPC. */
export function createNetwork(scope: Construct, config: Config, givenVpc: IVpc | undefined): Network | undefined {
  const { network } = config;
  const vpc = givenVpc ?? (network.mode === "fixed-ip" ? createFixedAddressVpc(scope) : undefined);
  if (!vpc) return network.mode === "vpc" ? { ...network, isOperators: true, mayHaveIpv6: true } : undefined;
  const subnets = vpc.selectSubnets({ subnetType: SubnetType.PRIVATE_WITH_EGRESS });
  const mayHaveIpv6 = subnets.subnets.every(mayBeDualStack);
  const group = new SecurityGroup(scope, "SecurityGroup", {
    vpc,
    description: "Outbound only, for the functions of the EPP bridge",
    allowAllIpv6Outbound: mayHaveIpv6 && destinationsOf(config).some(({ needsIpv6 }) => needsIpv6),
  });
  return {
    subnetIds: subnets.subnetIds,
    securityGroupIds: [group.securityGroupId],
    ready: subnets.internetConnectivityEstablished,
    isOperators: givenVpc !== undefined,
    mayHaveIpv6,
  };
}

function mayBeDualStack({ node }: ISubnet): boolean {
  const resource = node.defaultChild;
  return !(resource instanceof CfnSubnet) || resource.ipv6CidrBlock !== undefined;
}

/** One zone, since each further zone needs another NAT gateway and another address on every allow-list. */
function createFixedAddressVpc(scope: Construct): Vpc {
  const address = new CfnEIP(scope, "OutboundAddress", { domain: "vpc" });
  address.applyRemovalPolicy(KEEP);
  new CfnOutput(scope, "OutboundIp", {
    value: address.attrPublicIp,
    description: "Put this address on each registry's allow-list.",
  });
  const vpc = new Vpc(scope, "Vpc", {
    maxAzs: 1,
    natGatewayProvider: NatProvider.gateway({ eipAllocationIds: [address.attrAllocationId] }),
    subnetConfiguration: [
      { name: "Nat", subnetType: SubnetType.PUBLIC, mapPublicIpOnLaunch: false },
      { name: "Functions", subnetType: SubnetType.PRIVATE_WITH_EGRESS },
    ],
    // These two are free, and keep their traffic off the NAT gateway, which charges for it.
    gatewayEndpoints: {
      S3: { service: GatewayVpcEndpointAwsService.S3 },
      DynamoDB: { service: GatewayVpcEndpointAwsService.DYNAMODB },
    },
    // Nothing uses the default group, and restricting it would add a third function.
    restrictDefaultSecurityGroup: false,
  });
  acknowledge(vpc, "VPC7", "Nothing in this VPC accepts a connection, and the two functions log their own.");
  return vpc;
}

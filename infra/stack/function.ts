import { chmodSync, cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Duration, RemovalPolicy, Stage } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, type CfnFunction, Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { BUNDLED_CONFIG_FILE, type LambdaEnvironment } from "../../shared/lambda/environment.ts";
import { functionName } from "../../shared/store/names.ts";
import { packagePath } from "../../shared/system/files.ts";
import { acknowledge } from "./conventions.ts";
import { destinationsOf } from "./destinations.ts";
import type { Network } from "./network.ts";
import { grantNetworkInterfaces } from "./permissions.ts";

export interface BridgeFunctionProps {
  role: "poller" | "delivery";
  config: Config;
  environment: LambdaEnvironment;
  network: Network | undefined;
  memoryMb: number;
  timeoutSeconds: number;
}

/** A prebuilt bundle with the configuration beside it, a log group, and a role that may write to that group alone. */
export class BridgeFunction extends Construct {
  readonly handler: LambdaFunction;

  constructor(
    scope: Construct,
    id: string,
    { role, config, environment, network, memoryMb, timeoutSeconds }: BridgeFunctionProps,
  ) {
    super(scope, id);
    const name = functionName(config.name, role);
    const logGroup = new LogGroup(this, "Logs", {
      logGroupName: `/aws/lambda/${name}`,
      retention: config.logDays,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const folder = join(Stage.of(this)?.outdir ?? "cdk.out", `epp-bridge-${this.node.addr}`);
    cpSync(packagePath("dist/bundles", role, "index.mjs"), join(folder, "index.mjs"));
    writeFileSync(join(folder, BUNDLED_CONFIG_FILE), JSON.stringify(config));
    // Lambda runs as another user, and the zip keeps the modes that the umask gave.
    for (const file of readdirSync(folder)) chmodSync(join(folder, file), 0o644);

    this.handler = new LambdaFunction(this, "Function", {
      functionName: name,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: Code.fromAsset(folder),
      handler: "index.handler",
      memorySize: memoryMb,
      timeout: Duration.seconds(timeoutSeconds),
      environment,
      logGroup,
      role: new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") }),
    });
    logGroup.grantWrite(this.handler);
    acknowledge(this.handler, "L1", "The bundles are built and tested for this version of Node.");
    grantNetworkInterfaces(this.handler, name);
    if (!network) return;
    // Set on the resource itself, since the configuration may give ids and no VPC to look them up in.
    const resource = this.handler.node.defaultChild as CfnFunction;
    const usesIpv6 = network.mayHaveIpv6 && destinationsOf(config).some((to) => to.role === role && to.needsIpv6);
    const { subnetIds, securityGroupIds } = network;
    resource.vpcConfig = { subnetIds, securityGroupIds, ...(usesIpv6 && { ipv6AllowedForDualStack: true }) };
    if (network.ready) resource.node.addDependency(network.ready);
  }
}

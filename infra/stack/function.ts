import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Duration, RemovalPolicy, Stage } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { Architecture, type CfnFunction, Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { BUNDLED_CONFIG_FILE, type LambdaEnvironment } from "../../shared/lambda/environment.ts";
import { functionName } from "../../shared/store/names.ts";
import { packagePath } from "../../shared/system/files.ts";
import { acknowledge, placeOf } from "./conventions.ts";
import { destinationsOf } from "./destinations.ts";
import type { Network } from "./network.ts";
import { grant, grantNetworkInterfaces } from "./permissions.ts";
import { deliveryRights, functionArn, keyRights, pollerRights } from "./rights.ts";

export interface BridgeFunctionProps {
  role: "poller" | "delivery";
  config: Config;
  environment: LambdaEnvironment;
  network: Network | undefined;
  key: IKey | undefined;
  memoryMb: number;
  timeoutSeconds: number;
}

/** A prebuilt bundle with the configuration beside it, a log group, and a role with the rights of its job. */
export class BridgeFunction extends Construct {
  readonly handler: LambdaFunction;
  readonly role: Role;

  constructor(
    scope: Construct,
    id: string,
    { role, config, environment, network, key, memoryMb, timeoutSeconds }: BridgeFunctionProps,
  ) {
    super(scope, id);
    const name = functionName(config.name, role);
    const logGroup = new LogGroup(this, "Logs", {
      logGroupName: `/aws/lambda/${name}`,
      retention: config.logDays,
      encryptionKey: key,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const folder = join(Stage.of(this)?.outdir ?? "cdk.out", `epp-bridge-${this.node.addr}`);
    // An earlier build may have had other chunks.
    rmSync(folder, { recursive: true, force: true });
    cpSync(packagePath("dist/bundles", role), folder, { recursive: true });
    writeFileSync(join(folder, BUNDLED_CONFIG_FILE), JSON.stringify(config));
    // Lambda runs as another user, and the zip keeps the modes that the umask gave.
    for (const file of readdirSync(folder)) chmodSync(join(folder, file), 0o644);

    this.role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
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
      role: this.role,
    });
    logGroup.grantWrite(this.handler);
    acknowledge(this.handler, "L1", "The bundles are built and tested for this version of Node.");
    const at = placeOf(this, config.name);
    grantNetworkInterfaces(this.handler, functionArn(at, role));
    grant(this.handler, [...(role === "poller" ? pollerRights(at) : deliveryRights(at)), ...keyRights(key?.keyArn)]);
    if (!network) return;
    // Set on the resource itself, since the configuration may give ids and no VPC to look them up in.
    const resource = this.handler.node.defaultChild as CfnFunction;
    const usesIpv6 = network.mayHaveIpv6 && destinationsOf(config).some((to) => to.role === role && to.needsIpv6);
    const { subnetIds, securityGroupIds } = network;
    resource.vpcConfig = { subnetIds, securityGroupIds, ...(usesIpv6 && { ipv6AllowedForDualStack: true }) };
    if (network.ready) resource.node.addDependency(network.ready);
  }
}

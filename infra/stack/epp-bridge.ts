import { Aws, Token } from "aws-cdk-lib";
import type { ITable } from "aws-cdk-lib/aws-dynamodb";
import type { IVpc } from "aws-cdk-lib/aws-ec2";
import type { IGrantable } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type EppBridgeConfig, parseConfig, readConfigFile } from "../../shared/config/schema.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { LambdaEnvironment } from "../../shared/lambda/environment.ts";
import {
  DELIVERY_MEMORY_MB,
  deliveryTimeoutSeconds,
  POLLER_MEMORY_MB,
  pollerTimeoutSeconds,
} from "../../shared/lambda/settings.ts";
import { AccountResources, scheduleRole } from "./account.ts";
import { Alarms } from "./alarms.ts";
import { createArchive } from "./archive.ts";
import { applyBoundaryAndTags, companyKey, companyTopic } from "./company.ts";
import { placeOf } from "./conventions.ts";
import { createDashboard } from "./dashboard.ts";
import { EndpointResources } from "./endpoint.ts";
import { BridgeFunction } from "./function.ts";
import { createHistory } from "./history.ts";
import { createNetwork } from "./network.ts";
import { grant } from "./permissions.ts";
import { keyRights, operatorRights, type Right } from "./rights.ts";
import { refuseLocalAddress, warnOfUnheardAlarms, warnOfUnreachable } from "./warnings.ts";

export interface EppBridgeProps {
  /** The path of an `epp-bridge.json`, or its contents. */
  readonly config: string | EppBridgeConfig;
  /** Run both functions in this VPC's private subnets with egress, instead of what `config.network` says. */
  readonly vpc?: IVpc;
  /** Encrypt all that is stored with this key, instead of what `config.kmsKeyArn` says. */
  readonly encryptionKey?: IKey;
  /** Send the alarms to this topic, instead of what `config.alarmTopicArn` says. */
  readonly alarmTopic?: ITopic;
}

/**
 * The whole bridge. Its id and its place in the construct tree make the logical ids of the queues, the archive and
 * the secrets, so keep both once deployed.
 */
export class EppBridge extends Construct {
  readonly poller: IFunction;
  readonly delivery: IFunction;
  readonly archive: IBucket;
  readonly alarmTopic: ITopic;
  readonly history: ITable;
  /** By the endpoint's name. */
  readonly queues: Readonly<Record<string, IQueue>>;
  /** By the endpoint's name. */
  readonly deadLetterQueues: Readonly<Record<string, IQueue>>;
  readonly #operatorRights: Right[];

  constructor(scope: Construct, id: string, props: EppBridgeProps) {
    super(scope, id);
    if (Token.isUnresolved(JSON.stringify(props.config))) {
      throw new BridgeError(
        "usage",
        "The configuration is shipped as a file, so it can't hold values that only a deployment resolves.",
      );
    }
    const config = typeof props.config === "string" ? readConfigFile(props.config) : parseConfig(props.config);
    refuseLocalAddress(config);
    const at = placeOf(this, config.name);
    const key = companyKey(this, config, props.encryptionKey);
    const givenTopic = companyTopic(this, config, props.alarmTopic);
    applyBoundaryAndTags(this, config);

    const archive = createArchive(this, config, key);
    const history = createHistory(this, config, key);
    const network = createNetwork(this, config, props.vpc);
    const environment: LambdaEnvironment = {
      ARCHIVE_BUCKET: archive.bucketName,
      HISTORY_TABLE: history.tableName,
      QUEUE_URL_PREFIX: `https://sqs.${at.region}.${Aws.URL_SUFFIX}/${at.account}/`,
    };
    const shared = { config, network, environment, key };
    const poller = new BridgeFunction(this, "Poller", {
      ...shared,
      role: "poller",
      memoryMb: POLLER_MEMORY_MB,
      timeoutSeconds: pollerTimeoutSeconds(config),
    });
    const delivery = new BridgeFunction(this, "Delivery", {
      ...shared,
      role: "delivery",
      memoryMb: DELIVERY_MEMORY_MB,
      timeoutSeconds: deliveryTimeoutSeconds(config),
    });

    const endpoints = Object.keys(config.endpoints).map(
      (name) => new EndpointResources(this, name, config, delivery.handler, key),
    );
    // The poller writes to a new queue as soon as it has the new configuration, and a function's timeout may not
    // exceed the visibility timeout of its queues.
    for (const { handler } of [poller, delivery])
      handler.node.defaultChild?.node.addDependency(...endpoints.map(({ queue }) => queue));
    // When a key is turned on, the running functions must have the right to it before anything is encrypted with it.
    for (const store of key ? [archive, history, ...endpoints] : [])
      store.node.addDependency(poller.role, delivery.role);

    const watched = { config, poller: poller.handler, delivery: delivery.handler, endpoints };
    const alarms = new Alarms(this, watched, givenTopic, key);
    const dashboard = createDashboard(this, watched, alarms.all);

    // Their warm-up is not spent on waiting for a VPC.
    for (const alarm of alarms.all) alarm.node.addDependency(poller.handler.node.defaultChild ?? poller);
    // The schedules come last. The first run writes to the bucket, which a failed deployment then could not remove.
    dashboard.node.addDependency(alarms, ...endpoints);
    const role = scheduleRole(this, poller.handler);
    for (const name of Object.keys(config.accounts)) {
      new AccountResources(this, name, config, poller.handler, role, key).schedule.node.addDependency(dashboard);
    }

    warnOfUnreachable(this, config, network);
    if (!givenTopic) warnOfUnheardAlarms(this, alarms.topic);

    this.poller = poller.handler;
    this.delivery = delivery.handler;
    this.archive = archive;
    this.alarmTopic = alarms.topic;
    this.history = history;
    this.queues = Object.fromEntries(endpoints.map(({ name, queue }) => [name, queue]));
    this.deadLetterQueues = Object.fromEntries(endpoints.map(({ name, deadLetters }) => [name, deadLetters]));
    this.#operatorRights = [...operatorRights(at), ...keyRights(key?.keyArn)];
  }

  /** Lets a role, user or group run every `epp-bridge` command on this bridge. That includes reading its secrets. */
  grantOperate(grantee: IGrantable): void {
    grant(grantee, this.#operatorRights);
  }
}

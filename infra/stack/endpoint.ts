import { Duration } from "aws-cdk-lib";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { EventSourceMapping, type IFunction } from "aws-cdk-lib/aws-lambda";
import { DeduplicationScope, FifoThroughputLimit, Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { endpointNamed } from "../../shared/config/lookup.ts";
import type { Config } from "../../shared/config/schema.ts";
import { flowOf, visibilitySeconds } from "../../shared/lambda/settings.ts";
import { queueName } from "../../shared/store/names.ts";
import { MAX_RECEIVE_COUNT, RETENTION_SECONDS } from "../../shared/store/queues.ts";
import { KEEP } from "./conventions.ts";
import { createEmptySecret } from "./secret.ts";

/** An endpoint's secret and two queues, and the mapping that feeds the delivery function. */
export class EndpointResources extends Construct {
  readonly name: string;
  readonly paused: boolean;
  readonly queue: Queue;
  readonly deadLetters: Queue;

  constructor(scope: Construct, name: string, config: Config, delivery: IFunction, key: IKey | undefined) {
    super(scope, `Endpoint-${name}`);
    this.name = name;
    const endpoint = endpointNamed(config, name);
    this.paused = endpoint.paused;
    const common = {
      fifo: true,
      // High-throughput mode, at no cost. Copies of an event share their group, so they are still dropped.
      deduplicationScope: DeduplicationScope.MESSAGE_GROUP,
      fifoThroughputLimit: FifoThroughputLimit.PER_MESSAGE_GROUP_ID,
      maxMessageSizeBytes: 1024 * 1024,
      retentionPeriod: Duration.seconds(RETENTION_SECONDS),
      visibilityTimeout: Duration.seconds(visibilitySeconds(config)),
      encryption: key ? QueueEncryption.KMS : QueueEncryption.SQS_MANAGED,
      encryptionMasterKey: key,
      enforceSSL: true,
      removalPolicy: KEEP,
    };
    this.deadLetters = new Queue(this, "DeadLetters", { ...common, queueName: queueName(config.name, "dead", name) });
    this.queue = new Queue(this, "Queue", {
      ...common,
      queueName: queueName(config.name, "events", name),
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: MAX_RECEIVE_COUNT },
    });
    createEmptySecret(this, config.name, "endpoint", name, key);
    const { batches, batchSize } = flowOf(endpoint);
    new EventSourceMapping(this, "Mapping", {
      target: delivery,
      eventSourceArn: this.queue.queueArn,
      enabled: !this.paused,
      batchSize,
      maxConcurrency: batches,
      reportBatchItemFailures: true,
    });
  }
}

import { Duration, Stack } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { expiryDays } from "../../shared/store/archive.ts";
import { acknowledge, KEEP } from "./conventions.ts";

export function createArchive(scope: Construct, config: Config): Bucket {
  const { account, region } = Stack.of(scope);
  const bucket = new Bucket(scope, "Archive", {
    // A known name lets an IAM policy be written for it in advance.
    bucketName: `${config.name}-archive-${account}-${region}`,
    encryption: BucketEncryption.S3_MANAGED,
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    enforceSSL: true,
    removalPolicy: KEEP,
    lifecycleRules: Object.entries(expiryDays(config)).map(([prefix, days]) => ({
      prefix,
      expiration: Duration.days(days),
    })),
  });
  acknowledge(
    bucket,
    "S1",
    "Access logs would mostly record the poller's own state, several times a minute. CloudTrail data events can audit reads.",
  );
  return bucket;
}

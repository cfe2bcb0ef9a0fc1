import { Duration } from "aws-cdk-lib";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import { expiryDays } from "../../shared/store/archive.ts";
import { acknowledge, KEEP, placeOf } from "./conventions.ts";
import { archiveName } from "./rights.ts";

export function createArchive(scope: Construct, config: Config, key: IKey | undefined): Bucket {
  const bucket = new Bucket(scope, "Archive", {
    bucketName: archiveName(placeOf(scope, config.name)),
    // Without a bucket key, each read and write would be a charged call to KMS.
    ...(key ? { encryptionKey: key, bucketKeyEnabled: true } : { encryption: BucketEncryption.S3_MANAGED }),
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

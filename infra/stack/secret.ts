import type { IKey } from "aws-cdk-lib/aws-kms";
import { CfnSecret } from "aws-cdk-lib/aws-secretsmanager";
import type { Construct } from "constructs";
import type { SecretKind } from "../../shared/config/secrets.ts";
import { secretName } from "../../shared/store/names.ts";
import { acknowledge, KEEP } from "./conventions.ts";

/** The template gives it no value, not even a generated one, so no deployment can reset it. */
export function createEmptySecret(
  scope: Construct,
  bridge: string,
  kind: SecretKind,
  name: string,
  key: IKey | undefined,
): void {
  const secret = new CfnSecret(scope, "Secret", {
    name: secretName(bridge, kind, name),
    description: `For the ${kind} ${name}. Filled in by epp-bridge secrets push.`,
    kmsKeyId: key?.keyArn,
  });
  secret.applyRemovalPolicy(KEEP);
  acknowledge(
    secret,
    "SMG4",
    "The registry or the receiver must take part in a change, so rotation can't be automatic.",
  );
}

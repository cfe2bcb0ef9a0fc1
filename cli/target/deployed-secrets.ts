import { PutSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { Config } from "../../shared/config/schema.ts";
import type { SecretKind, SecretSource } from "../../shared/config/secrets.ts";
import { BridgeError } from "../../shared/errors.ts";
import { secretsFromAws } from "../../shared/lambda/secrets-manager.ts";
import { SDK_TIMEOUTS } from "../../shared/store/aws/store.ts";
import { secretName } from "../../shared/store/names.ts";
import { credentials } from "./aws-credentials.ts";
import { DeployedFunctions, isNotFound } from "./deployed-functions.ts";
import { NotDeployed } from "./target.ts";

export interface DeployedSecrets {
  read: SecretSource;
  write(kind: SecretKind, name: string, value: object): Promise<void>;
}

export function deployedSecrets(config: Config): DeployedSecrets {
  const client = new SecretsManagerClient({ ...SDK_TIMEOUTS, credentials });
  const source = secretsFromAws(client, config.name);

  /** An empty secret, a missing one and the wrong region all look alike. An operator who can't see the poller goes on. */
  async function requireBridge(): Promise<void> {
    await new DeployedFunctions(config.name).environment().catch((error: unknown) => {
      if (error instanceof NotDeployed) throw error;
    });
  }

  return {
    async read(kind, name, options) {
      const value = await source(kind, name, options);
      if (value === undefined) await requireBridge();
      return value;
    },
    async write(kind, name, value) {
      const SecretId = secretName(config.name, kind, name);
      try {
        await client.send(new PutSecretValueCommand({ SecretId, SecretString: JSON.stringify(value) }));
      } catch (error) {
        if (!isNotFound(error)) throw error;
        const missing = `The secret ${SecretId} does not exist in ${await client.config.region()}.`;
        throw new BridgeError(
          "storage",
          `${missing} If that is the bridge's region, the ${kind} is new. Run "cdk deploy" first.`,
        );
      }
    },
  };
}

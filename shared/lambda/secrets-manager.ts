import { SecretsProvider } from "@aws-lambda-powertools/parameters/secrets";
import type { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { SECRET_CACHE_SECONDS, type SecretSource } from "../config/secrets.ts";
import { BridgeError, describeError } from "../errors.ts";
import { secretName } from "../store/names.ts";

export function secretsFromAws(client: SecretsManagerClient, bridge: string): SecretSource {
  const provider = new SecretsProvider({ awsSdkV3Client: client });
  return async (kind, name, options) => {
    const id = secretName(bridge, kind, name);
    const caching = { maxAge: SECRET_CACHE_SECONDS, forceFetch: options?.fresh };
    const text = await provider.get(id, caching).catch((error: Error) => {
      const cause = error.cause instanceof Error ? error.cause : error;
      // The stack makes its secrets without a value, and Secrets Manager reports those as not found.
      if (cause.name === "ResourceNotFoundException") return undefined;
      throw new BridgeError("storage", `Can't read the secret ${id}: ${describeError(cause)}`).causedBy(cause);
    });
    try {
      return text === undefined ? undefined : JSON.parse(String(text));
    } catch {
      // The parser's own message would quote the secret.
      throw new BridgeError("usage", `The secret ${id} is not JSON. Run "epp-bridge secrets push".`);
    }
  };
}

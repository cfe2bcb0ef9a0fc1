import {
  GetFunctionConfigurationCommand,
  InvokeCommand,
  LambdaClient,
  LambdaServiceException,
} from "@aws-sdk/client-lambda";
import type { SettingsReport } from "../../functions/poller/handler.ts";
import type { Config } from "../../shared/config/schema.ts";
import { BridgeError, codeOf, describeError } from "../../shared/errors.ts";
import { storeAddress } from "../../shared/lambda/environment.ts";
import { awsClients, awsStore, SDK_TIMEOUTS } from "../../shared/store/aws/store.ts";
import { functionName } from "../../shared/store/names.ts";
import { credentials } from "./aws-credentials.ts";
import type { Target } from "./target.ts";
import { NotDeployed, NotInvoked } from "./target.ts";

/** Lambda's own faults that come before a function's code runs, such as "EC2ThrottledException". */
const BEFORE_START = /^(EC2|ENI|KMS|Invalid|Runtime|ResourceNotReady|SubnetIP)/;
const NO_CONNECTION = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "ENETUNREACH"];

export const isNotFound = (error: unknown): boolean =>
  error instanceof Error && error.name === "ResourceNotFoundException";

/** The two Lambdas of the bridge with this name. */
export class DeployedFunctions {
  readonly #bridge: string;
  // One attempt, since a reversal must never be sent twice; and as long a wait as a function can run.
  readonly #lambda = new LambdaClient({
    credentials,
    maxAttempts: 1,
    requestHandler: { ...SDK_TIMEOUTS.requestHandler, socketTimeout: 910_000 },
  });

  constructor(bridge: string) {
    this.#bridge = bridge;
  }

  /** Finds the bridge by its poller function, so that it may be part of any stack. */
  async environment(): Promise<Record<string, string>> {
    const FunctionName = functionName(this.#bridge, "poller");
    try {
      const { Environment } = await this.#lambda.send(new GetFunctionConfigurationCommand({ FunctionName }));
      return Environment?.Variables ?? {};
    } catch (error) {
      throw isNotFound(error) ? new NotDeployed(this.#bridge, await this.#lambda.config.region()) : error;
    }
  }

  async invoke<Report>(role: "poller" | "delivery", request: object): Promise<Report> {
    const name = functionName(this.#bridge, role);
    const { Payload, FunctionError } = await this.#lambda
      .send(new InvokeCommand({ FunctionName: name, Payload: JSON.stringify(request) }))
      .catch((error: unknown) => {
        if (!neverStarted(error)) throw error;
        throw new NotInvoked(`Lambda did not run ${name}: ${describeError(error)}`).causedBy(error);
      });
    const answer = JSON.parse(Payload?.transformToString() || "{}") as Report & {
      errorType?: string;
      errorMessage?: string;
    };
    if (!FunctionError) return answer;
    const text = `The function ${name} failed: ${answer.errorMessage} If the configuration or the release has changed, run "cdk deploy".`;
    // The poller reports an account's trouble, and throws an error of ours only for a request that it can't place.
    throw role === "poller" && answer.errorType === "BridgeError"
      ? new NotInvoked(text)
      : new BridgeError("storage", text);
  }
}

function neverStarted(error: unknown): boolean {
  if (error instanceof LambdaServiceException) return error.$fault === "client" || BEFORE_START.test(error.name);
  const lacksCredentials =
    error instanceof BridgeError || (error instanceof Error && error.name.endsWith("ProviderError"));
  return lacksCredentials || NO_CONNECTION.includes(codeOf(error) ?? "");
}

export async function findDeployed(config: Config): Promise<Target> {
  const functions = new DeployedFunctions(config.name);
  return {
    config,
    store: awsStore(storeAddress(config, await functions.environment()), awsClients({ credentials })),
    deployedConfig: async () => (await functions.invoke<SettingsReport>("poller", { action: "settings" })).config,
    poller: (request) => functions.invoke("poller", request),
    delivery: (request) => functions.invoke("delivery", request),
  };
}

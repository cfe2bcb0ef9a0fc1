import { BridgeError, describeError, type ErrorKind } from "../../shared/errors.ts";

/** An error as plain data, for a log line or the answer to an invocation. */
export interface Failure {
  error: string;
  errorKind: ErrorKind;
  resultCode?: number | undefined;
}

/** Everything on the registry's side throws a BridgeError, so any other error comes from the AWS SDK. */
export function toFailure(error: unknown): Failure {
  if (error instanceof BridgeError)
    return { error: error.message, errorKind: error.kind, resultCode: error.resultCode };
  return { error: `Could not read or write the account's state (${describeError(error)}).`, errorKind: "storage" };
}

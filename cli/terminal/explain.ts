import { describeError } from "../../shared/errors.ts";

const LOCAL = "For a local bridge, pass --data-dir.";

const ADVICE = {
  "no-region": () => `No AWS region is set. Set AWS_REGION or AWS_PROFILE. ${LOCAL}`,
  "no-credentials": () => `No AWS credentials were found. Set AWS_PROFILE, or log in to AWS. ${LOCAL}`,
  "bad-credentials": (cause) => `The AWS credentials don't work (${cause}). Log in again.`,
  "bad-mfa-code": (cause) => `AWS did not accept the MFA code (${cause}). Try again with the next one.`,
  throttled: (cause) => `AWS is throttling calls (${cause}). Try again in a moment.`,
  denied: (cause) => `AWS refused this (${cause}). docs/deploying.md lists the permissions that the commands need.`,
  "no-queue": () => `An endpoint in the configuration has no queue yet. Run "cdk deploy".`,
} satisfies Record<string, (cause: string) => string>;

export type AwsTrouble = keyof typeof ADVICE;

/** By the SDK's name for the error, less "Exception". Three have no name of their own, so the SDK's words must tell. */
const SIGNS: [trouble: AwsTrouble, name: string, words?: string][] = [
  ["no-region", "Error", "Region is missing"],
  ["no-credentials", "CredentialsProviderError", "Could not load credentials from any"],
  ["bad-mfa-code", "AccessDenied", "MultiFactorAuthentication"],
  ["bad-credentials", "CredentialsProviderError"],
  ["bad-credentials", "TokenProviderError"],
  ["bad-credentials", "ProviderError"],
  ["bad-credentials", "ExpiredToken"],
  ["bad-credentials", "UnrecognizedClient"],
  ["bad-credentials", "InvalidClientTokenId"],
  ["bad-credentials", "InvalidAccessKeyId"],
  ["bad-credentials", "InvalidToken"],
  ["throttled", "TooManyRequests"],
  ["denied", "AccessDenied"],
  ["no-queue", "QueueDoesNotExist"],
  ["no-queue", "AWS.SimpleQueueService.NonExistentQueue"],
];

export function awsTroubleOf(error: unknown): AwsTrouble | undefined {
  if (!(error instanceof Error)) return undefined;
  const own = error.name.replace(/Exception$/, "");
  const [trouble] = SIGNS.find(([, name, words = ""]) => name === own && error.message.includes(words)) ?? [];
  return trouble ?? awsTroubleOf(error.cause);
}

/** One line for any error. */
export function explain(error: unknown): string {
  const trouble = awsTroubleOf(error);
  return trouble ? ADVICE[trouble](describeError(error)) : describeError(error);
}

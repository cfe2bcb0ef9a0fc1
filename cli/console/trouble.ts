import { InvalidArgumentError } from "commander";
import { ZodError } from "zod";
import { BridgeError, describeError, excerpt } from "../../shared/errors.ts";
import { UnknownEvent } from "../operations/events.ts";
import { explain } from "../terminal/explain.ts";
import type { Trouble } from "./protocol.ts";

/** "ExpiredTokenException", "TokenProviderError: Token is expired", and S3's "InvalidAccessKeyId" */
const CREDENTIALS = /ProviderError|ExpiredToken|UnrecognizedClient|Invalid(ClientTokenId|AccessKeyId|Token)|MFA code/;
const MAX_LENGTH = 600;

/** An error in the commands' words, and the kind of state that the page shows for it. */
export function troubleOf(error: unknown): Trouble {
  if (error instanceof ZodError) {
    const faults = error.issues.map(({ path, message }) => `${path.join(".")}: ${message}.`);
    return { kind: "usage", text: excerpt(faults.join(" "), [], MAX_LENGTH) };
  }
  const text = excerpt(error instanceof UnknownEvent ? error.message : explain(error), [], MAX_LENGTH);
  if (error instanceof UnknownEvent) return { kind: "not-found", text };
  if (error instanceof InvalidArgumentError) return { kind: "usage", text: error.message };
  const cause = excerpt(describeError(error), [], MAX_LENGTH);
  // The page has its own advice for these.
  if (CREDENTIALS.test(cause)) return { kind: "credentials", text: cause.replace(/\.?$/, ".") };
  if (text.includes("has no history yet")) return { kind: "no-history", text };
  // The page has fields where a command has flags: "--since must be before --until."
  if (error instanceof BridgeError && error.kind === "usage")
    return { kind: "usage", text: text.replace(/(?<=^| )--(\w+)/g, "“$1”") };
  return { kind: "other", text };
}

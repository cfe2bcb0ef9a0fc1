import { InvalidArgumentError } from "commander";
import { ZodError } from "zod";
import { BridgeError, describeError, excerpt } from "../../shared/errors.ts";
import { UnknownEvent } from "../operations/events.ts";
import { NoMfaCode } from "../target/target.ts";
import { type AwsTrouble, awsTroubleOf, explain } from "../terminal/explain.ts";
import type { Trouble } from "./protocol.ts";

const MENDED_BY_LOGIN = new Set<AwsTrouble | undefined>(["no-credentials", "bad-credentials", "bad-mfa-code"]);
const MAX_LENGTH = 600;

/** An error in the commands' words, and the kind of state that the page shows for it. */
export function troubleOf(error: unknown): Trouble {
  const kind = kindOf(error);
  return { kind, text: excerpt(textOf(error, kind), [], MAX_LENGTH) };
}

function kindOf(error: unknown): Trouble["kind"] {
  if (error instanceof ZodError || error instanceof InvalidArgumentError) return "usage";
  if (error instanceof UnknownEvent) return "not-found";
  if (error instanceof NoMfaCode || MENDED_BY_LOGIN.has(awsTroubleOf(error))) return "credentials";
  if (error instanceof BridgeError && (error.kind === "usage" || error.kind === "no-history")) return error.kind;
  return "other";
}

function textOf(error: unknown, kind: Trouble["kind"]): string {
  if (error instanceof ZodError)
    return error.issues.map(({ path, message }) => `${path.join(".")}: ${message}.`).join(" ");
  if (error instanceof InvalidArgumentError) return error.message;
  // The page has its own advice for these.
  if (kind === "credentials") return describeError(error).replace(/\.?$/, ".");
  // The page has fields where a command has flags: "--since must be before --until."
  return kind === "usage" ? explain(error).replace(/(?<=^| )--(\w+)/g, "“$1”") : explain(error);
}

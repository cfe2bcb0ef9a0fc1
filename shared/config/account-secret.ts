// The Lambdas load this, and zod/mini starts faster.
import { scryptSync } from "node:crypto";
import * as z from "zod/mini";
import { proxySchema } from "../system/proxy.ts";
import { tlsFields } from "./certificate.ts";
import { matching, notFilledIn, readSecret, type SecretSource } from "./secrets.ts";

const loginText = matching(/^[ -~\u00A0-\uFFFD]*$/, "must not hold control characters");

export const accountSecretSchema = z.strictObject({
  clientId: loginText,
  password: loginText,
  /** Stored before it is sent to the registry. Until the change is finished, either password may hold. */
  newPassword: z.optional(loginText),
  /** In a deployed secret: hashes of the passwords that were replaced, by which an older secrets file is known. */
  formerPasswords: z.optional(z.array(z.string())),
  proxy: z.optional(proxySchema),
  ...tlsFields,
});

export type AccountSecret = z.output<typeof accountSecretSchema>;

/** Never from a cache: a password that has just been changed would cost a refused login. */
export async function accountSecret(source: SecretSource, name: string): Promise<AccountSecret> {
  const fresh: SecretSource = (kind) => source(kind, name, { fresh: true });
  const secret = await readSecret(fresh, "account", name, accountSecretSchema);
  if (!secret.clientId.trim() || !secret.password.trim()) throw notFilledIn("account", name);
  return secret;
}

/** Slow and short, so that it tells passwords apart and is of little use for guessing one. */
export function shortHash(secret: string, account: string): string {
  return scryptSync(secret, account, 4).toString("hex");
}

/** The account's login, from which a transfer's direction may follow. Undefined on a machine that has no secrets. */
export async function loginName(secretsFile: string, account: string): Promise<string | undefined> {
  const { secretsFromFile } = await import("../../shared/config/secrets-file.ts");
  const secret = await secretsFromFile(secretsFile)("account", account).catch(() => undefined);
  const { clientId } = (secret ?? {}) as { clientId?: unknown };
  return typeof clientId === "string" ? clientId : undefined;
}

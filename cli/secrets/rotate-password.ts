// Store the new password beside the old, have the poller send it, then keep the one that holds. In between the poller
// tries both, so the command may die at any step, and running it again finishes the change.
import type { PasswordChange, PasswordReport } from "../../functions/poller/change-password.ts";
import { type AccountSecret, shortHash } from "../../shared/config/account-secret.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { GlobalOptions } from "../options/global.ts";
import { withTarget } from "../target/open.ts";
import type { Target } from "../target/target.ts";
import { askSecret, confirm } from "../terminal/ask.ts";
import { explain } from "../terminal/explain.ts";
import { notice, printResult } from "../terminal/output.ts";
import { interruption } from "../terminal/work.ts";
import { checkPassword, makePassword } from "./new-password.ts";
import { PasswordPlaces } from "./password-places.ts";

export interface PasswordOptions extends GlobalOptions {
  account: string;
  passwordStdin?: boolean;
  yes?: boolean;
}

export function rotatePassword(options: PasswordOptions): Promise<void> {
  return withTarget(options, (target) => rotate(target, options), true);
}

async function rotate(target: Target, options: PasswordOptions): Promise<void> {
  const { account, secrets: file } = options;
  const { host } = accountNamed(target.config, account);
  const deployed = options.dataDir
    ? undefined
    : (await import("../target/deployed-secrets.ts")).deployedSecrets(target.config);
  const places = new PasswordPlaces(account, file, deployed);
  places.requireOwnPassword();
  const secret = await places.read();
  // The poller of an earlier release would refuse a secret with two passwords, and stop polling.
  await target.poller({ action: "change-password", account }).catch((error: unknown) => {
    throw new Error(`Nothing was changed: the poller is not ready to change a password. ${explain(error)}`);
  });

  const newPassword = await chooseNewPassword(secret, options);
  const isResumed = secret.newPassword !== undefined;
  notice(`Every other client that logs in to ${host} as ${secret.clientId} will need the new password.`);
  if (!options.yes) await confirm(`${isResumed ? "Finish changing" : "Change"} the EPP password of ${account}?`);
  // From here on, Ctrl-C waits for the end.
  interruption();
  const { outcome, text } = await changePassword(target, places, account, secret, newPassword);
  const explanations = {
    changed: `The password of ${account} is changed. Give other clients the new one: accounts.${account}.password in ${file}.`,
    unchanged: `The password of ${account} is unchanged. ${text}`,
    unknown: `The change is unfinished. ${text} Both passwords are stored, and the bridge uses the one that holds. Once the cause is mended, run this again to finish it.`,
  };
  printResult(options.json, { account, result: outcome, error: text }, explanations[outcome]);
  if (outcome !== "changed") process.exitCode = 1;
}

async function chooseNewPassword({ password, newPassword }: AccountSecret, options: PasswordOptions): Promise<string> {
  if (!options.passwordStdin) return newPassword ?? makePassword();
  const given = await askSecret("New password:");
  if (!newPassword) return checkPassword(given, password);
  if (given === newPassword) return newPassword;
  throw new BridgeError(
    "usage",
    "A change to another password is unfinished. Finish it first, without --password-stdin.",
  );
}

/** `before` is the secret as it was when the operator agreed. */
export async function changePassword(
  { poller }: Pick<Target, "poller">,
  places: PasswordPlaces,
  account: string,
  before: AccountSecret,
  newPassword: string,
): Promise<{ outcome: "changed" | "unchanged" | "unknown"; text?: string | undefined }> {
  const { password } = before;
  const isStill = async (pending: string | undefined): Promise<boolean> => {
    const now = await places.read();
    return now.password === password && now.newPassword === pending;
  };
  if (!(await isStill(before.newPassword)))
    throw new Error("Nothing was changed: someone else has just changed the secret.");
  await places.write({ newPassword }).catch((error: unknown) => {
    throw new Error(`Nothing was sent to the registry. ${explain(error)}`);
  });

  const change: PasswordChange = { hash: shortHash(newPassword, account), isResumed: before.newPassword !== undefined };
  try {
    const { outcome, text } = (await poller({ action: "change-password", account, change })) as PasswordReport;
    if (outcome === "changed") {
      await places.write({ password: newPassword, newPassword: undefined });
      return { outcome };
    }
    if (outcome !== "unchanged") return { outcome: "unknown", text };
    if (await isStill(newPassword)) await places.write({ newPassword: undefined });
    return { outcome, text };
  } catch (error) {
    return { outcome: "unknown", text: explain(error) };
  }
}

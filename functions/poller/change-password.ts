// The poller's part of `secrets rotate --account`. The new password comes from the secret, where the command has
// stored it, and never from the request. The command also finishes the change, so the poller writes no secret.
import { type AccountSecret, accountSecret, shortHash } from "../../shared/config/account-secret.ts";
import { checkCertificate } from "../../shared/config/certificate.ts";
import { isBusy, isRefusedLogin, RefusedNewPassword, UnansweredLogin } from "../../shared/epp/trouble.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { pause } from "../../shared/system/async.ts";
import { type HeldBack, LoginGuard } from "./login-guard.ts";
import { type Registry, toFailure } from "./registry.ts";

export interface PasswordChange {
  /** Of the new password, so that no other is sent. */
  hash: string;
  /** An earlier command may already have sent it. */
  isResumed: boolean;
}

export interface PasswordReport {
  account: string;
  /**
   * - `ready`: no change was asked for, and this poller knows how to make one.
   * - `changed`: a login with the new password was accepted.
   * - `unchanged`: the new password does not hold and never will, so it may be forgotten.
   * - `unknown`: both must be kept.
   */
  outcome: "ready" | "changed" | "unchanged" | "unknown";
  text?: string;
}

type Verdict = Omit<PasswordReport, "account">;

/** Secrets Manager may serve the version before for a moment after a write. */
const SECRET_LAG_PAUSES_MS = [250, 500, 1000, 2000];
const AUTHENTICATION_FAILED = 2200;
/** The command or the new password was not to the registry's liking (RFC 5730 §3), so it did not act on it. */
const NOT_ACCEPTABLE = [2001, 2003, 2004, 2005, 2102, 2103, 2306, 2307];
/** The refusals that a resumed change may cost on top of the poller's, since an expired password uses those up. */
const RESUMED_REFUSALS = 2;
const RESET =
  "If the address is on its allow-list, reset the password in its portal (docs/runbook.md#changing-a-registry-password).";

export async function changePassword(
  runtime: Runtime,
  registry: Registry,
  change: PasswordChange | undefined,
): Promise<PasswordReport> {
  const account = registry.name;
  if (!change) return { account, outcome: "ready" };
  try {
    const secret = await secretWith(runtime, account, change.hash);
    checkCertificate(secret, `account ${account}`);
    const readHold = async (): Promise<HeldBack | undefined> =>
      (await LoginGuard.read(runtime.store, account, registry.account, secret)).hold(RESUMED_REFUSALS);
    const hold = change.isResumed && (await readHold());
    if (hold) throw hold;
    return { account, ...(await sendAndVerify(registry, secret, change, readHold)) };
  } catch (error) {
    return { account, outcome: "unknown", text: toFailure(error).error };
  }
}

async function secretWith(
  { secrets }: Runtime,
  account: string,
  hash: string,
): Promise<AccountSecret & { newPassword: string }> {
  for (const pauseMs of [0, ...SECRET_LAG_PAUSES_MS]) {
    await pause(pauseMs);
    const { newPassword, ...secret } = await accountSecret(secrets, account);
    if (newPassword && shortHash(newPassword, account) === hash) return { ...secret, newPassword };
  }
  throw new BridgeError("usage", "The secret does not hold this new password. Is someone else changing it too?");
}

/** The reply to the change is never trusted alone: it can be lost, and some servers accept <newPW> and ignore it. */
async function sendAndVerify(
  registry: Registry,
  secret: AccountSecret & { newPassword: string },
  { isResumed }: PasswordChange,
  readHold: () => Promise<HeldBack | undefined>,
): Promise<Verdict> {
  const { password, newPassword } = secret;
  const holds = async (candidate: string): Promise<boolean> => !(await refusalOf(registry, secret, candidate));
  // A password that was never sent needs no try.
  const refusalOfNew = isResumed ? await refusalOf(registry, secret, newPassword) : AUTHENTICATION_FAILED;
  if (!refusalOfNew) return { outcome: "changed" };

  const failure = await registry.tryLogin(secret, password, newPassword).catch((error: unknown) => toError(error));
  if (!failure || failure instanceof UnansweredLogin) {
    if (await holds(newPassword)) return { outcome: "changed" };
    // The registry may still be working on it, so the new password is kept even if the old one holds now.
    const sent = failure?.message ?? "The registry accepted the change.";
    const holder = (await holds(password)) ? "The old password still holds." : "Now it refuses both passwords.";
    return { outcome: "unknown", text: `${sent} ${holder}` };
  }

  const { message: text, resultCode = 0 } = failure;
  const wasSent = isRefusedLogin(failure) || isBusy(failure);
  if (failure instanceof RefusedNewPassword) return { outcome: "unchanged", text };
  // After any other code, the new password may hold already, and the login be refused for a service.
  if (NOT_ACCEPTABLE.includes(resultCode) && refusalOfNew === AUTHENTICATION_FAILED)
    return { outcome: "unchanged", text };
  if (!isResumed && (!wasSent || resultCode === AUTHENTICATION_FAILED)) return { outcome: "unchanged", text };
  if (!wasSent && failure.kind !== "usage") return { outcome: "unknown", text };

  // Only a login without <newPW> tells about the old password.
  const isHeldBack = (await readHold()) !== undefined;
  if (!isHeldBack && (await holds(password))) return { outcome: "unchanged", text };
  if (NOT_ACCEPTABLE.includes(resultCode)) return { outcome: "unknown", text };
  // A registry may have made the change before it hit its session limit, which some report as 2501.
  if (wasSent && resultCode !== AUTHENTICATION_FAILED && (await holds(newPassword))) return { outcome: "changed" };
  const finding = isHeldBack
    ? `Logins are held back, so try the old password alone with "epp-bridge check --force --account ${registry.name}". That failing, it refuses both.`
    : "It refuses both passwords.";
  return { outcome: "unknown", text: `${text} ${finding} ${RESET}` };
}

/** The result code, or undefined if the password is accepted. Throws if the registry does not say. */
async function refusalOf(registry: Registry, secret: AccountSecret, password: string): Promise<number | undefined> {
  try {
    await registry.tryLogin(secret, password);
    return undefined;
  } catch (error) {
    if (isRefusedLogin(error)) return error.resultCode;
    throw error;
  }
}

/** Any other error is the store's, which may have come before or after the login. */
function toError(error: unknown): BridgeError {
  if (error instanceof BridgeError && error.kind !== "storage") return error;
  throw error;
}

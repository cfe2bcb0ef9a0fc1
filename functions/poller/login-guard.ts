// Registries lock an account after too many failed logins, so the bridge remembers its failures and holds back.
import { type AccountSecret, shortHash } from "../../shared/config/account-secret.ts";
import type { Account } from "../../shared/config/schema.ts";
import { isRefusedLogin, RefusedNewPassword, UnansweredLogin } from "../../shared/epp/trouble.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { LoginState } from "../../shared/store/state.ts";
import { readState, writeState } from "../../shared/store/state.ts";
import type { Store } from "../../shared/store/store.ts";

const MAX_FAILURES = 3;
const HOUR_MS = 3_600_000;
/** Unanswered logins may be no more than a restart, so their hold starts short and doubles up to an hour. */
const FIRST_UNANSWERED_HOLD_MS = 30_000;

/** No login was tried. */
export class HeldBack extends BridgeError {}

/** What is remembered of one login: a secret, at one registry. Both passwords of an unfinished change count as one. */
export class LoginGuard {
  readonly #store: Store;
  readonly #name: string;
  readonly #account: Account;
  readonly #secret: AccountSecret;
  readonly #state: LoginState;
  #knownFingerprint: string | undefined;

  static async read(store: Store, name: string, account: Account, secret: AccountSecret): Promise<LoginGuard> {
    return new LoginGuard(store, name, account, secret, await readState(store, name, "login"));
  }

  private constructor(store: Store, name: string, account: Account, secret: AccountSecret, state: LoginState) {
    this.#store = store;
    this.#name = name;
    this.#account = account;
    this.#secret = secret;
    this.#state = state;
  }

  /** Why this login must not be tried now, if it must not. */
  hold(extraRefusals = 0): HeldBack | undefined {
    const allowed = MAX_FAILURES + extraRefusals;
    const refusal = this.#ownRefusals().at(-allowed);
    if (refusal) {
      const cause = `refused these credentials ${allowed} times within the hour (code ${refusal.resultCode})`;
      return new HeldBack("login", this.#holdText(cause, Date.parse(refusal.at) + HOUR_MS), refusal.resultCode);
    }
    const { unanswered } = this.#state;
    if (!unanswered || unanswered.count < MAX_FAILURES || !this.#isOwn(unanswered.login)) return undefined;
    const holdMs = Math.min(HOUR_MS, FIRST_UNANSWERED_HOLD_MS * 2 ** (unanswered.count - MAX_FAILURES));
    const until = Date.parse(unanswered.at) + holdMs;
    if (until <= Date.now()) return undefined;
    const cause = `left the last ${unanswered.count} logins unanswered, as some do for a wrong password or an unlisted address`;
    return new HeldBack("dropped", this.#holdText(cause, until));
  }

  /** The passwords that may hold, the likelier first. */
  passwords(): string[] {
    const { password, newPassword } = this.#secret;
    if (!newPassword) return [password];
    return this.#isOwn(this.#state.newPasswordFirst) ? [newPassword, password] : [password, newPassword];
  }

  /** An accepted login ends the hold. `password` is the one that holds from now on. */
  async noteAccepted(password: string): Promise<void> {
    const hasFailures = this.#ownRefusals().length > 0 || this.#state.unanswered !== undefined;
    if (!hasFailures && password === this.passwords()[0]) return;
    await this.#update(password === this.#secret.newPassword, ({ refusals }) => ({
      refusals: refusals?.filter(({ login }) => !this.#isOwn(login)),
      unanswered: undefined,
    }));
  }

  /** The other password, if there is one, gets the next turn; but a refused change says little against the old one. */
  async noteFailed(password: string, error: unknown, wasChange: boolean): Promise<void> {
    const at = new Date().toISOString();
    const isNewNext = password !== this.#secret.newPassword;
    if (error instanceof RefusedNewPassword) return;
    if (isRefusedLogin(error)) {
      const refusal = { at, login: this.#fingerprint(), resultCode: error.resultCode };
      await this.#update(isNewNext && !wasChange, (state) => ({ refusals: [...recentRefusals(state), refusal] }));
    } else if (error instanceof UnansweredLogin) {
      await this.#update(isNewNext, ({ unanswered }) => {
        const before = unanswered && this.#isOwn(unanswered.login) ? unanswered.count : 0;
        return { unanswered: { at, login: this.#fingerprint(), count: before + 1 } };
      });
    }
  }

  /** Reads again first, since a check and a scheduled run may log in at the same time. */
  async #update(isNewFirst: boolean, change: (state: LoginState) => LoginState): Promise<void> {
    const state = await readState(this.#store, this.#name, "login");
    const newPasswordFirst = isNewFirst && this.#secret.newPassword ? this.#fingerprint() : undefined;
    await writeState(this.#store, this.#name, "login", { ...state, ...change(state), newPasswordFirst });
  }

  #holdText(cause: string, until: number): string {
    const next = `The next try is after ${new Date(until).toISOString()}; changed credentials are tried at once.`;
    const force = `Once the cause is mended at the registry, run "epp-bridge check --force --account ${this.#name}".`;
    return `Not logging in: the registry ${cause}. ${next} ${force}`;
  }

  #ownRefusals(): NonNullable<LoginState["refusals"]> {
    return recentRefusals(this.#state).filter(({ login }) => this.#isOwn(login));
  }

  #isOwn(login: string | undefined): boolean {
    return login !== undefined && login === this.#fingerprint();
  }

  /** Stored refusals carry it, so its first six parts must stay as they are. */
  #fingerprint(): string {
    const { host, port, loginServices, loginSecurity, localAddress } = this.#account;
    const { clientId, password, cert, newPassword, proxy } = this.#secret;
    // Some registries refuse an unlisted address as they do a wrong password, so another route is tried at once.
    const later = [newPassword, loginSecurity === "always", localAddress, proxy].filter(Boolean);
    this.#knownFingerprint ??= shortHash(
      JSON.stringify([clientId, password, cert, host, port, loginServices, ...later]),
      this.#name,
    );
    return this.#knownFingerprint;
  }
}

function recentRefusals({ refusals = [] }: LoginState): NonNullable<LoginState["refusals"]> {
  return refusals.filter((refusal) => Date.parse(refusal.at) > Date.now() - HOUR_MS);
}

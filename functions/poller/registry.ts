import { type AccountSecret, accountSecret } from "../../shared/config/account-secret.ts";
import { checkCertificate, lacksClientAuth } from "../../shared/config/certificate.ts";
import { accountNamed } from "../../shared/config/lookup.ts";
import type { Account } from "../../shared/config/schema.ts";
import { logIn, loginFor, type SecurityEvent } from "../../shared/epp/login.ts";
import { urisOf } from "../../shared/epp/services.ts";
import { Pacer, Session } from "../../shared/epp/session.ts";
import { addressOf } from "../../shared/epp/transport.ts";
import { isRefusedLogin } from "../../shared/epp/trouble.ts";
import { BridgeError, describeError, type ErrorKind } from "../../shared/errors.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { readState } from "../../shared/store/state.ts";
import { LoginGuard } from "./login-guard.ts";

const EXPIRY_NOTICE_MS = 30 * 86_400_000;
const LATELY_MS = 86_400_000;

/** What was learnt on the way to a session, filled in step by step so that it survives a failure. */
export interface SessionFacts {
  greeting?: Session["greeting"];
  tls?: Session["tls"];
  clientId?: string;
  clientCertificateExpiresAt?: string | undefined;
  isProxied?: boolean;
  lacksClientAuth?: boolean;
  /** Those of the last login, whether or not it was accepted. */
  loginServices?: string[];
  /** Set once a login has been accepted. */
  securityEvents?: SecurityEvent[];
  /** What to tell the operator while the secret holds two passwords. */
  unfinishedChange?: string | undefined;
}

export interface SessionOptions {
  /** A registry that does not offer this extension is refused before the login. */
  extension?: string;
  /** Log in even while failed logins are being held back. */
  force?: boolean | undefined;
}

interface Attempt extends SessionOptions {
  secret: AccountSecret;
  guard: LoginGuard;
  password: string;
  newPassword?: string | undefined;
}

/** One account's registry: the way to a logged-in session, and back out of it. */
export class Registry {
  readonly name: string;
  readonly account: Account;
  readonly pacer: Pacer;
  readonly runtime: Runtime;

  constructor(runtime: Runtime, name: string) {
    this.name = name;
    this.account = accountNamed(runtime.config, name);
    this.pacer = new Pacer(this.account.maxCommandsPerMinute);
    this.runtime = runtime;
  }

  async withSession<T>(
    facts: SessionFacts,
    work: (session: Session) => Promise<T>,
    options: SessionOptions = {},
  ): Promise<T> {
    const session = await this.#openWithAnyPassword(facts, options);
    try {
      return await work(session);
    } finally {
      await session.logOut();
    }
  }

  /** Logs in with just this password, whatever is held back, and out again. */
  async tryLogin(secret: AccountSecret, password: string, newPassword?: string): Promise<void> {
    const guard = await LoginGuard.read(this.runtime.store, this.name, this.account, secret);
    const session = await this.#open({}, { secret, guard, password, newPassword });
    await session.logOut();
  }

  /** After a refusal the secret is read again: the password may have been changed since, or be in the middle of that. */
  async #openWithAnyPassword(facts: SessionFacts, options: SessionOptions): Promise<Session> {
    const refused = new Set<string>();
    let refusal: unknown;
    for (;;) {
      const secret = await accountSecret(this.runtime.secrets, this.name);
      facts.clientId = secret.clientId;
      facts.clientCertificateExpiresAt = checkCertificate(secret, `account ${this.name}`)?.toISOString();
      facts.isProxied = secret.proxy !== undefined;
      facts.lacksClientAuth = lacksClientAuth(secret);
      const guard = await LoginGuard.read(this.runtime.store, this.name, this.account, secret);
      const password = guard.passwords().find((each) => !refused.has(each));
      const hold = options.force ? undefined : guard.hold();
      if (password === undefined || hold) throw refusal ?? hold;
      try {
        return await this.#open(facts, { ...options, secret, guard, password });
      } catch (error) {
        if (!isRefusedLogin(error)) throw error;
        refused.add(password);
        refusal = error;
      }
    }
  }

  async #open(facts: SessionFacts, { secret, guard, password, newPassword, extension }: Attempt): Promise<Session> {
    const { name, account } = this;
    const session = await Session.connect(account, secret, this.pacer, () => this.#workedLately(facts));
    facts.greeting = session.greeting;
    facts.tls = session.tls;
    try {
      const login = loginFor(session, account, { clientId: secret.clientId, password, newPassword }, extension);
      facts.loginServices = urisOf(login);
      facts.securityEvents = await logIn(session, account, login);
    } catch (error) {
      session.close();
      await guard.noteFailed(password, error, newPassword !== undefined);
      throw error;
    }
    facts.unfinishedChange = secret.newPassword && unfinishedChange(name, password === secret.newPassword);
    // Without this note the next login may cost a refusal, which is no reason to give up a good session.
    await guard.noteAccepted(newPassword ?? password).catch((error: unknown) => {
      this.runtime.log.warn("login not noted", { account: name, error: describeError(error) });
    });
    return session;
  }

  async #workedLately({ greeting }: SessionFacts): Promise<boolean> {
    if (greeting) return true;
    const state = await readState(this.runtime.store, this.name, "poll").catch(() => undefined);
    return (
      state?.address === addressOf(this.account) && Date.parse(state.lastGoodPollAt ?? "") > Date.now() - LATELY_MS
    );
  }
}

function unfinishedChange(account: string, holdsNew: boolean): string {
  const holds = `A password change is unfinished, and the ${holdsNew ? "new" : "old"} password holds.`;
  return `${holds} Finish it with "epp-bridge secrets rotate --account ${account}".`;
}

/** A sentence for each password or certificate that is about to expire. */
export function expiryWarnings({ clientCertificateExpiresAt: expiry, securityEvents = [] }: SessionFacts): string[] {
  const warnings = securityEvents
    .filter(({ type }) => type === "password" || type === "certificate")
    .map(({ text }) => text);
  if (expiry && Date.parse(expiry) < Date.now() + EXPIRY_NOTICE_MS) {
    warnings.push(
      `The client certificate ${Date.parse(expiry) < Date.now() ? "expired" : "expires"} on ${expiry.slice(0, 10)}.`,
    );
  }
  return warnings;
}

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

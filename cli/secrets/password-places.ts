// Where an account's password is kept: in the secrets file and, for a deployed bridge, in Secrets Manager.
import { type AccountSecret, accountSecret } from "../../shared/config/account-secret.ts";
import { editedSecrets, editSecretsFile, readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { DeployedSecrets } from "../target/deployed-secrets.ts";
import { formerPasswords, isFormerPassword } from "./former-passwords.ts";

interface Passwords {
  password?: string;
  newPassword: string | undefined;
}

export class PasswordPlaces {
  readonly #account: string;
  readonly #file: string;
  readonly #deployed: DeployedSecrets | undefined;

  constructor(account: string, file: string, deployed: DeployedSecrets | undefined) {
    this.#account = account;
    this.#file = file;
    this.#deployed = deployed;
  }

  /** The secret that the bridge logs in with, and the new password of a change that was begun in either place. */
  async read(): Promise<AccountSecret> {
    const { clientId, newPassword: inFile } = this.#entryInFile() ?? {};
    const secret = await accountSecret(this.#deployed?.read ?? secretsFromFile(this.#file), this.#account);
    if (clientId && clientId !== secret.clientId)
      throw new BridgeError(
        "usage",
        `${this.#file} has another clientId for ${this.#account} than the deployed secret.`,
      );
    const isOutdated = inFile !== undefined && isFormerPassword(this.#account, secret, inFile);
    return { ...secret, newPassword: secret.newPassword || (isOutdated ? undefined : inFile) || undefined };
  }

  /** Throws if the file takes its password from elsewhere. The change's last step would be too late to find that out. */
  requireOwnPassword(): void {
    for (const key of ["password", "newPassword"])
      editedSecrets(this.#file, ["accounts", this.#account, key], undefined);
  }

  /** Sets just these keys. The file comes first: a password that may hold must never be one that the operator lacks. */
  async write(passwords: Passwords): Promise<void> {
    const account = this.#account;
    const inUse = this.#deployed && (await accountSecret(this.#deployed.read, account));
    const entry = this.#entryInFile() ?? { clientId: inUse?.clientId, password: inUse?.password };
    editSecretsFile(this.#file, ["accounts", account], { ...entry, ...passwords });
    if (!inUse) return;
    const history = passwords.password && { formerPasswords: formerPasswords(account, inUse, passwords.password) };
    await this.#deployed?.write("account", account, { ...inUse, ...passwords, ...history });
  }

  #entryInFile(): AccountSecret | undefined {
    return readSecretsFile(this.#file).accounts[this.#account];
  }
}

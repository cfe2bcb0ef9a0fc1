import { type Command, Option } from "commander";
import { BridgeError } from "../../shared/errors.ts";
import { action, examples } from "../options/global.ts";
import { type PasswordOptions, rotatePassword } from "../secrets/rotate-password.ts";
import { rotateSigningSecret, type SigningOptions } from "../secrets/rotate-signing.ts";

export function define(command: Command): void {
  command
    .addOption(
      new Option("--account <name>", "change this account's password, at the registry and in the secrets").conflicts([
        "endpoint",
        "retire",
        "scheme",
        "force",
      ]),
    )
    .option("--password-stdin", "with --account: read the new password from stdin, rather than make one")
    .option("--yes", "with --account: don't ask")
    .option("--endpoint <name>", "the endpoint, if there are several; a new one gets its first signing secret")
    .option(
      "--retire",
      "keep only the newest secret, after the receiver has accepted a test event signed with it alone",
    )
    .addOption(
      new Option("--scheme <scheme>", "v1 is a shared secret, v1a a key pair (default: as the newest is)").choices([
        "v1",
        "v1a",
      ]),
    )
    .option("--force", "retire without the test event")
    .addHelpText(
      "after",
      examples(
        "secrets rotate --endpoint billing",
        "secrets rotate --endpoint billing --retire",
        "secrets rotate --account verisign",
      ),
    )
    .action(action(rotate));
}

async function rotate(options: SigningOptions & Partial<PasswordOptions>): Promise<void> {
  const { account } = options;
  if (account !== undefined) return rotatePassword({ ...options, account });
  if (options.passwordStdin) throw new BridgeError("usage", "--password-stdin needs --account.");
  return rotateSigningSecret(options);
}

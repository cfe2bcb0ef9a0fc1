import { defaultProvider } from "@aws-sdk/credential-provider-node";
import { askSecret } from "../terminal/ask.ts";
import { NoMfaCode } from "./target.ts";

const newChain = (): ReturnType<typeof defaultProvider> =>
  defaultProvider({ mfaCodeProvider: askMfaCode, ignoreCache: true });

/** The SDK's usual chain. Every client of a command shares it, so that a profile with `mfa_serial` asks once. */
export let credentials = newChain();

/** Clients that are made from now on read the profile again, as they must after the operator has logged in anew. */
export function forgetCredentials(): void {
  credentials = newChain();
}

async function askMfaCode(serial: string): Promise<string> {
  const code = (await askSecret(`MFA code for ${serial}:`))?.replace(/\s/g, "");
  if (code && /^\d{6}$/.test(code)) return code;
  throw new NoMfaCode();
}

import type { Config } from "./schema.ts";

/** `*` matches any run of characters, dots too. */
export function matchesPattern(pattern: string, text: string): boolean {
  const literals = pattern.split(/\*+/).map((part) => part.replace(/[^\w]/g, "\\$&"));
  return new RegExp(`^${literals.join(".*")}$`, "s").test(text);
}

/** An absent filter lets everything through. */
export function passes(patterns: readonly string[] | undefined, text: string): boolean {
  return patterns?.some((pattern) => matchesPattern(pattern, text)) ?? true;
}

export function endpointsWanting(config: Config, account: string, type: string): string[] {
  return Object.entries(config.endpoints)
    .filter(([, endpoint]) => passes(endpoint.accounts, account) && passes(endpoint.events, type))
    .map(([name]) => name);
}

export function uncoveredAccounts({ accounts, endpoints }: Config): string[] {
  return Object.keys(accounts).filter(
    (name) => !Object.values(endpoints).some((endpoint) => passes(endpoint.accounts, name)),
  );
}

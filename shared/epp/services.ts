// Which of the greeting's object and extension URIs a login asks for. A URI that the greeting lacks would be refused.
import { matchesPattern, selects } from "../config/pattern.ts";
import { LOGIN_SECURITY } from "./commands.ts";
import type { Greeting } from "./greeting.ts";

export type Services = Pick<Greeting, "objects" | "extensions">;

const NOMINET = "http://www.nominet.org.uk/epp/xml/";
/** Nominet's schemas for other kinds of session, which it does not allow beside those of the IETF. */
const NOMINET_APART = /\/nom-(domain|account|contact|ns|notifications|tag|reseller|dss)-[\d.]+$/;
const VERSION = /[\d.]+$/;
const CHANGE_POLL = /:changePoll-[\d.]+$/;
/** What polling needs at most registries. */
const BASIC_OBJECT = /[:/](domain|host|contact|poll)-[^:/]*$/;
const BASIC_EXTENSION = /[:/](changePoll|poll)-[\d.]+$/;

export function urisOf({ objects, extensions }: Services): string[] {
  return [...objects, ...extensions];
}

/** `needed` are asked for whatever the patterns say. */
export function chooseServices(offered: Services, patterns: readonly string[] = [], needed: string[] = []): Services {
  const selected = urisOf(offered).filter((uri) => selects(patterns, uri));
  const isListed = patterns.some((pattern) => !pattern.startsWith("!"));
  const chosen = [...(isListed ? selected : forNominet(selected)), ...needed];
  const isChosen = (uri: string): boolean => chosen.includes(uri);
  return { objects: offered.objects.filter(isChosen), extensions: offered.extensions.filter(isChosen) };
}

/** Nominet refuses two versions of one URI. Elsewhere all stay, since a payload may come in any of them. */
function forNominet(uris: string[]): string[] {
  if (!uris.some((uri) => uri.startsWith(NOMINET))) return uris;
  const hasStandardMessages = uris.some((uri) => uri.startsWith(`${NOMINET}std-notifications-`));
  const oldestFirst = uris
    .filter((uri) => !(hasStandardMessages && NOMINET_APART.test(uri)))
    .toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return [...new Map(oldestFirst.map((uri) => [uri.replace(VERSION, ""), uri])).values()];
}

export function serviceWarnings(offered: Services, patterns: readonly string[] = []): string[] {
  const uris = urisOf(offered);
  const warnings = patterns
    .filter((pattern) => !uris.some((uri) => matchesPattern(pattern.replace(/^!/, ""), uri)))
    .map((pattern) => `${JSON.stringify(pattern)} in "loginServices" matches nothing that the registry offers.`);
  const changePolls = uris.filter((uri) => CHANGE_POLL.test(uri));
  if (changePolls.length > 0 && !changePolls.some((uri) => selects(patterns, uri)))
    warnings.push(
      '"loginServices" leaves out change poll (RFC 8590), so messages may not say what changed, or not come.',
    );
  return warnings;
}

/** The services of a login that its refusal speaks of, by their URI's last part such as "secDNS-1.1", or as DNSSEC. */
export function servicesNamedIn(refusal: string, used: Services): string[] {
  const words = new Set(refusal.match(/[\w.-]*\w/g));
  const named = urisOf(used).filter((uri) => words.has(uri.split(/[:/]/).at(-1) as string));
  return named.length > 0 || !/DNSSEC/i.test(refusal) ? named : used.extensions.filter((uri) => /secDNS/i.test(uri));
}

/** A `loginServices` with less than the refused login had, if there is one: without what was named, or else the basics. */
export function servicesToTry(used: Services, named: string[], patterns: readonly string[] = []): string[] | undefined {
  if (named.length > 0 && used.objects.some((uri) => !named.includes(uri)))
    return [...patterns.filter((pattern) => !named.includes(pattern)), ...named.map((uri) => `!${uri}`)];
  const objects = used.objects.filter((uri) => BASIC_OBJECT.test(uri));
  const basics = [...objects, ...used.extensions.filter((uri) => BASIC_EXTENSION.test(uri))];
  // A list does not leave that one out.
  const { length } = urisOf(used).filter((uri) => uri !== LOGIN_SECURITY);
  return objects.length === 0 ? undefined : [basics, objects].find((fewer) => fewer.length < length);
}

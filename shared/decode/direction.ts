import type { Part } from "../event/schema.ts";

/** Who we are to the registry. */
export interface Registrar {
  /** The account's `registrarIds`. */
  registrarIds?: readonly string[];
  /** The login, which stands in for them. */
  clientId?: string;
}

/** "transferred away", "Outbound transfer", "removed from your portfolio", "DOMAIN_FOREIGN_TRANSFER_PENDING" */
const OUT =
  /\btransfer(?:red)?[ _-](?:away|out)\b|\b(?:outbound|outgoing) (?:domain )?transfer|foreign_transfer|\bto (?:another|a different|a new) registrar|\b(?:removed|transferred|moved) from (?:you|your (?:portfolio|account|management))\b|\baway from you|^another registrar (?:has )?(?:asked|requested|initiated|wants)|\bleft your (?:portfolio|account|management|sponsorship)|\byou are no longer the (?:sponsor|registrar)/i;
/** "Inbound transfer", "Transfer in completed". An "incoming transfer request" can well ask for one of our domains. */
const IN =
  /\binbound (?:domain )?transfer|\bincoming (?:domain )?transfer(?! request)|\btransfer(?:red)?[ _-]in(?=$|[.:,!]| (?:of|for|from|has|was|is|request|complet|success|approv|reject|cancel|fail))|\btransferred from another registrar|^\[Domain:RegistrarAdded\]|\b(?:added|transferred|moved) (?:in)?to (?:you|your (?:portfolio|account|management))\b|\bnow (?:under your|(?:sponsored|managed) by you\b)|\byou are now the (?:sponsor|registrar)/i;
/** CentralNic Reseller's events for the gaining side, in which both ids can be "INTERNAL". */
const GAINING = /^DOMAIN_TRANSFER_[A-Z]+$/;

/** What the registry says outright wins. After that, `reID` is the gaining registrar (RFC 5731, section 3.1.3). */
export function directionOf(
  { direction, requestedBy, actionBy }: Part<"transfer">,
  text: string,
  { registrarIds, clientId }: Registrar,
): "in" | "out" | undefined {
  if (direction) return direction;
  const said = saidIn(text.slice(0, 1000));
  if (said) return said;
  const ours = (registrarIds ?? (clientId ? [clientId] : [])).map((id) => id.toLowerCase());
  if (requestedBy && ours.includes(requestedBy.toLowerCase())) return "in";
  if (actionBy && ours.includes(actionBy.toLowerCase())) return "out";
  if (GAINING.test(text)) return "in";
  // The login's name may not be the registrar's id, so only `registrarIds` can tell that the requester is another.
  return registrarIds && requestedBy ? "out" : undefined;
}

function saidIn(text: string): "in" | "out" | undefined {
  // Names can hold any word.
  const words = text.replace(/[\w-]{1,63}\.[\w.-]*\w/g, "name");
  const [isOut, isIn] = [OUT.test(words), IN.test(words)];
  if (isOut === isIn) return undefined;
  return isOut ? "out" : "in";
}

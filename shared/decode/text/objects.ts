// Step 2: which names in a text are the objects that it is about.
import type { ObjectReference } from "../../event/schema.ts";
import { dnsName } from "../reading.ts";
import { REDACTED } from "../redaction/vocabulary.ts";
import { RUN_ON, type Token } from "./tokens.ts";
import { endsInTopLevel } from "./top-level.ts";
import { isDoubtful } from "./vocabulary/doubts.ts";
import { LEXICON } from "./vocabulary/lexicon.ts";

/** The words before a name, without punctuation: "domain name", "name server", "contact with id". */
const DOMAIN_LABEL = /(?:^| )(?:domains?(?: names?)?|domainname|fqdn)(?: object| s)?$/;
const HOST_LABEL = /(?:^| )(?:hosts?(?: names?| objects?)?|hostname|name ?servers?)(?: s)?$/;
const CONTACT_LABEL =
  /(?:^| )(?:contacts?(?: object| person)?(?: with)?(?: id| handle| code)?|contact (?:details|data|information) (?:of|for)|(?<!registrant |holder |registrar )handle)(?: s)?$/;
/** "Please contact NIC-7" and "Domain deleted: contact 555-0100" */
const CONTACT_AS_VERB =
  /(?:^| )(?:please|kindly|(?<!(?:sent|made|mail|applied|added) )to|or|and|can|may|should|must|questions|help|information) contact$/;
/** "Contact deleted: C-17", "Contact data was updated for C-17" and "Hosts removed: ns1.a.example" */
const HEADLINE =
  /^(?:the )?(?:(?:following|unused|unlinked|orphaned|expired) ){0,2}(domain|host|name ?server|contact)s? [a-z ]{3,40} (?::|(?<=^contact .*)for)$/;

/** "visit nic.example", "moved to nic.example", "requested by registrar.example", "file list.example" */
const NO_OBJECT_AFTER =
  /(?:^| )(?:visit|see|at|via|by|to|from|use|using|try|check|contact|call|under|on|registrar|reseller|user|username|login|file|report|attachment|attached|download|document|tld|zone file|namespace|team|regards|thanks)$/;
/** "hold set on a.example", "status added to a.example" */
const OBJECT_AFTER =
  /(?:^| )(?:(?:added|applied|assigned|related|relating|changes?|updates?) to|(?:removed|lifted|cleared) from|(?:set|placed|put|lock|hold|lifted|removed|cancell?ed|changed|updated|report|reported|complaint|dispute|action|detected|status|order|backorder|claim|block|freeze|pending|imposed|request|prohibition|restrictions?|transfer|found|performed|made) on)$/;
/** Beside the name: "the portal nic.example", "nic.example website" */
const SERVICE =
  /^(?:portal|website|site|homepage|page|url|link|server|endpoint|gateway|api|helpdesk|support|team|registry)$/;
/** Anywhere before it: "Maintenance of nic.example" */
const NEWS =
  /\b(?:maintenance|downtime|outage|newsletter|welcome|portal|epp (?:server|host|service)|our (?:new )?(?:web ?site|site|homepage|address|url))\b/;
const FILE =
  /\.(?:pdf|csv|tsv|xml|xsd|txt|text|zip|gz|tgz|tar|bz2|rar|xlsx?|docx?|pptx?|odt|ods|rtf|json|ya?ml|html?|php|aspx?|jsp|js|png|jpe?g|gif|log|pem|crt|csr|cer|sig|asc|dat|sql|eml|exe|tmp|bak)$/;
/** These endings are countries' too: "readme.md", "backup.sh" */
const USUAL_FILE = /^(?:readme|changelog|license|notes|backup|script|setup|install|run|main)\.(?:md|sh|py|pl|rs)$/;
/** "a.example" and "a.co.example", but not "portal.nic.example". */
const REGISTRABLE =
  /^[^.]+\.(?:(?:[a-z]{2}|com|net|org|edu|gov|gob|govt|biz|info|name|nom|ltd|plc|web|pri|asn|gen|sch|mil|geek|kiwi|school|firm|waw)\.)?[^.]+$/;
/** "AB12-DK": some registries mark their contacts' handles. */
const HANDLE = /^[A-Z]{1,8}\d{1,9}-(?:DK|FRNIC|NICAT|IRNIC|NORID|IEDR)$/i;
/** "ns1.a.example" */
const NAME_SERVER = /^(?:ns|dns)\d{0,3}[a-z]?\.[^.]+\./;

/**
 * Sets `object` on each token that names one, and gives those that the text is about: beside a domain, hosts and
 * contacts are its details. The `known` objects, those of the payloads, need no label.
 */
export function findObjects(tokens: Token[], known: ObjectReference[]): ObjectReference[] {
  const byId = new Map(known.map((object) => [object.id.toLowerCase(), object]));
  const hasContacts = tokens.some(({ word }) => /^(contacts?|handle)$/.test(word));
  const hasNoOthers = known.length === 0 && !tokens.some(({ kind, word }) => kind === "name" || word === "domain");
  let listed: Token | undefined;
  for (const [index, token] of tokens.entries()) {
    const { kind, word, raw } = token;
    if (/^(?:[,'"[\]]|and)$/.test(word)) continue;
    const previous = tokens[index - 1]?.word ?? "";
    // A list continues as it began: "domains a.example, b.example and c.example".
    const continues =
      listed?.kind === kind && (kind === "name" || (/^[,'"[]$|^and$/.test(previous) && /\d/.test(word)));
    let type: string | undefined;
    if (isQuotedHandle(tokens, index) || (hasNoOthers && HANDLE.test(raw) && !NO_OBJECT_AFTER.test(previous)))
      type = "contact";
    else if (kind === "name" || (hasContacts && (kind === "id" || kind === "number"))) {
      type = continues ? listed?.object?.type : kindOf(tokens, index);
    }
    const asKnown = kind !== "word" || /^(contact|id|handle|:)$/.test(previous) ? byId.get(word) : undefined;
    token.object = asKnown ?? (type ? { type, id: type === "contact" ? raw : dnsName(raw) } : undefined);
    listed = token;
  }
  const objects = tokens.flatMap(({ object }) => object ?? []);
  return objects.some(({ type }) => type === "domain") ? objects.filter(({ type }) => type === "domain") : objects;
}

/** At the text's beginning, any word can be a handle where quotes say so: Contact "jsmith" */
function isQuotedHandle(tokens: Token[], index: number): boolean {
  const { kind, word } = tokens[index] as Token;
  const around = [-2, -1, 1].map((offset) => tokens[index + offset]?.word).join("");
  const isSetOff = index <= 3 && kind === "word" && /^contact(?:""|''|\[\])$/.test(around);
  return isSetOff && !LEXICON.knows(word) && !isDoubtful(word);
}

function kindOf(tokens: Token[], index: number): string | undefined {
  const token = tokens[index] as Token;
  const { word, raw } = token;
  const [previous = "", next = ""] = [tokens[index - 1]?.word, tokens[index + 1]?.word];
  const near = tokens.slice(Math.max(0, index - 10), index);
  const sentence = near.slice(near.findLastIndex((each) => /^[.!?;]$/.test(each.word)) + 1);
  const before = textOf(sentence.filter(({ kind }) => kind !== "mark").slice(-5));
  const headline = HEADLINE.exec(textOf(sentence.filter((each) => each.kind === "word" || each.word === ":")))?.[1];
  if (token.kind !== "name") return isContact(token, before, headline, tokens[index + 1]) ? "contact" : undefined;
  if (DOMAIN_LABEL.test(before)) return FILE.test(word) && !word.endsWith(".zip") ? undefined : "domain";
  if (FILE.test(word) || USUAL_FILE.test(word) || RUN_ON.test(raw) || NEWS.test(before)) return undefined;
  if (HOST_LABEL.test(before) || (/host|server/.test(headline ?? "") && !REGISTRABLE.test(word))) return "host";
  if (headline === "domain" && previous === ":") return "domain";
  if (NO_OBJECT_AFTER.test(before) && !OBJECT_AFTER.test(before)) return undefined;
  if (SERVICE.test(previous) || SERVICE.test(next)) return undefined;
  if (NAME_SERVER.test(word)) return "host";
  const isDomain = isAboutRegistration(before, tokens, index) || (REGISTRABLE.test(word) && endsInTopLevel(word));
  return isDomain ? "domain" : undefined;
}

function textOf(tokens: Token[]): string {
  return tokens.map(({ word }) => word).join(" ");
}

/** Only a domain is transferred or renewed, however many labels its name has. */
function isAboutRegistration(before: string, tokens: Token[], index: number): boolean {
  const after = textOf(tokens.slice(index + 1, index + 5));
  return (
    /\b(?:transfer|renewal|registration|restore)(?: [a-z]+){0,2}$/.test(before) ||
    /^(?:has been|was) (?:transferred|renewed|registered)/.test(after)
  );
}

function isContact({ kind, raw, word }: Token, before: string, headline: string | undefined, next?: Token): boolean {
  if (raw === REDACTED) return false;
  // "Contact 2026-03-01", "contact +1.5550100", "CONTACT NOT DELETED"
  if (kind === "number" ? !/^\d{3,}$/.test(raw) : isDoubtful(word) || raw.length < 3) return false;
  // In capitals, any word looks like an id.
  if (/^[A-Z]+$/.test(raw) && next && /^[A-Z]{2,}$/.test(next.raw)) return false;
  if (CONTACT_LABEL.test(before)) return !CONTACT_AS_VERB.test(before);
  return headline === "contact" && kind === "id" && /\d/.test(raw);
}

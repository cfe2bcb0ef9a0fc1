import { named, type XmlElement } from "../../xml/element.ts";
import { REDACTED } from "../redaction/vocabulary.ts";
import { isUndefined } from "./fields.ts";

/** A namespace's last word, without its version: "domain" for "…:domain-1.0" and for "…/domain-eis-1.0.xsd". */
export function familyOf(ns: string): string {
  // Only its end is read, since millions of elements can share a long one.
  const words = ns.slice(-80).split(/[:/]/);
  const last = words.findLast((word) => /[a-z]{2}/i.test(word)) ?? "";
  // The version is tried from its first digit only, or a long number would take quadratic time.
  return last.replace(/(-eis|-ee)?([-_]?v?(?<![\d.])\d[\d.]*)?(\.xsd)?$/, "").toLowerCase();
}

/** Object mappings, and the child that identifies their objects. Several hold domain names without being domains. */
const IDENTIFIERS = new Map([
  ...["domain", "host", "future", "taste", "emailfwd", "defreg", "namewatch", "nsgroup", "keygroup"].map(
    (kind) => [kind, "name"] as const,
  ),
  ...["contact", "nsset", "keyset", "org"].map((kind) => [kind, "id"] as const),
]);

export function isDnsName(text: string): boolean {
  return text.length < 255 && /^([\p{L}\p{N}\p{M}_-]+\.)+\p{L}[\p{L}\p{N}\p{M}-]+\.?$/u.test(text);
}

/** The object that a payload such as `<trnData>` is about: by its namespace, else by what it holds. */
export function identify({ ns, children }: XmlElement): { kind: string; identifier: XmlElement } | undefined {
  const family = familyOf(ns);
  const field = IDENTIFIERS.get(family);
  const identifier = field ? named(children, field) : (named(children, "name") ?? named(children, "id"));
  if (!identifier?.text || identifier.text === REDACTED || isUndefined(identifier.text)) return undefined;
  if (field) return { kind: family, identifier };
  const has = (child: string): boolean => named(children, child) !== undefined;
  if (identifier.name === "id")
    return has("postalInfo") || /contact/.test(family) ? { kind: "contact", identifier } : undefined;
  if (!isDnsName(identifier.text)) return undefined;
  // A postal <addr> has children, not text.
  if (named(children, "addr")?.text || /host/.test(family)) return { kind: "host", identifier };
  const isDomain = /dom/.test(family) || ["trStatus", "paTRID", "exDate", "registrant", "ns"].some(has);
  return isDomain ? { kind: "domain", identifier } : undefined;
}

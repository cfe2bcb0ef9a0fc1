import { SaxesParser } from "saxes";
import { element, NONE, type XmlElement } from "./element.ts";
import { localName, MAX_ATTRIBUTES } from "./scan.ts";

export const MAX_DEPTH = 64;
const MAX_NAMESPACE_LENGTH = 512;

/** What a prefix means by convention, for frames that use one without declaring it. */
const USUAL_NAMESPACES = new Map([
  ...["epp", "domain", "host", "contact", "rgp", "launch", "changePoll", "keyrelay"].map(
    (prefix) => [prefix, `urn:ietf:params:xml:ns:${prefix}-1.0`] as const,
  ),
  ["secDNS", "urn:ietf:params:xml:ns:secDNS-1.1"],
]);

/** The frame is past a limit, so no repair will help. */
export class Refusal extends Error {}

/** Throws on anything but well-formed XML. Prefixes are resolved here, since saxes stops at an undeclared one. */
export function parseXml(text: string, warnings: string[]): XmlElement {
  const parser = new SaxesParser();
  const scope = new Map<string, string | undefined>();
  const shadowed: { depth: number; prefix: string; uri: string | undefined }[] = [];
  const open: XmlElement[] = [];
  // Children and attributes gather here and leave in arrays of the exact size: `push` would reserve 17 slots each.
  const gathered: XmlElement[] = [];
  const starts: number[] = [];
  let attributeCount = 0;
  let attributesSeen = 0;
  let pendingText = "";

  const warn = (warning: string): void => void (warnings.includes(warning) || warnings.push(warning));
  const flushText = (): void => {
    const piece = pendingText.trim();
    const parent = piece && open[open.length - 1];
    if (parent) parent.text += parent.text ? ` ${piece}` : piece;
    pendingText = "";
  };
  const addText = (piece: string): void => {
    pendingText += piece;
  };
  const guessNamespace = (prefix: string): string => {
    if (!prefix) return "";
    warn("The frame uses a namespace prefix that it does not declare.");
    return USUAL_NAMESPACES.get(prefix) ?? `undeclared:${prefix.slice(0, MAX_NAMESPACE_LENGTH)}`;
  };

  // The densest frame is millions of equal empty elements, which one object can stand for.
  const empties = new Map<string, XmlElement>();
  const shared = (empty: XmlElement): XmlElement => {
    const known = empties.get(empty.name);
    if (!known && empties.size < 10_000) empties.set(empty.name, empty);
    return known?.ns === empty.ns ? known : empty;
  };

  parser.on("doctype", () => {
    throw new Refusal("it has a DOCTYPE, which is never processed");
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("attribute", ({ name, value }) => {
    if (++attributesSeen > MAX_ATTRIBUTES) throw new Refusal(`an element has more than ${MAX_ATTRIBUTES} attributes`);
    if (name === "xmlns" || name.startsWith("xmlns:")) {
      if (value.length > MAX_NAMESPACE_LENGTH) warn(`A namespace was cut to ${MAX_NAMESPACE_LENGTH} characters.`);
      const prefix = name.slice(6);
      shadowed.push({ depth: open.length, prefix, uri: scope.get(prefix) });
      scope.set(prefix, value.trim().slice(0, MAX_NAMESPACE_LENGTH));
    } else if (!name.endsWith(":schemaLocation")) {
      gathered.push(element("", localName(name), value.trim()));
      attributeCount++;
    }
  });
  parser.on("opentag", ({ name }) => {
    if (open.length === MAX_DEPTH) throw new Refusal(`it is nested more than ${MAX_DEPTH} levels deep`);
    flushText();
    const colon = name.indexOf(":");
    const prefix = colon < 0 ? "" : name.slice(0, colon);
    const attributes = attributeCount ? gathered.splice(-attributeCount) : NONE;
    const opened = element(scope.get(prefix) ?? guessNamespace(prefix), name.slice(colon + 1), "", attributes);
    attributeCount = 0;
    attributesSeen = 0;
    open.push(opened);
    starts.push(gathered.push(opened));
  });
  parser.on("closetag", () => {
    flushText();
    const closed = open.pop() as XmlElement;
    const start = starts.pop() as number;
    if (gathered.length > start) closed.children = gathered.splice(start);
    else if (!closed.text && closed.attributes === NONE) gathered[start - 1] = shared(closed);
    for (let last = shadowed.at(-1); last?.depth === open.length; last = shadowed.at(-1)) {
      scope.set(last.prefix, last.uri);
      shadowed.pop();
    }
  });
  parser.write(text).close();
  return gathered[0] as XmlElement;
}

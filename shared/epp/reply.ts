import { attribute, child, element, squeeze, textOf, type XmlElement } from "../xml/element.ts";
import type { Frame } from "../xml/frame.ts";
import { attributesOf, scan, unescapeXml } from "../xml/scan.ts";

export interface Reply {
  frame: Frame;
  code?: number;
  /** The result's `<msg>`. */
  text?: string;
  messageId?: string;
  count?: number;
  clTRID?: string;
}

/** Elements inside which a `<result>` or `<msgQ>` belongs to another, embedded response. */
const ENCLOSING = new Set(["response", "resData", "extension", "extValue", "msgQ"]);

/** Reads direct children only: nic.at nests whole responses, with their own code and message id. */
export function readReply(frame: Frame): Reply {
  const response = frame.root ? child(frame.root, "response") : salvageResponse(frame.text);
  const result = child(response, "result");
  const queue = child(response, "msgQ");
  const text = textOf(result, "msg");
  return {
    frame,
    code: wholeNumber(attribute(result, "code")),
    text: text && squeeze(text),
    messageId: attribute(queue, "id"),
    count: wholeNumber(attribute(queue, "count")),
    clTRID: textOf(response, "trID", "clTRID"),
  };
}

function wholeNumber(text: string | undefined): number | undefined {
  return text && /^\d+$/.test(text) ? Number(text) : undefined;
}

/** The start tags of the outer `<result>` and `<msgQ>`, which are enough to ack a frame that does not parse. */
function salvageResponse(text: string): XmlElement {
  const found = new Map<string, XmlElement>();
  let depth = 0;
  let hasDtd = false;
  for (const { kind, name, raw } of scan(text)) {
    hasDtd ||= kind === "declaration";
    if (kind !== "close" && depth === 1 && (name === "result" || name === "msgQ") && !found.has(name)) {
      // What a DTD's own entity stands for is unknown, and acking a guess could remove another message.
      const known = attributesOf(raw).filter((each) => !(hasDtd && /&(?!#|(lt|gt|amp|quot|apos);)/.test(each.text)));
      const attributes = known.map((each) => element("", each.name, attributeValue(each.text)));
      if (found.set(name, element("", name, "", attributes)).size === 2) break;
    }
    if (kind !== "empty" && ENCLOSING.has(name)) depth += kind === "open" ? 1 : -1;
    if (kind === "close" && depth < 1 && name === "response") break;
  }
  return element("", "response", "", [], [...found.values()]);
}

/** As a parser would give it (XML 1.0, section 3.3.3). */
function attributeValue(raw: string): string {
  return unescapeXml(raw.replace(/\r\n|[\t\n\r]/g, " ")).trim();
}

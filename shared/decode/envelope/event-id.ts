// Receivers deduplicate by event ids, so what is hashed here is frozen.
import { createHash, type Hash } from "node:crypto";
import { readReply } from "../../epp/reply.ts";
import { NONE, squeeze, type XmlElement } from "../../xml/element.ts";
import type { Frame } from "../../xml/frame.ts";
import { scan } from "../../xml/scan.ts";
import { openEnvelope } from "./envelope.ts";
import { redactForId } from "./frozen-redaction.ts";

/** Control characters, which parsed XML cannot hold, keep the pieces apart. */
const [OPEN, VALUE, CLOSE, NAMESPACE] = ["\x01", "\x02", "\x03", "\x04"];

/** Without the frame, the id of one that the decoder failed on. */
export function eventId(account: string, messageId: string | undefined, frame?: Frame): string {
  return `evt_${hashOf(account, messageId, frame ? redactForId(frame) : "").slice(0, 32)}`;
}

/** Like the id, but it tells apart messages that differ only in a secret. Guesses can be tested on it, so never show it. */
export function fingerprintOf(frame: Frame): string {
  return hashOf("", readReply(frame).messageId, frame.root ?? frame.text);
}

function hashOf(account: string, messageId: string | undefined, content: XmlElement | string): string {
  const digest = createHash("sha256").update(JSON.stringify([account, messageId ?? ""]));
  if (typeof content === "string") addText(digest, content);
  else addMessage(digest, content);
  return digest.digest("hex");
}

function addMessage(digest: Hash, root: XmlElement): void {
  const { queue, payloads } = openEnvelope(root);
  for (const each of queue?.children ?? NONE) addElement(digest, each);
  let namespace: string | undefined;
  for (const payload of payloads) {
    if (payload.ns !== namespace) digest.update(NAMESPACE + payload.ns);
    namespace = payload.ns;
    addElement(digest, payload);
  }
}

function addElement(digest: Hash, { name, text, attributes, children }: XmlElement): void {
  const values = attributes.toSorted(byName).map((each) => VALUE + each.name + VALUE + squeeze(each.text));
  const start = OPEN + name + VALUE + squeeze(text) + values.join("");
  if (children.length) digest.update(start);
  for (const each of children) addElement(digest, each);
  digest.update(children.length ? CLOSE : start + CLOSE);
}

function byName(a: XmlElement, b: XmlElement): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}

/** For a frame without a tree: its text, less the result's text, the queue's count and the transaction ids. */
function addText(digest: Hash, text: string): void {
  let previous = "";
  let skipsText = false;
  for (const { kind, name, raw } of scan(text)) {
    if (kind === "open" || kind === "empty") {
      skipsText =
        name === "clTRID" || name === "svTRID" ? previous === "trID" : name === "msg" && previous === "result";
      const passing = skipsText || name === "trID" || name === "msgQ" || name === "result" || !raw.endsWith(">");
      if (!passing) digest.update(OPEN + squeeze(raw));
      if (!skipsText) previous = name;
    } else if (kind === "close") skipsText = false;
    // The frame may be cut off anywhere, in a tag too.
    else if (!skipsText) digest.update(squeeze(raw.replace(/<\/?$/, "").trim()));
  }
}

import type { Part } from "../../event/schema.ts";
import { child, element, NONE, squeeze, type XmlElement } from "../../xml/element.ts";
import { parseXml } from "../../xml/parse.ts";
import { MAX_DEPTH } from "../../xml/scan.ts";
import { at, line, shape, time } from "../payloads/fields.ts";
import type { Reading } from "../reading.ts";

/** Longer JSON is left in the message's text, since parsing it can take a hundred times its size. */
const MAX_JSON_LENGTH = 1_000_000;

const MESSAGE = shape<Part<"message">>({
  id: "@id",
  queuedAt: at("qDate", time),
  text: at("msg", line),
  lang: "msg/@lang",
});

/** The message, and the payloads inside `<msgQ>`. Elements, escaped XML and JSON in `<msg>` all come out as elements. */
export function readMessage(queue: XmlElement, reading: Reading): { message: Part<"message">; inner: XmlElement[] } {
  const message = MESSAGE(queue, reading) ?? {};
  const msg = child(queue, "msg");
  const inner = queue.children.filter((each) => each !== msg && (each.name !== "qDate" || each.text));
  const attributes = queue.attributes.filter(({ name }) => name !== "id" && name !== "count");
  if (attributes.length || queue.text) inner.push(element(queue.ns, queue.name, queue.text, attributes));
  reading.text = message.text ?? "";
  if (!msg) return { message, inner };
  const own: XmlElement[] = [];
  // An element with a namespace of its own is a payload; the others describe the message together.
  for (const each of msg.children.length ? msg.children : embeddedIn(msg.text)) {
    (each.ns === msg.ns || !each.ns ? own : inner).push(each);
  }
  // .br and .ir put the words in an element of their own.
  reading.text ||= squeeze(own.find(({ name }) => name === "txt" || name === "text" || name === "index")?.text ?? "");
  const others = msg.attributes.filter(({ name }) => name !== "lang");
  if (own.length || others.length) inner.push(element(msg.ns, msg.name, "", others, own));
  return { message, inner };
}

function embeddedIn(text: string): XmlElement[] {
  try {
    if (text.startsWith("<")) return parseXml(`<msg>${text.replace(/^<\?xml[^>]*>/, "")}</msg>`, []).children;
    if (text.startsWith("{") && text.length <= MAX_JSON_LENGTH) return membersOf(JSON.parse(text), 0);
  } catch {
    // It only looked like XML or JSON, and the message's text has all of it.
  }
  return NONE;
}

function membersOf(json: object, depth: number): XmlElement[] {
  if (depth === MAX_DEPTH) throw new RangeError("JSON is nested too deep");
  return Object.entries(json).flatMap(([name, values]) =>
    [values]
      .flat()
      .filter((value) => value !== null)
      .map((value) =>
        typeof value === "object"
          ? element("", name, "", NONE, membersOf(value, depth + 1))
          : element("", name, String(value).trim()),
      ),
  );
}

import { globSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { escapeText } from "../../shared/xml/scan.ts";

export const IETF = "urn:ietf:params:xml:ns:";
export const RECEIVED_AT = "2026-04-01T00:00:00.000Z";

export function decode(frame: string | Uint8Array, options = {}) {
  const bytes = typeof frame === "string" ? Buffer.from(frame) : frame;
  return decodeFrame(readFrame(bytes), { account: "main", receivedAt: new Date(RECEIVED_AT), ...options });
}

/** A poll response. `msg` and the payloads are markup. */
export function poll({ msg = "Notice", resData = "", extension = "", id = "12", qDate = "2026-03-02T09:15:04Z" } = {}) {
  return (
    `<epp xmlns="${IETF}epp-1.0"><response><result code="1301"><msg>Ack to dequeue</msg></result>` +
    `<msgQ count="3" id="${id}"><qDate>${qDate}</qDate><msg>${msg}</msg></msgQ>` +
    `<resData>${resData}</resData><extension>${extension}</extension>` +
    "<trID><clTRID>poll-1</clTRID><svTRID>srv-1</svTRID></trID></response></epp>"
  );
}

/** An element in a namespace; a name without a colon is one of the IETF's. */
export function payload(namespace: string, name: string, content: string | object, attributes = "") {
  const uri = namespace.includes(":") ? namespace : `${IETF}${namespace}-1.0`;
  return `<${name} xmlns="${uri}" ${attributes}>${tags(content)}</${name}>`;
}

export function tags(content: string | object): string {
  if (typeof content === "string") return content;
  return Object.entries(content)
    .flatMap(([name, values]) => [values].flat().map((value) => `<${name}>${tags(value)}</${name}>`))
    .join("");
}

export function framesIn(folder: string) {
  const files = globSync("**/*.xml", { cwd: folder }).sort();
  return files.map((file) => ({ name: basename(file, ".xml"), file, bytes: readFileSync(join(folder, file)) }));
}

/** Each is named `<source>.<the event type it must give>.xml`. */
export const FIXTURES = framesIn(join(import.meta.dirname, "../fixtures/frames"));
export const CORPUS = process.env.EPP_CORPUS ? framesIn(join(process.env.EPP_CORPUS, "frames")) : [];

export function fixture(name: string) {
  return readFileSync(join(import.meta.dirname, `../fixtures/frames/${name}.xml`), "utf8");
}

/** The event without what may differ between two spellings of one frame. */
export function decoded(frame: string | Uint8Array) {
  const { data, ...event } = decode(frame);
  const { xml: _xml, warnings: _warnings, ...parts } = data;
  return { ...event, data: parts };
}

/** The rows of a table among the fixtures, without its comments. */
export function rowsOf(name: string) {
  const lines = readFileSync(join(import.meta.dirname, "../fixtures", name), "utf8").split("\n");
  return lines.filter((line) => line && !line.startsWith("#")).map((line) => line.split("\t"));
}

/** The event for a message that is text alone. */
export function said(text: string, options = {}) {
  return decode(poll({ msg: escapeText(text) }), options);
}

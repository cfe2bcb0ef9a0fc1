// What an event may show of a frame. Ids are hashed from another redaction, so this one is free to improve.
import type { Frame } from "../../xml/frame.ts";
import { parseXml } from "../../xml/parse.ts";
import { Finder } from "./finder.ts";

/** The tree is read from the redacted text, so no part of an event can hold what its `xml` lacks. */
export function redactFrame(frame: Frame, revealAuthInfo: boolean): Pick<Frame, "text" | "root"> {
  // Where a frame is broken, nobody can tell a transfer code from a password.
  const text = new Finder(revealAuthInfo && frame.root !== undefined).redact(frame.text, "markup");
  return text === frame.text ? frame : { text, root: frame.root && parseXml(text, [], frame.root) };
}

/** Words, JSON or markup, without any secret that it shows to be one. */
export function redactText(text: string): string {
  return new Finder(false).redact(text, "value");
}

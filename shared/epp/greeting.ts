import { BridgeError, excerpt } from "../errors.ts";
import { child, children, textOf, type XmlElement } from "../xml/element.ts";
import type { Frame } from "../xml/frame.ts";
import { ALLOW_LIST, loginAdvice } from "./advice.ts";
import { readReply } from "./reply.ts";
import { NoAnswer } from "./trouble.ts";

/** RFC 5730 §2.4. */
export interface Greeting {
  namespace: string;
  server: string;
  languages: string[];
  objects: string[];
  extensions: string[];
}

export function readGreeting(frame: Frame): Greeting {
  const greeting = child(frame.root, "greeting");
  if (!frame.root || !greeting) {
    const { code, text = "" } = readReply(frame);
    if (!code) throw new NoAnswer("notEpp", "the server's first frame is no EPP");
    const advice = code >= 2400 && code !== 2501 ? loginAdvice(code) : ALLOW_LIST;
    const sent = `The server sent ${code} "${excerpt(text)}" in place of an EPP greeting.`;
    throw new BridgeError("connection", `${sent} ${advice}`, code);
  }
  const menu = child(greeting, "svcMenu");
  return {
    namespace: frame.root.ns,
    server: excerpt(textOf(greeting, "svID") ?? ""),
    languages: distinctTexts(menu, "lang"),
    objects: distinctTexts(menu, "objURI"),
    extensions: distinctTexts(child(menu, "svcExtension"), "extURI"),
  };
}

function distinctTexts(parent: XmlElement | undefined, name: string): string[] {
  return [...new Set(children(parent, name).flatMap((element) => textOf(element) ?? []))];
}

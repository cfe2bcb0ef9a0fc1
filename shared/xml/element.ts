/** An element, without prefixes. An attribute has the same form, so that one reader serves both. */
export interface XmlElement {
  /** The namespace URI, or "". */
  ns: string;
  /** The local name. */
  name: string;
  /** The element's own text, trimmed. Pieces on either side of a child are joined by a space. */
  text: string;
  attributes: XmlElement[];
  children: XmlElement[];
}

/** Shared by all leaves, which keeps a frame of millions of elements small. Never push to it. */
export const NONE: XmlElement[] = [];

export function element(ns: string, name: string, text = "", attributes = NONE, children = NONE): XmlElement {
  return { ns, name, text, attributes, children };
}

export function child(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  let found = parent;
  for (const name of path) found = found && named(found.children, name);
  return found;
}

export function children(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((each) => each.name === name) ?? [];
}

export function textOf(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return child(parent, ...path)?.text || undefined;
}

export function attribute(owner: XmlElement | undefined, name: string): string | undefined {
  return (owner && named(owner.attributes, name)?.text) || undefined;
}

export function named(nodes: XmlElement[], name: string): XmlElement | undefined {
  return nodes.find((node) => node.name === name);
}

/** Text with each run of XML white space as one space. */
export function squeeze(text: string): string {
  return /[\t\n\r]| {2}/.test(text) ? text.split(/[ \t\n\r]+/).join(" ") : text;
}

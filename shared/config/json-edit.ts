// Changes one value in JSON with comments. jsonc-parser's own `modify` drops the comments beside a member that it
// removes, and moves those beside one that it adds.
import { isDeepStrictEqual } from "node:util";
import { findNodeAtLocation, getNodeValue, type JSONPath, type Node, parseTree } from "jsonc-parser";

// Comments and white space, such as " // since May\n  ".
const GAP = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
// The same up to the end of the line, such as " // since May".
const GAP_IN_LINE = /(?:[ \t]|\/\/.*|\/\*[\s\S]*?\*\/)*/y;

/** Gives `text` with `value` at `path`, or without that member if `value` is undefined. All else stays as it is. */
export function editJson(text: string, path: JSONPath, value: unknown): string {
  const node = nodeAt(text, path);
  if (value === undefined) return node ? remove(text, node) : text;
  if (!node) return insert(text, path, value);
  if (node.type === "array" && Array.isArray(value)) return editList(text, path, value);
  if (node.type === "object" && value?.constructor === Object) {
    const members: Record<string, unknown> = { ...value };
    const keys = new Set([...Object.keys(getNodeValue(node)), ...Object.keys(members)]);
    return [...keys].reduce((edited, key) => editJson(edited, [...path, key], members[key]), text);
  }
  return splice(text, node.offset, endOf(node), JSON.stringify(value));
}

/** Gives `text` with these lines, which may hold comments, as the value at `path`. */
export function setJsonLines(text: string, path: JSONPath, lines: string[]): string {
  const edited = editJson(text, path, null);
  const node = nodeAt(edited, path) as Node;
  const lineBreak = `${text.includes("\r\n") ? "\r\n" : "\n"}${indentAt(edited, node.offset)}`;
  return splice(edited, node.offset, endOf(node), lines.join(lineBreak));
}

/** Members that stay keep their place, and so their comments. */
function editList(text: string, path: JSONPath, members: unknown[]): string {
  let edited = text;
  for (let index = 0; ; ) {
    const node = nodeAt(edited, [...path, index]);
    if (!node && index === members.length) return edited;
    const present = node && structuredClone(getNodeValue(node));
    const wantedAt = members.findIndex((member, at) => at >= index && isDeepStrictEqual(member, present));
    if (node && wantedAt === -1) {
      edited = remove(edited, node);
      continue;
    }
    if (wantedAt !== index) edited = insert(edited, [...path, index], members[index]);
    index++;
  }
}

function insert(text: string, path: JSONPath, value: unknown): string {
  const key = path.at(-1) as string | number;
  const parent = nodeAt(text, path.slice(0, -1));
  if (!parent) return insert(text, path.slice(0, -1), typeof key === "number" ? [value] : { [key]: value });
  const siblings = parent.children ?? [];
  const index = typeof key === "number" ? key : siblings.length;
  const member = (typeof key === "number" ? "" : `${JSON.stringify(key)}: `) + JSON.stringify(value);
  const previous = siblings[index - 1];
  const comma = previous && commaAfter(text, previous);
  const ending = comma !== undefined || index < siblings.length ? "," : "";

  const afterPrevious = previous ? endOf(previous) : parent.offset + 1;
  const start = comma === undefined ? afterPrevious : comma + 1;
  const lineEnd = skip(GAP_IN_LINE, text, start);
  const [lineBreak] = /^\r?\n/.exec(text.slice(lineEnd)) ?? [];
  const sibling = previous ?? siblings[0];
  const indent = sibling ? indentAt(text, sibling.offset) : `${indentAt(text, parent.offset)}  `;
  const inLine = previous ? ` ${member}${ending}` : `${member}${ending && ", "}`;
  const edited = lineBreak
    ? splice(text, lineEnd, lineEnd, `${lineBreak}${indent}${member}${ending}`)
    : splice(text, start, start, inLine);
  return previous && comma === undefined ? splice(edited, start, start, ",") : edited;
}

function remove(text: string, node: Node): string {
  const member = node.parent?.type === "property" ? node.parent : node;
  const siblings = member.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(member) - 1];
  const comma = commaAfter(text, member);
  const rest = comma === undefined ? text : splice(text, comma, comma + 1, "");

  const edited = closeUp(rest.slice(0, member.offset), rest.slice(endOf(member)));
  const lastComma = comma === undefined && previous ? commaAfter(text, previous) : undefined;
  return lastComma === undefined ? edited : splice(edited, lastComma, lastComma + 1, "");
}

/** Joins the text around a removed member, without the line or the space that it leaves empty. */
function closeUp(before: string, after: string): string {
  const trimmed = before.replace(/[ \t]+$/, "");
  if (trimmed.endsWith(",")) return trimmed + after;
  if (trimmed.endsWith("\n") && /^[ \t]*\r?\n/.test(after)) return trimmed + after.slice(after.indexOf("\n") + 1);
  return before + after.replace(/^[ \t]+/, "");
}

function nodeAt(text: string, path: JSONPath): Node | undefined {
  return findNodeAtLocation(parseTree(text, [], { allowTrailingComma: true }) as Node, path);
}

function commaAfter(text: string, member: Node): number | undefined {
  const next = skip(GAP, text, endOf(member));
  return text[next] === "," ? next : undefined;
}

function skip(gap: RegExp, text: string, offset: number): number {
  gap.lastIndex = offset;
  gap.test(text);
  return gap.lastIndex;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1))?.[0] ?? "";
}

function endOf(node: Node): number {
  return node.offset + node.length;
}

function splice(text: string, start: number, end: number, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

// The paths into an event's `data`, read from the event's JSON Schema, for `match` and `trigger --set`.
import { readFileSync } from "node:fs";
import { packagePath } from "../system/files.ts";
import { nearest } from "./parse.ts";
import { comparable } from "./pattern.ts";

export interface DataField {
  /** `unknown` is whatever a registry put into `extra`. */
  kind: "string" | "number" | "boolean" | "object" | "unknown";
  isList: boolean;
  /** All that it can hold, where that is a closed set. */
  values?: string[];
}

/** As much of JSON Schema as the event's definition uses. */
interface Node {
  $ref?: string;
  $defs?: Record<string, Node>;
  type?: string;
  properties?: Record<string, Node>;
  additionalProperties?: Node;
  items?: Node;
  anyOf?: Node[];
  allOf?: Node[];
  oneOf?: Node[];
  enum?: unknown[];
  const?: unknown;
}

let known: Map<string, DataField> | undefined;

function knownFields(): Map<string, DataField> {
  known ??= fieldsOf(JSON.parse(readFileSync(packagePath("docs/event.schema.json"), "utf8")) as Node);
  return known;
}

/** Undefined for a path that no event has. */
export function dataField(path: string): DataField | undefined {
  const fields = knownFields();
  const isInExtra = [...path.matchAll(/\.(?=.)/g)].some(
    ({ index }) => fields.get(path.slice(0, index))?.kind === "unknown",
  );
  return isInExtra ? { kind: "unknown", isList: false } : fields.get(path);
}

export function unknownPathFault(path: string): string {
  const typed = path.replace(/^data\./, "");
  const paths = [...knownFields().keys()];
  // "case.type" is more likely the end of "change.case.type" than a slip of the finger.
  const endings = paths.filter((each) => `.${each}`.endsWith(`.${typed}`));
  const meant = endings.toSorted((a, b) => a.length - b.length)[0] ?? nearest(typed, paths);
  const fault = `no event has ${JSON.stringify(path)} in its data`;
  return meant ? `${fault}; did you mean "${meant}"?` : fault;
}

function fieldsOf(event: Node): Map<string, DataField> {
  const fields = new Map<string, DataField>();

  function formsOf(node: Node): Node[] {
    if (node.$ref) return formsOf(event.$defs?.[node.$ref.replace("#/$defs/", "")] ?? {});
    const alternatives = node.anyOf ?? node.oneOf ?? node.allOf;
    return alternatives?.flatMap(formsOf) ?? [node];
  }

  function addMembers(node: Node, prefix: string): void {
    for (const [key, member] of Object.entries(node.properties ?? {})) {
      add(key === "diff" ? diffOf(node) : member, prefix + key, false);
    }
  }

  function add(node: Node, path: string, isList: boolean): void {
    for (const form of formsOf(node)) {
      if (form.items) add(form.items, path, true);
      else if (!fields.has(path)) fields.set(path, describe(form, isList));
      addMembers(form, `${path}.`);
    }
  }

  /** The definition leaves the keys of `diff` open, but they are the fields of `previous`. */
  function diffOf(data: Node): Node {
    const compared = formsOf(data.properties?.previous ?? {}).flatMap((form) => Object.entries(form.properties ?? {}));
    const entries = compared.map(([key, field]) => {
      const properties = field.items ? { added: field, removed: field } : { from: field, to: field };
      return [key, { type: "object", properties }];
    });
    return { type: "object", properties: Object.fromEntries(entries) };
  }

  const dataForms = formsOf(event).flatMap((form) => formsOf(form.properties?.data ?? {}));
  for (const data of new Set(dataForms)) addMembers(data, "");
  return fields;
}

function describe(node: Node, isList: boolean): DataField {
  if (node.type === "boolean") {
    return { kind: "boolean", isList, values: node.const === true ? ["true"] : ["true", "false"] };
  }
  if (node.type === "string") return { kind: "string", isList, values: node.enum?.map(comparable) };
  if (node.type === "number" || node.type === "integer") return { kind: "number", isList };
  return { kind: node.properties ? "object" : "unknown", isList };
}

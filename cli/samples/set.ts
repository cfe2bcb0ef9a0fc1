// `--set PATH=VALUE`: changes to a sample that leave it an event which the schema allows.
import { type DataField, dataField, unknownPathFault } from "../../shared/config/data-paths.ts";
import { parseWith } from "../../shared/config/parse.ts";
import { BridgeError } from "../../shared/errors.ts";
import { type EppEvent, eventSchema } from "../../shared/event/schema.ts";
import { withSampleAnswer } from "./sample.ts";

export interface Setting {
  /** From the event's top. */
  keys: string[];
  value: unknown;
}

type Container = Record<string, unknown>;

/** Paths are those of `match`. They may also start with `data.`, and pick a list's member: `objects.0.id`. */
export function parseSetting(text: string): Setting {
  const fault = (cause: string): BridgeError => new BridgeError("usage", `--set: ${cause}`);
  const [, given, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (given === undefined) throw fault(`${JSON.stringify(text)} is not PATH=VALUE.`);
  if (given === "timestamp") return { keys: [given], value };
  const path = given.replace(/^data\./, "");
  const keys = path.split(".");
  if (path === "test") throw fault("a sample always has data.test.");
  // The namespaces in `extra` hold dots, so a path into it could be read in several ways.
  if (keys.slice(0, -1).includes("extra")) throw fault("give extra whole, as JSON.");
  const field = dataField(withoutIndexes(keys));
  if (!field) throw fault(unknownPathFault(path));
  return { keys: ["data", ...keys], value: valueFor(field, value, field.isList && !isIndex(keys.at(-1))) };
}

/** A text stays one where the field is a text, as in `balance.available=12.50`. All else is JSON. */
function valueFor({ kind }: DataField, text: string, isList: boolean): unknown {
  const isText = kind === "string" && !(isList && text.startsWith("["));
  const value = isText ? text : jsonOrText(text);
  return isList && !Array.isArray(value) ? [value] : value;
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function withSettings(sample: EppEvent, settings: Setting[]): EppEvent {
  const ofCurrent = settings.filter(({ keys }) => keys[1] === "current");
  const code = ofCurrent.findLast(({ keys }) => keys[2] === "resultCode")?.value;
  const event = structuredClone(ofCurrent.length ? withSampleAnswer(sample, Number(code) || 1000) : sample);
  for (const { keys, value } of settings) put(event, keys, structuredClone(value));
  // A part that the sample lacked may need more than was set, as `change.case` needs an `id`.
  for (const issue of eventSchema.safeParse(event, { reportInput: true }).error?.issues ?? []) {
    const isMissingText = issue.code === "invalid_type" && issue.expected === "string" && issue.input === undefined;
    if (isMissingText) put(event, issue.path.map(String), "sample");
  }
  parseWith(eventSchema, event, `--set leaves no valid ${event.type}`);
  return event;
}

function put(event: object, keys: string[], value: unknown): void {
  let container = event as Container;
  for (const [depth, key] of keys.slice(0, -1).entries()) {
    const isList = !isIndex(key) && dataField(withoutIndexes(keys.slice(1, depth + 1)))?.isList;
    container = inner(container, key, isList ? [] : {});
    if (isList && !isIndex(keys[depth + 1])) container = inner(container, "0", {});
  }
  assign(container, keys.at(-1) ?? "", value);
}

function inner(container: Container, key: string, empty: object): Container {
  if (typeof container[key] !== "object" || container[key] === null) assign(container, key, empty);
  return container[key] as Container;
}

function assign(container: Container, key: string, value: unknown): void {
  const fits = Array.isArray(container) ? isIndex(key) && Number(key) <= container.length : !isIndex(key);
  if (!fits) throw new BridgeError("usage", `--set: the sample has no list with a place ${key}. Places count from 0.`);
  container[key] = value;
}

function isIndex(key: string | undefined): boolean {
  return /^\d+$/.test(key ?? "");
}

function withoutIndexes(keys: string[]): string {
  return keys.filter((key) => !isIndex(key)).join(".");
}

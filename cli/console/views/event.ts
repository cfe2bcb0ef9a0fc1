import type { EppEvent, EventData } from "../../../shared/event/schema.ts";
import type { Step } from "../../../shared/history/history.ts";
import { showEvent } from "../../operations/events.ts";
import type { Bridge } from "../../target/target.ts";
import type { Change, Content, Cut, EventView, Value } from "../protocol.ts";
import { boundedRow } from "./events.ts";
import { maskAnswer, maskEvent } from "./mask.ts";

const MAX_SOURCE = 100_000;
const MAX_VALUE = 1000;
const MAX_LIST = 50;
const MAX_STEPS = 200;

const STAGES = { required: "Required", passed: "Passed", failed: "Failed" };
const REFUSALS: Record<number, string> = { 2201: "Not ours to see (2201)", 2303: "No such object (2303)" };

export async function eventView(bridge: Bridge, id: string): Promise<EventView> {
  const details = await showEvent(bridge, id);
  const masked = details.event && (await maskEvent(bridge, details.event));
  const codes = masked?.codes ?? [];
  const all: Step[] = [
    ...details.actions.map(({ action, ...step }) => ({ ...step, kind: action })),
    ...details.attempts.map((attempt) => ({ ...attempt, kind: "attempt" as const })),
  ];
  const newestFirst = all.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)).reverse();
  const steps = [...Map.groupBy(newestFirst, (step) => step.endpoint).values()]
    .flatMap((own) => own.slice(0, MAX_STEPS))
    .map((step) => ({ ...step, response: step.response && maskAnswer(step.response, codes) }));
  return { ...boundedRow(details, MAX_LIST), steps, content: masked && contentOf(masked.event, codes.length > 0) };
}

function contentOf(event: EppEvent, isMasked: boolean): Content {
  const { message, warnings = [], xml } = event.data;
  const facts = factsOf(event).flatMap<[string, string]>(([label, value]) => (value ? [[label, short(value)]] : []));
  return {
    message: message.text && short(message.text),
    facts,
    warnings: warnings.slice(0, MAX_LIST).map(short),
    changes: changesOf(event.data),
    json: cut(JSON.stringify(event, null, 2)),
    xml: cut(xml),
    isMasked,
  };
}

/** What a customer may ask about. The JSON has the rest. */
function factsOf({ type, data }: EppEvent): [string, string | undefined][] {
  const { transfer, change, balance, domain, maintenance } = data;
  // Events that an earlier release stored have no `deadline`.
  const deadline = data.deadline ?? (type.endsWith(".transfer.requested") ? transfer?.actionAt : undefined);
  const origins = { text: "The message's wording", rule: "A rule of the account" };
  return [
    ["Direction", transfer?.direction && { in: "To us", out: "Away from us" }[transfer.direction]],
    ["Requested by", transfer?.requestedBy],
    ["Deadline", deadline],
    ["Decided", transfer?.actionAt === deadline ? undefined : transfer?.actionAt],
    ["Transfer case", transfer?.caseId],
    ["Verification", data.verification && STAGES[data.verification.stage]],
    ["Changed by", change?.who],
    ["Reason", change?.reason?.text],
    ["Case", change?.case && `${change.case.type?.toUpperCase() ?? ""} ${change.case.id}`.trim()],
    ["Expires", data.expiresAt ?? domain?.expiresAt],
    ["Balance", balance?.available],
    ["Starts", maintenance?.startsAt],
    ["Ends", maintenance?.endsAt],
    ...currentFacts(data),
    ["Type from", data.typeFrom && origins[data.typeFrom]],
    ["Message id", data.message.id],
    ["Sample", data.test && "No registry sent it"],
  ];
}

function currentFacts({ current }: EventData): [string, string | undefined][] {
  if (!current) return [];
  const object = current.domain ?? current.host ?? current.contact;
  return [
    ["Looked up", current.at],
    ["Look-up's answer", object ? undefined : (REFUSALS[current.resultCode] ?? `Refused (${current.resultCode})`)],
    ["Statuses then", object?.statuses?.join(", ")],
    ["Registrar then", object?.sponsor],
    ["Expiry then", current.domain?.expiresAt],
    ["Name servers then", current.domain?.nameservers?.join(", ")],
  ];
}

/** A list shows the members that stayed too, where the event has the object as it was. */
function changesOf({ diff = {}, previous }: EventData): Change[] {
  const fields = Object.entries(diff).slice(0, MAX_LIST);
  return fields.map(([field, { added, removed, from, to }]) => {
    const earlier = (previous as Record<string, unknown> | undefined)?.[field];
    const gone = new Set(removed?.map(textOf));
    const stayed = Array.isArray(earlier) ? earlier.filter((member) => !gone.has(textOf(member))) : [];
    return { field, before: valuesOf(removed ?? [from], stayed), after: valuesOf(added ?? [to], stayed) };
  });
}

function valuesOf(changed: unknown[], stayed: unknown[]): Value[] {
  const all = [...changed, ...stayed].filter((value) => value !== undefined);
  const values = all
    .slice(0, MAX_LIST)
    .map((value, index) => ({ text: short(textOf(value)), isChanged: index < changed.length }));
  return all.length > MAX_LIST ? [...values, { text: `and ${all.length - MAX_LIST} more`, isChanged: false }] : values;
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function short(text: string): string {
  return text.length > MAX_VALUE ? `${text.slice(0, MAX_VALUE)}…` : text;
}

function cut(text: string): Cut {
  return { text: text.slice(0, MAX_SOURCE), length: text.length };
}

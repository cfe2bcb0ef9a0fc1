// The messages of the month's registries, as XML with the time at which each is queued.
import { hash } from "node:crypto";
import { elements, IETF, namespaceOf, payload, serial, transactionIds } from "../../samples/frame.ts";

export const REGISTRAR = "harbour-names";
export const DAY = 86_400_000;

export interface Message {
  at: number;
  text: string;
  /** The XML that follows `msgQ`. */
  payload: string;
}

interface DomainState {
  statuses?: string[];
  hosts?: string;
  /** Days from the message. */
  expiresIn?: number;
}

export interface Operation {
  operation: string;
  who: string;
  reason: string;
  dispute?: "urs" | "udrp";
  before?: DomainState;
  after: DomainState;
}

const numberOf = (name: string): number => Number.parseInt(hash("sha256", name).slice(0, 6), 16);
const iso = (time: number): string => new Date(time).toISOString();
const midnight = (time: number): string => iso(time - (time % DAY));

export function words(at: number, text: string): Message {
  return { at, text, payload: "" };
}

function withData(at: number, text: string, ...data: Parameters<typeof payload>): Message {
  return { at, text, payload: elements({ resData: payload(...data) }) };
}

/** A request and, `days` later, its outcome. */
export function transfer(
  at: number,
  name: string,
  [reID, acID]: [string, string],
  days: number,
  end: string,
): Message[] {
  const step = (time: number, text: string, trStatus: string, due: number): Message => {
    const details = elements({ name, trStatus, reID, reDate: iso(at), acID, acDate: iso(due) });
    return withData(time, text, "trnData", namespaceOf("domain"), details);
  };
  const endedAt = Math.round(at + days * DAY);
  const outcome = end.replace(/^client|^server/, "").toLowerCase();
  return [
    step(at, "Transfer requested.", "pending", at + 5 * DAY),
    step(endedAt, `Transfer ${outcome}.`, end, endedAt),
  ];
}

/** A change poll message (RFC 8590), after its "before" if it has one. */
export function change(
  at: number,
  name: string,
  { operation, who, reason, dispute, before, after }: Operation,
): Message[] {
  const caseId = dispute ? `<caseId type="${dispute}">FA${numberOf(`case of ${name}`)}</caseId>` : "";
  const details = elements({ operation, date: iso(at), svTRID: `SV-${serial()}`, who }) + caseId + elements({ reason });
  const half = (time: number, state: string, domain: DomainState): Message => ({
    at: time,
    text: `Registry initiated ${operation} of domain.`,
    payload: elements({
      resData: infData(at, name, domain),
      extension: `<changeData xmlns="${IETF}changePoll-1.0" state="${state}">${details}</changeData>`,
    }),
  });
  return [...(before ? [half(at, "before", before)] : []), half(at + 40, "after", after)];
}

function infData(
  at: number,
  name: string,
  { statuses = ["ok"], hosts = "hosting", expiresIn = 200 }: DomainState,
): string {
  return payload(
    "infData",
    namespaceOf("domain"),
    elements({ name, roid: `D${numberOf(name)}-EXAMPLE` }),
    ...statuses.map((status) => `<status s="${status}"/>`),
    elements({ ns: ["ns1", "ns2"].map((host) => elements({ hostObj: `${host}.${hosts}.example` })).join("") }),
    elements({ clID: REGISTRAR, exDate: midnight(at + expiresIn * DAY) }),
  );
}

export function pendingCreate(at: number, name: string, isApproved: boolean): Message {
  const verdict = `<name paResult="${Number(isApproved)}">${name}</name>`;
  const details = elements({ paTRID: transactionIds(), paDate: iso(at) });
  const text = `Pending create ${isApproved ? "completed" : "rejected"}.`;
  return withData(at, text, "panData", namespaceOf("domain"), verdict, details);
}

/** As FRED, the software of .cz, reports it. */
export function expiring(at: number, name: string): Message {
  const details = elements({ name, exDate: iso(at + 30 * DAY).slice(0, 10) });
  return withData(at, "Domain will expire.", "impendingExpData", "http://www.nic.cz/xml/epp/domain-1.4", details);
}

export function lowBalance(at: number, availableCredit: string): Message {
  const limits = `${elements({ registrarName: REGISTRAR, creditLimit: "25000.00" })}<creditThreshold type="FIXED">2500.00</creditThreshold>`;
  const namespace = "http://www.verisign.com/epp/lowbalance-poll-1.0";
  return withData(at, "Low Account Balance", "pollData", namespace, limits, elements({ availableCredit }));
}

export function maintenance(at: number): Message {
  const start = Date.parse(midnight(at + 10 * DAY));
  const item = elements({ id: `M-${serial()}`, pollType: "create", start: iso(start), end: iso(start + DAY / 8) });
  return withData(at, "Maintenance is planned.", "infData", `${IETF}epp:maintenance-1.0`, elements({ item }));
}

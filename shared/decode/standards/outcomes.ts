import type { Part } from "../../event/schema.ts";
import type { XmlElement } from "../../xml/element.ts";
import { at, either, type Field, flag, id, select, shape, text, time, transactionId } from "../payloads/fields.ts";
import { identify } from "../payloads/namespace.ts";
import { hasPart, type Reading, subjectOf } from "../reading.ts";

type Outcome = Part<"pendingAction">;

/** RFC 5731, section 3.1.3. */
export const transferData: Field<Part<"transfer">> = shape(
  {
    status: "trStatus",
    requestedBy: at("reID", id),
    requestedAt: at("reDate", time),
    actionBy: at("acID", id),
    actionAt: at("acDate", time),
    expiresAt: at("exDate", time),
  },
  "status",
);

/** The six values of RFC 5730's `trStatusType`, and registries' own spellings of them. */
const STEP =
  /^(?:(?:client|server|registry|auto|transfer)[ _-]?){0,2}(pending(?:[ _-]?(?:transfer|approval))?|approved|rejected|cancell?ed)$/;

function stepOf(status: string): string | undefined {
  const step = STEP.exec(status.toLowerCase())?.[1];
  return step?.startsWith("pending") ? "requested" : step?.replace("canceled", "cancelled");
}

export function readTransfer(payload: XmlElement, reading: Reading): void {
  const transfer = transferData(payload, reading);
  if (!transfer) return;
  reading.parts.transfer = transfer;
  const step = stepOf(transfer.status);
  const kind = takeIdentifier(payload, reading);
  const happenedAt = step === "requested" ? transfer.requestedAt : transfer.actionAt;
  reading.propose("transfer", kind && `${subjectOf(kind)}.transfer.${step}`, happenedAt, payload);
}

function takeIdentifier(payload: XmlElement, reading: Reading): string | undefined {
  const object = identify(payload);
  if (object) reading.taken.add(object.identifier);
  return object?.kind;
}

/** The reversal draft's example says `paTRID`, `paResult` and `paDate`; its schema says `re…`. */
function outcome(prefix: string): Field<Outcome> {
  return shape<Outcome>(
    {
      approved: (node, reading) => {
        const [result] = select(node, `*/@${prefix}Result`);
        return result && flag(result, reading);
      },
      clTRID: at(`${prefix}TRID/clTRID`, transactionId),
      svTRID: at(`${prefix}TRID/svTRID`, transactionId),
      date: at(`${prefix}Date`, time),
    },
    "approved",
  );
}

const OUTCOME = either(outcome("pa"), outcome("re"));

function verdict({ approved }: Outcome): string {
  return approved ? "approved" : "rejected";
}

/** RFC 5731, section 3.3. */
export function readPendingAction(payload: XmlElement, reading: Reading): void {
  const action = OUTCOME(payload, reading);
  if (!action) return;
  reading.outcome = payload;
  proposePendingAction(action, takeIdentifier(payload, reading), payload, reading);
}

function proposePendingAction(action: Outcome, kind: string | undefined, payload: XmlElement, reading: Reading): void {
  reading.parts.pendingAction = action;
  const type = `${hasPart(kind) ? kind : "command"}.pending_action.${verdict(action)}`;
  reading.propose("pendingAction", type, action.date, payload);
}

export function readReversal(payload: XmlElement, reading: Reading): void {
  const reversal = OUTCOME(payload, reading);
  if (!reversal) return;
  reading.parts.reversal = reversal;
  reading.propose("reversal", `command.reversal.${verdict(reversal)}`, reversal.date, payload);
}

/** The 2002 proposal's element names are lost, so its shape decides: one boolean attribute, one child with the svTRID. */
export function readEarlyPendingAction(payload: XmlElement, reading: Reading): void {
  const { attributes, children } = payload;
  const [[result], [holder]] = [attributes, children];
  if (!result || !holder || attributes.length > 1 || children.length > 1 || reading.parts.pendingAction) return;
  const [svTRID] = holder.children.length ? select(holder, "svTRID") : [holder];
  const approved = svTRID?.text ? flag(result, reading) : undefined;
  if (!svTRID || approved === undefined) return;
  const clTRID = at("clTRID", text)(holder, reading);
  const action = { approved, ...(clTRID && { clTRID }), svTRID: text(svTRID, reading) };
  proposePendingAction(action, reading.objects[0]?.type, payload, reading);
}

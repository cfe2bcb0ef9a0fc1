// The last step: the parts that follow from the type and from other parts.
import { domainToUnicode } from "node:url";
import type { ObjectReference } from "../event/schema.ts";
import { directionOf, type Registrar } from "./direction.ts";
import { statusOf } from "./payloads/dialect.ts";
import { isDnsName } from "./payloads/namespace.ts";
import type { Reading } from "./reading.ts";

export function addPromisedParts(reading: Reading, registrar: Registrar): void {
  addPartOfType(reading);
  addDirection(reading, registrar);
  addDeadline(reading);
  const { request, response } = reading.parts.serviceMessage ?? {};
  for (const holder of [reading, request, response]) holder?.objects.forEach(addUnicode);
}

/** A type promises its part, such as `transfer`, also where no payload gave one. */
function addPartOfType(reading: Reading): void {
  const { type, parts } = reading;
  if (type.includes(".transfer."))
    parts.transfer ??= parts.serviceMessage?.response?.transfer ?? { status: statusOf(type) };
  else if (reading.isOpen()) {
    const outcome = { approved: type.endsWith(".approved") };
    if (type.includes(".pending_action.")) parts.pendingAction ??= outcome;
    if (type.includes(".reversal.")) parts.reversal ??= outcome;
    if (type === "domain.application.updated") parts.launch ??= {};
    if (type === "registry.maintenance") parts.maintenance ??= {};
  }
}

function addDirection(reading: Reading, registrar: Registrar): void {
  const { parts } = reading;
  if (!parts.transfer) return;
  const direction = directionOf(parts.transfer, reading.texts().join(". "), registrar);
  if (!direction) return;
  const { status, ...rest } = parts.transfer;
  parts.transfer = { status, direction, ...rest };
}

function addDeadline({ type, parts }: Reading): void {
  // `acDate` is a deadline only while the transfer is pending (RFC 5731, section 3.1.3).
  const answerDue = type.endsWith(".transfer.requested") ? parts.transfer?.actionAt : undefined;
  const expiry = type.endsWith("expiring") ? (parts.expiresAt ?? parts.domain?.expiresAt) : undefined;
  const deadline = answerDue ?? parts.restore?.reportDueAt ?? parts.deadline ?? expiry;
  if (deadline) parts.deadline = deadline;
}

function addUnicode(object: ObjectReference): void {
  const { type, id } = object;
  if (type === "contact" || !/(^|\.)xn--/.test(id) || !isDnsName(id)) return;
  const unicode = domainToUnicode(id);
  if (unicode && unicode !== id) object.unicode = unicode;
}

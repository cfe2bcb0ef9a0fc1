import * as z from "zod";
import { contact, domain, host, keyData, objectReference, text, texts, time } from "./objects.ts";

const prose = z.object({ text: z.string(), lang: text });
const flag = z.boolean().optional();
const transaction = {
  clTRID: text.describe("The client's id of the original command."),
  svTRID: text.describe("The registry's id of the original command."),
};

export type ExtraValue = string | ExtraValue[] | { [name: string]: ExtraValue };
const extraValue: z.ZodType<ExtraValue> = z
  .lazy(() => z.union([z.string(), z.array(extraValue), z.record(z.string(), extraValue)]))
  .meta({ id: "ExtraValue" });
const extra = z.record(z.string(), z.record(z.string(), extraValue)).meta({ id: "Extra" });

export const message = z
  .object({
    id: text.describe("The registry's id, which it may reuse. Absent only from `decode`, for a frame without one."),
    queuedAt: time.describe("`qDate`"),
    text: text.describe("The text of `msg`, on one line."),
    lang: text.describe("The language of the text, where given."),
  })
  .meta({ id: "Message" });

const change = z
  .object({
    operation: z.string().describe("`create`, `update`, `transfer`, `autoPurge`, `custom` and so on."),
    op: text.describe("The sub-operation, or the name of a custom operation."),
    state: z.enum(["before", "after"]).describe("Whether the object is shown before or after the operation."),
    date: time.describe("When the operation ran."),
    svTRID: text.describe("The registry's id of the operation."),
    who: text.describe("Who ran it."),
    case: z
      .object({ type: text, id: z.string(), name: text })
      .optional()
      .describe("`type` is `udrp`, `urs`, or `custom` with a `name`."),
    reason: prose.optional().describe("Why it was run. `lang` is `en` unless the registry says otherwise."),
  })
  .meta({ id: "Change" });

const transfer = z
  .object({
    status: z
      .string()
      .describe("`trStatus` as the registry wrote it. Without one: `pending`, `approved`, `rejected` or `cancelled`."),
    direction: z.enum(["in", "out"]).optional().describe("`in` is to this account and `out` away from it."),
    requestedBy: text.describe("The gaining registrar (`reID`)."),
    requestedAt: time.describe("`reDate`"),
    actionBy: text.describe("The registrar that must act or has acted, as a rule the losing one (`acID`)."),
    actionAt: time.describe("The deadline while pending, then the time of the outcome (`acDate`)."),
    expiresAt: time.describe("The expiry of the domain once it is transferred (`exDate`)."),
    caseId: text.describe("The id by which a registry such as Nominet wants the transfer accepted or refused."),
  })
  .meta({ id: "Transfer" });

const outcome = z
  .object({
    approved: z.boolean().describe("Whether it was carried out."),
    ...transaction,
    date: time.describe("When it was decided."),
  })
  .meta({ id: "Outcome" });

const launch = z
  .object({
    phase: text.describe("`sunrise`, `landrush`, `claims`, `open` or `custom`."),
    phaseName: text.describe("The sub-phase, or the name of a custom phase."),
    applicationId: text.describe("The id of the application."),
    status: text.describe("`pendingValidation`, `validated`, `invalid`, `allocated`, `rejected` and so on."),
    statusName: text.describe("The name of a custom status."),
  })
  .meta({ id: "Launch" });

const keyRelay = z
  .object({
    keys: z
      .array(z.object({ keyData, expiresAt: time, expiresIn: text }))
      .optional()
      .describe("The relayed keys. `expiresIn` is an ISO 8601 duration."),
    createdAt: time.describe("`crDate`"),
    sender: text.describe("The registrar that sent the keys (`reID`)."),
    recipient: text.describe("The registrar that they are for (`acID`)."),
  })
  .meta({ id: "KeyRelay" });

const maintenance = z
  .object({
    id: text.describe("The same in every notice about one maintenance."),
    name: text.describe("Its title."),
    pollType: text.describe("`create`, `update`, `delete` (called off), `courtesy` (a reminder) or `end`."),
    types: z.array(prose).optional().describe("The registry's own categories."),
    systems: z
      .array(z.object({ name: text, host: text, impact: text }))
      .optional()
      .describe("`impact` is `full`, `partial` or `none`."),
    environment: z.object({ type: text, name: text }).optional().describe("`type` is `production`, `ote` and so on."),
    startsAt: time.describe("`start`"),
    endsAt: time.describe("`end`"),
    reason: text.describe("`planned` or `emergency`."),
    detail: text.describe("The address of a description."),
    descriptions: z
      .array(prose.extend({ type: text }))
      .optional()
      .describe("`type` is `plain` or `html`."),
    tlds: texts.describe("The affected zones; absent if all are."),
    intervention: z.object({ connection: flag, implementation: flag }).optional().describe("What clients must act on."),
    createdAt: time.describe("`crDate`"),
    updatedAt: time.describe("`upDate`"),
  })
  .meta({ id: "Maintenance" });

const balance = z
  .object({
    available: text.describe("The balance or credit that is left, as a decimal string."),
    creditLimit: text.describe("The credit limit, as a decimal string."),
    threshold: text.describe("The level that set off the notice, as a decimal string."),
    thresholdType: text.describe("`FIXED`, or `PERCENT` of the credit limit."),
  })
  .meta({ id: "Balance" });

const restore = z
  .object({
    requestedAt: time.describe("When the restore was requested."),
    reportDueAt: time.describe("The deadline for the restore report."),
  })
  .meta({ id: "Restore" });

const verification = z
  .object({ stage: z.enum(["required", "passed", "failed"]).describe("Where the check stands.") })
  .meta({ id: "Verification" });

export const current = z
  .object({
    at: time.unwrap().describe("When the registry answered, which may be well after the event."),
    resultCode: z.number().describe("1000, or a refusal such as 2201 (not yours) or 2303 (no such object)."),
    domain: domain.optional().describe("After a success, for a domain."),
    host: host.optional().describe("After a success, for a host."),
    contact: contact.optional().describe("After a success, for a contact."),
    extra: extra.optional().describe("The rest of a successful answer."),
  })
  .meta({ id: "Current" });

/** What payloads give, be they the message's own or those of a response embedded in it. */
export const payloadParts = z.object({
  objects: z.array(objectReference).describe("Every object that the message is about; may be empty."),
  domain: domain.optional().describe("The domain as reported, if the frame describes exactly one."),
  host: host.optional().describe("The host as reported, if the frame describes exactly one."),
  contact: contact.optional().describe("The contact as reported, if the frame describes exactly one."),
  change: change.optional().describe("Change poll data (RFC 8590)."),
  previous: z.union([domain, host, contact]).optional().describe("The object before the change, if that was seen."),
  diff: z
    .record(
      z.string(),
      z.object({
        added: z.array(z.unknown()).optional(),
        removed: z.array(z.unknown()).optional(),
        from: z.unknown().optional(),
        to: z.unknown().optional(),
      }),
    )
    .meta({ id: "Diff" })
    .optional()
    .describe(
      "What differs from `previous`, or the `statuses` that the message says were set or lifted. Lists give `added` and `removed`, others `from` and `to`.",
    ),
  transfer: transfer.optional().describe("A transfer between registrars."),
  pendingAction: outcome.optional().describe("The outcome of a command that the registry had left pending."),
  reversal: outcome.optional().describe("The outcome of a request to reverse a command."),
  launch: launch.optional().describe("A launch application or registration (RFC 8334)."),
  keyRelay: keyRelay.optional().describe("Relayed DNSSEC keys (RFC 8063)."),
  maintenance: maintenance.optional().describe("A maintenance notice (RFC 9167)."),
  balance: balance.optional().describe("The account's funds."),
  restore: restore.optional().describe("A restore that awaits its report."),
  expiresAt: time.describe("When the domains or the password of an expiry notice expire."),
  deadline: time.describe("When something happens unless you act. From payloads only."),
  verification: verification.optional().describe("A check of the holder's data. It may stand on any type of event."),
  extra: extra.optional().describe("Whatever no typed part took, by namespace and then by element."),
});

const embeddedRequest = z
  .object({
    command: text.describe("`create`, `transfer`, `login` and so on."),
    op: text.describe("The command's `op` attribute."),
    clTRID: transaction.clTRID,
    objects: payloadParts.shape.objects.describe("The objects that the command names."),
    extra: extra.optional().describe("The command's content."),
  })
  .meta({ id: "EmbeddedRequest" });

const embeddedResponse = z
  .object({
    code: z.number().optional().describe("The result code; from 2000 up, the command failed."),
    text: text.describe("The result's text."),
    ...transaction,
    ...payloadParts.shape,
  })
  .meta({ id: "EmbeddedResponse" });

export const serviceMessage = z
  .object({
    type: text.describe("The registry's name for this kind of message."),
    description: text.describe("`desc`, on one line."),
    reference: z.object(transaction).optional().describe("The transaction that caused the message."),
    entries: z
      .array(z.object({ name: z.string(), value: z.string() }))
      .describe("In the frame's order, with repeats; may be empty."),
    request: embeddedRequest.optional().describe("An embedded command."),
    response: embeddedResponse.optional().describe("An embedded response, with the parts that its payloads give."),
  })
  .meta({ id: "ServiceMessage" });

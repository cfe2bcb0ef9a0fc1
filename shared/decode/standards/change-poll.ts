import type { Part } from "../../event/schema.ts";
import type { XmlElement } from "../../xml/element.ts";
import { at, either, line, scalar, shape, text, time, transactionId } from "../payloads/fields.ts";
import { type Reading, subjectOf } from "../reading.ts";
import { objectsIn } from "../text/english.ts";

type Change = Part<"change">;

/** RFC 8590, section 3.1.2. Its two drafts share the namespace and lack only some fields. */
const CHANGE = shape<Change>(
  {
    operation: "operation",
    op: "operation/@op",
    state: either<Change["state"]>(
      at(
        "@state",
        scalar((state) => (["before", "after"] as const).find((known) => known === state.toLowerCase())),
      ),
      () => "after",
    ),
    date: at("date", time),
    svTRID: at("svTRID", transactionId),
    who: at("who", line),
    case: at("caseId", shape({ id: text, type: "@type", name: "@name" }, "id")),
    reason: at("reason", shape({ text: line, lang: either(at("@lang", text), () => "en") }, "text")),
  },
  "operation",
);

const VERBS = new Map(
  Object.entries({
    create: "created",
    update: "updated",
    renew: "renewed",
    delete: "deleted",
    autorenew: "auto_renewed",
    autodelete: "auto_deleted",
    custom: "custom_operation",
    // .ee's own
    lock: "updated",
    unlock: "updated",
    bulk_update: "updated",
  }),
);

/** Operations whose `op` decides, so that one we don't know gives no type. */
const STEPS = new Map(
  Object.entries({
    "transfer ": "transfer.approved",
    "transfer request": "transfer.requested",
    "transfer approve": "transfer.approved",
    "transfer reject": "transfer.rejected",
    "transfer cancel": "transfer.cancelled",
    "restore ": "restored",
    "restore request": "restore.requested",
    "restore report": "restore.reported",
  }),
);

export function readChange(payload: XmlElement, reading: Reading): void {
  const change = CHANGE(payload, reading);
  if (!change) return;
  reading.parts.change = change;
  // .ee names the object only in the text, or only its kind: "2 contacts have been updated".
  if (!reading.objects.length) {
    for (const object of objectsIn(reading.text)) reading.addObject(object.type, object.id);
  }
  const kind = reading.objects[0]?.type ?? /^(?:\d+ )?(domain|host|contact)s? /i.exec(reading.text)?.[1]?.toLowerCase();
  if (!reading.objects.length) reading.warn("The change poll message names no object.");
  reading.propose("change", kind && `${subjectOf(kind)}.${verbOf(change)}`, change.date, payload);
}

/** The drafts mark a purge "after" and the RFC "before", so the operation decides, not the state. */
function verbOf(change: Change): string | undefined {
  const [operation, op] = [change.operation.toLowerCase(), change.op?.toLowerCase() ?? ""];
  if (op === "purge" || operation === "autopurge") return "purged";
  if (change.state === "before") return "before_change";
  return VERBS.get(operation) ?? STEPS.get(`${operation} ${op}`);
}

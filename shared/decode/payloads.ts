import type { XmlElement } from "../xml/element.ts";
import { identify } from "./namespace.ts";
import type { Reading } from "./reading.ts";
import { readChange } from "./standards/change-poll.ts";
import { describeObjects } from "./standards/objects.ts";
import { readPendingAction, readTransfer } from "./standards/outcomes.ts";

export function readPayloads(payloads: XmlElement[], reading: Reading): void {
  for (const payload of payloads) {
    const object = identify(payload);
    if (object) reading.addObject(object.kind, object.identifier.text);
  }
  describeObjects(
    payloads.filter(({ name }) => name === "infData"),
    reading,
  );
  for (const payload of payloads) {
    if (payload.name === "changeData") readChange(payload, reading);
    if (payload.name === "trnData") readTransfer(payload, reading);
    if (payload.name === "panData") readPendingAction(payload, reading);
  }
}

// Why an event has its type and objects, for whoever writes a rule. It is never a part of the event.
import type { Reading } from "./reading.ts";

const MAX_NAMES = 3;

export function explain(reading: Reading): string[] {
  return [`Type ${reading.type}: ${reading.why}.`, explainObjects(reading)];
}

function explainObjects({ objects, namedBy }: Reading): string {
  if (objects.length === 0) return "No objects: neither a payload nor the text plainly names one.";
  const names = objects.slice(0, MAX_NAMES).map(({ type, id }) => `${type} ${id}`);
  const more = objects.length > MAX_NAMES ? ` and ${objects.length - MAX_NAMES} more` : "";
  return `Objects from ${namedBy}: ${names.join(", ")}${more}.`;
}

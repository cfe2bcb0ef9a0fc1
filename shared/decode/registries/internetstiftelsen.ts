import type { Dialect } from "../payloads/dialect.ts";

const wraps = ["*"];

/** Expiry, deactivation and verification all come as `updateNotify`. The preset's rules tell them apart. */
export const internetstiftelsen: Dialect = {
  registry: "Internetstiftelsen (.se, .nu)",
  namespace: /^urn:se:iis:xml:epp:iis/,
  rules: [
    { element: "createNotify", type: "<o>.created", wraps },
    { element: "updateNotify", type: "<o>.updated", wraps },
    { element: "deleteNotify", type: "<o>.deleted" },
    { element: "transferNotify", wraps },
  ],
  duties: [
    { element: "updateNotify", text: /^Registrant data needs verification/i, stage: "required" },
    { element: "updateNotify", text: /^Registrant verified\b/i, stage: "passed" },
    // The extension keeps the dates that have passed.
    { element: "infData", when: { state: /deactivated/ }, deadline: ["delDate"] },
    { element: "infData", when: { state: /^(active|expired)$/ }, deadline: ["deactDate", "delDate"] },
  ],
};

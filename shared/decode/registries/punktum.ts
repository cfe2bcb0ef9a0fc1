import type { Dialect, Duty, Rule } from "../payloads/dialect.ts";

function about(text: RegExp, type: Rule["type"]): Rule {
  return { element: "infData", text, type, objects: {} };
}

function stage(text: RegExp, stage: Duty["stage"]): Duty[] {
  return ["infData", "panData"].map((element) => ({ element, text, stage }));
}

const EXTENSION = /^urn:dkhm:/;

/** Standard `infData`, with fixed sentences that say what happened. */
export const punktum: Dialect = {
  registry: "Punktum dk (.dk)",
  namespace: /^urn:ietf:params:xml:ns:(domain|host|contact)-/,
  rules: [
    about(/^(\S+[.-]dk|The name server \S+) has been deleted$/i, "<o>.deleted"),
    about(/^\S+\.dk has been (updated|activated)$/, "<o>.updated"),
    about(
      /^(The contact information|DS records|Name servers) has been (updated|changed) for \S+[.-]dk\b/i,
      "<o>.updated",
    ),
    about(/^\S+ has been removed as billing contact for \S+\.dk$/, "<o>.updated"),
    about(
      /^(\S+-DK has (to confirm|(to complete|completed) the mandatory)|The mandatory [\w ]{1,20} check of \S+-DK)/,
      "<o>.verification_notice",
    ),
    about(/^Email delivery .{1,300} of \S+-DK\./, "registry.email_bounced"),
  ],
  duties: [
    ...stage(/^\S+-DK has to (confirm|complete) |, but not activated due to pending ID /, "required"),
    ...stage(/^\S+-DK has (completed the mandatory|confirmed the new) /, "passed"),
    ...stage(/he mandatory [\w /]{1,20} check (of \S+-DK )?(has expired|was rejected|was not completed)/, "failed"),
    ...stage(/^The new \w+ email, \S+ was not confirmed for \S+-DK/, "failed"),
    {
      namespace: EXTENSION,
      element: "contact_verification",
      when: { "*/@status": /^pending$/ },
      stage: "required",
      deadline: ["*/@expdate"],
    },
    {
      namespace: EXTENSION,
      element: "domainAdvisory",
      when: { "@advisory": /^pendingDeletionDate$/ },
      deadline: ["@date"],
    },
  ],
};

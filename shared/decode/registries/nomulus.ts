import type { Dialect, Rule } from "../payloads/dialect.ts";

const done = { "name/@paResult": /^(1|true)$/ };

function unasked(text: RegExp, type: Rule["type"], when: Rule["when"] = done): Rule {
  return { element: "panData", when, text, type, unasked: true };
}

/** What the registry did comes as the outcome of a command. A deletion's text is whatever reason was given for it. */
export const nomulus: Dialect = {
  registry: "Nomulus (Google Registry and others)",
  namespace: /^urn:ietf:params:xml:ns:domain-/,
  rules: [
    unasked(/^The registry administrator has (added|removed) the status/, "domain.updated"),
    unasked(/^(Domain \S+ was d|D)eleted by registry administrator/, "domain.deleted"),
    unasked(/^Non-renewing domain has reached expiration date/, "domain.deleted"),
    // Besides deletions, the administrator's tool reports only the allocation of a name.
    unasked(/^(?!Domain .*was allocated)/, "domain.deleted", { ...done, "paTRID/clTRID": /^RegistryTool$/ }),
  ],
  wordings: [
    { text: "Domain {domain} was unrenewed by * now expires at *", type: "domain.updated" },
    { text: "Can't delete host {host} because it is referenced by a domain.", type: "host.pending_action.rejected" },
    {
      text: "Can't delete host {host} because it was transferred prior to deletion.",
      type: "host.pending_action.rejected",
    },
    {
      text: "Can't delete contact {contact} because it is referenced by a domain.",
      type: "contact.pending_action.rejected",
    },
    {
      text: "Can't delete contact {contact} because it was transferred prior to deletion.",
      type: "contact.pending_action.rejected",
    },
  ],
};

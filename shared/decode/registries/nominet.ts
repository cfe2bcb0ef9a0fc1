import { type Dialect, INBOUND, OUTBOUND } from "../rule.ts";

const wraps = ["infData", "domainListData/infData"];
const incoming = { element: "rcData", wraps, transfer: { ...INBOUND, requestedBy: "registrarTag" } };
const release = { element: "relData", transfer: { ...OUTBOUND, requestedBy: "registrarTag", actionBy: "from" } };

export const nominet: Dialect = {
  registry: "Nominet (.uk)",
  namespace: /nominet\.org\.uk\/epp\/xml\/(std|nom)-notifications|^urn:ietf:params:xml:ns:contact-/,
  rules: [
    { ...incoming, text: /Authori[sz]ation Request/i, type: "domain.transfer.requested" },
    { ...incoming, text: /^Registrar Change Notification/i, type: "domain.transfer.approved" },
    { ...release, text: /reject/i, type: "domain.transfer.rejected" },
    { ...release, text: /released/i, type: "domain.transfer.approved" },
    { element: "trnAuthData", type: "domain.registrant_change.requested", wraps },
    { element: "trnData", text: /^Registrant Transfer/i, type: "domain.registrant_change.approved", wraps },
    { element: "cancData", type: "domain.deleted" },
    { element: "suspData", type: "domain.suspended" },
    {
      element: "domainFailData",
      type: "domain.pending_action.rejected",
      parts: () => ({ pendingAction: { approved: false } }),
    },
    // The domains that used these hosts are not deleted, so they stay out of `objects`.
    { element: "hostCancData", type: "host.deleted", objects: { host: "hostListData/hostObj" } },
    { element: "contactDelData", type: "contact.deleted" },
    {
      element: "processData",
      type: "contact.verification_notice",
      objects: { contact: "infData/id", domain: "domainListData/domainName" },
      wraps,
    },
    { element: "pqData", type: "domain.verification_notice" },
    { element: "infData", text: /^Account Details Change/i, type: "contact.updated" },
    { element: "rcData", wraps },
  ],
};

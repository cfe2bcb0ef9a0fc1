import { type Dialect, INBOUND, OUTBOUND, type Rule, stages } from "../payloads/dialect.ts";
import { at, copy, either, text } from "../payloads/fields.ts";

const wraps = ["infData", "domainListData/infData"];
// The older "nom-" schemas hyphenate their names.
const requestedBy = either(at("registrarTag", text), at("registrar-tag", text));
const caseId = copy(either(at("caseId", text), at("case-id", text)));
const incoming = { element: "rcData", wraps, transfer: { ...INBOUND, requestedBy, caseId } };
const release = { element: "relData", transfer: { ...OUTBOUND, requestedBy, actionBy: "from" } };
const refusal: Omit<Rule, "element"> = {
  type: "domain.pending_action.rejected",
  parts: () => ({ pendingAction: { approved: false } }),
};

export const nominet: Dialect = {
  registry: "Nominet (.uk)",
  namespace: /nominet\.org\.uk\/epp\/xml\/(std-notifications|nom-)|^urn:ietf:params:xml:ns:contact-/,
  rules: [
    { ...incoming, text: /Authori[sz]ation Request/i, type: "domain.transfer.requested" },
    { ...incoming, text: /^Registrar Change Notification/i, type: "domain.transfer.approved" },
    { ...release, text: /reject/i, type: "domain.transfer.rejected" },
    { ...release, text: /released/i, type: "domain.transfer.approved" },
    { element: "trnAuthData", type: "domain.registrant_change.requested", wraps },
    { element: "trnData", text: /^Registrant Transfer/i, type: "domain.registrant_change.approved", wraps },
    { element: "cancData", type: "domain.deleted" },
    { element: "suspData", type: "domain.suspended" },
    { ...refusal, element: "domainFailData" },
    { ...refusal, element: "failData" },
    {
      element: "infData",
      when: { activity: /./, key: /\./ },
      type: "domain.abuse_reported",
      objects: { domain: "key" },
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
  duties: [
    ...["processData", "pqData"].flatMap((element) => [
      ...stages(element, "@stage", { required: /^initial$/, passed: /^updated$/, failed: /^(suspend|cancel)$/ }),
      { element, deadline: ["suspendDate", "suspend-date", "cancelDate", "cancel-date"] },
    ]),
    { element: "suspData", when: { reason: /data quality|quality data/i }, stage: "failed" },
    { element: "suspData", deadline: ["cancelDate", "cancel-date"] },
  ],
};

// Registries' messages, rebuilt from their documentation and source. The expected values are model-labelled.
import { payload, poll } from "./frames.ts";

const name = "a.example";
const SOON = "2026-04-01T00:00:00.000Z";
const LATER = "2026-05-01T00:00:00.000Z";
const NOMINET = "http://www.nominet.org.uk/epp/xml/std-notifications-1.2";
const IIS = "urn:se:iis:xml:epp:iis-1.2";
const DKHM = "urn:dkhm:params:xml:ns:dkhm-4.5";

const domain = payload("domain", "infData", { name });
const contact = payload("contact", "infData", { id: "AB1-DK" });
const domainListData = { domainName: name };

const lu = (type, object = name) =>
  poll({
    msg: payload("http://www.dns.lu/xml/epp/dnslu-1.0", "pollmsg", { object, svTRID: "op-1" }, `type="${type}"`),
  });
const br = (code, rest = "", txt = "Aviso.") => poll({ msg: `<code>${code}</code><txt>${txt}</txt>${rest}` });
const be = (type, action, object) =>
  poll({ resData: payload("http://www.dns.be/xml/epp/dnsbe-1.0", "pollRes", { type, action, ...object }) });
const no = (type, entries = `<entry name="domain">${name}</entry>`) =>
  poll({
    resData: payload(
      "http://www.norid.no/xsd/no-ext-result-1.0",
      "message",
      { desc: "-", data: entries },
      `type="${type}"`,
    ),
  });
const se = (msg, state?) =>
  poll({
    msg,
    resData: payload(IIS, "updateNotify", domain),
    extension: state && payload(IIS, "infData", { deactDate: "2026-04-01", delDate: "2026-05-01", state }),
  });
const uk = (element, content, stage = "", msg = "Notice") =>
  poll({ msg, resData: payload(NOMINET, element, { ...content, domainListData }, stage && `stage="${stage}"`) });
const fr = (resData) => poll({ extension: payload("http://www.afnic.fr/xml/epp/frnic-2.0", "ext", { resData }) });
const qualification = (step, idStatus) =>
  fr({
    quaData: {
      contact: `<id>C1</id><qualificationProcess s="${step}"/><legalEntityInfos><idStatus>${idStatus}</idStatus></legalEntityInfos>`,
    },
  });
const dk = (msg, extension = "") => poll({ msg, resData: contact, extension });
const at = (status) =>
  poll({
    resData: domain,
    extension: payload(
      "http://www.nic.at/xsd/at-ext-verification-1.0",
      "infData",
      `<status s="${status}"/><actionDate>${SOON}</actionDate>`,
    ),
  });
const cz = (schema, element, content) =>
  poll({ msg: payload(`http://www.nic.cz/xml/epp/${schema}-1.4`, element, { name, ...content }) });
const transfer = (trStatus) => payload("domain", "trnData", { name, trStatus, acDate: SOON });
const outcome = (msg, clTRID = "shop-1", beside = "") =>
  poll({
    msg,
    resData:
      beside +
      payload("domain", "panData", `<name paResult="1">${name}</name><paTRID><clTRID>${clTRID}</clTRID></paTRID>`),
  });

/** A label, the frame, its type, its objects' ids, and a transfer's direction. */
export const TYPED = [
  ["lu 1", lu(1), "domain.transfer.approved", name, "in"],
  ["lu 2", lu(2), "domain.transfer.rejected", name, "in"],
  ["lu 3", lu(3), "domain.transfer.rejected", name, "in"],
  ["lu 7", lu(7), "domain.registrant_change.approved", name],
  ["lu 8", lu(8), "domain.registrant_change.rejected", name],
  ["lu 9", lu(9), "domain.registrant_change.rejected", name],
  ["lu 10", lu(10), "domain.transfer.approved", name, "in"],
  ["lu 11", lu(11), "domain.transfer.rejected", name, "in"],
  ["lu 12", lu(12), "domain.transfer.rejected", name, "in"],
  ["lu 13", lu(13), "domain.created", name],
  ["lu 14", lu(14), "domain.created", name],
  ["lu 15", lu(15), "domain.pending_action.rejected", name],
  ["lu 16", lu(16), "domain.deleted", name],
  ["lu 18", lu(18, "H17"), "contact.deleted", "H17"],
  ["lu 19", lu(19, "C17"), "contact.deleted", "C17"],
  ["lu 20", lu(20), "domain.pending_action.approved", name],
  ["lu 21", lu(21), "domain.pending_action.rejected", name],
  ["lu 23", lu(23), "domain.purged", name],
  ["lu unknown", lu(126), "registry.message", name],
  ["br money", br(302), "account.billing_notice", ""],
  ["br money for a domain", br(304, `<objectId>${name}</objectId>`), "account.billing_notice", name],
  ["br money in plain words", br(304, "<objectId>a.com.br</objectId>", "Domain renewed"), "domain.renewed", "a.com.br"],
  ["br domain", br(2, `<objectId>${name}</objectId>`), "registry.message", name],
  ["br organization", br(101, "<objectId>000.000.000/0001-00</objectId>"), "registry.message", ""],
  ["be lock", be("DOMAIN", "DOMAIN SHIELD REMOVED", { domainname: name }), "domain.updated", name],
  ["be domain", be("DOMAIN", "VERIFICATION APPROVED", { domain: name }), "domain.verification_notice", name],
  ["be contact", be("CONTACT", "VERIFICATION REQUIRED", { contact: "c17" }), "contact.verification_notice", "c17"],
  ["be unknown", be("DOMAIN", "SOMETHING NEW", { domain: name }), "registry.message", name],
  ["no transferred", no("domain-transferred"), "domain.transfer.approved", name],
  ["no quarantined", no("domain-quarantined"), "domain.deleted", name],
  ["no deleted", no("domain-deleted"), "domain.deleted", name],
  ["no invalid registrant", no("invalid-registrant-started"), "domain.verification_notice", name],
  [
    "no object",
    no("object-deleted", '<entry name="objtype">Contact</entry><entry name="handle">C1</entry>'),
    "contact.deleted",
    "C1",
  ],
  ["nomulus administrator", outcome("Deleted by registry administrator."), "domain.deleted", name],
  ["nomulus reason", outcome("Court order 17", "RegistryTool"), "domain.deleted", name],
  [
    "nomulus status",
    outcome("The registry administrator has removed the status(es) [serverHold].", "RegistryTool"),
    "domain.updated",
    name,
  ],
  [
    "nomulus allocation",
    outcome("Domain on the name collision list was allocated.", "RegistryTool"),
    "domain.pending_action.approved",
    name,
  ],
  [
    "nomulus transfer",
    outcome("Transfer approved.", "RegistryTool", transfer("serverApproved")),
    "domain.transfer.approved",
    name,
  ],
  ["nomulus our own", outcome("Domain deleted."), "domain.pending_action.approved", name],
  [
    "nomulus host",
    poll({ msg: "Can't delete host ns.a.example because it is referenced by a domain." }),
    "host.pending_action.rejected",
    "ns.a.example",
  ],
  [
    "nomulus contact",
    poll({ msg: "Can't delete contact sh17 because it was transferred prior to deletion." }),
    "contact.pending_action.rejected",
    "sh17",
  ],
  ["a wording over an outcome", outcome(`Restore Completed: ${name}`), "domain.pending_action.approved", name],
  ["verisign contact", poll({ msg: "Unused objects policy", resData: contact }), "contact.deleted", "AB1-DK"],
  ["verisign nothing", poll({ msg: "Unused objects policy" }), "registry.message", ""],
  ["tucows code", poll({ msg: `M085: Domain ${name} (ABC-US) auto-renewed` }), "domain.auto_renewed", name],
  [
    "tucows application",
    poll({ msg: 'Launch Application LA_1-UR is now in status "validated"/"": fine', resData: domain }),
    "domain.application.updated",
    name,
  ],
  [
    "afnic application",
    poll({ msg: 'Application switches to "allocated" state', resData: domain }),
    "domain.application.updated",
    name,
  ],
];

/** A label, the frame, its stage of verification and its deadline. */
export const DUTIES = [
  ["pending transfer", poll({ resData: transfer("pending") }), undefined, SOON],
  ["finished transfer", poll({ resData: transfer("clientApproved") })],
  ["a date in words", poll({ msg: `Force delete set on domain ${name}. Purge date: 2026-05-01` })],
  ["uk initial", uk("processData", { suspendDate: SOON, cancelDate: LATER }, "initial"), "required", SOON],
  ["uk updated", uk("processData", {}, "updated"), "passed"],
  ["uk old schema", uk("pqData", { "cancel-date": LATER }, "suspend"), "failed", LATER],
  ["uk suspended for data", uk("suspData", { reason: "Data Quality", cancelDate: LATER }), "failed", LATER],
  ["uk suspended for money", uk("suspData", { reason: "Unpaid", cancelDate: LATER }), undefined, LATER],
  ["uk placeholder", uk("suspData", { cancelDate: "0001-01-01T00:00:00Z" })],
  ["fr start", qualification("start", "ok"), "required"],
  ["fr ok", qualification("finished", "ok"), "passed"],
  ["fr ko", qualification("finished", "ko"), "failed"],
  [
    "fr trade",
    fr({ trdData: { domain: { name, trStatus: "pending", rhDate: LATER, ahDate: SOON } } }),
    undefined,
    SOON,
  ],
  ["fr trade done", fr({ trdData: { domain: { name, trStatus: "approved", ahDate: SOON } } })],
  ["se verified", se("Registrant verified – Domain active"), "passed"],
  ["se not checked", se("ServerHold removed – Domain active")],
  ["se expired", se("Domain expired", "expired"), undefined, "2026-04-01"],
  ["se deactivated", se("Domain deactivated", "deactivated"), undefined, "2026-05-01"],
  ["be required", be("CONTACT", "VERIFICATION REQUIRED", { contact: "c17" }), "required"],
  ["be approved", be("DOMAIN", "VERIFICATION APPROVED", { domain: name }), "passed"],
  ["be update refused", be("MONITORED_UPD_CONTACT", "REJECTED", { contact: "c17" }), "failed"],
  ["no required", no("invalid-registrant-started"), "required"],
  [
    "dk required",
    dk(
      "AB1-DK has to complete the mandatory ID check - registry",
      payload(DKHM, "contact_verification", `<verified_id status="pending" expdate="${SOON}">false</verified_id>`),
    ),
    "required",
    SOON,
  ],
  ["dk passed", dk("AB1-DK has completed the mandatory ID and data check - registry"), "passed"],
  ["dk expired", dk("The mandatory data check of AB1-DK has expired - registry"), "failed"],
  ["dk cancelled", dk("The mandatory ID check of AB1-DK was cancelled - registry")],
  [
    "dk holder",
    outcome(
      "The registrant has not been changed to AB1-DK for a.dk, as the mandatory ID and/or data check was rejected",
    ),
    "failed",
  ],
  [
    "dk deletion",
    poll({
      resData: domain,
      extension: payload(DKHM, "domainAdvisory", "", `advisory="pendingDeletionDate" date="${LATER}"`),
    }),
    undefined,
    LATER,
  ],
  ["at pending", at("pending"), "required", SOON],
  ["at verified", at("verified"), "passed"],
  ["at none", at("none")],
  ["cz validation due", cz("enumval", "impendingValExpData", { valExDate: "2026-04-01" }), "required", "2026-04-01"],
  ["cz validation over", cz("enumval", "valExpData", { valExDate: "2026-03-01" }), "failed"],
  ["cz expiring", cz("domain", "impendingExpData", { exDate: "2026-04-01" }), undefined, "2026-04-01"],
  ["cz expired", cz("domain", "expData", { exDate: "2026-03-01" })],
  [
    "br ticket",
    poll({
      resData: domain,
      extension: payload("brdomain", "infData", { pending: { doc: { limit: LATER }, dns: { limit: SOON } } }),
    }),
    undefined,
    SOON,
  ],
];

export const HANDSHAKE = uk("rcData", { caseId: "3560" }, "", "Registrar Change Authorisation Request");

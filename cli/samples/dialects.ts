// The types that no standard has, each in the form of one registry that sends it.
import {
  elements,
  IETF,
  inDays,
  type Kind,
  OUR_ID,
  payload,
  type Sample,
  type SampleMessage,
  type Samples,
} from "./frame.ts";

const AFNIC = "http://www.afnic.fr/xml/epp/frnic-2.0";
const FRED = "http://www.nic.cz/xml/epp/";
const NASK = "http://www.dns.pl/nask-epp-schema/extepp-2.1";
const NOMINET = "http://www.nominet.org.uk/epp/xml/";
const REGISTRO_IT = "http://www.nic.it/ITNIC-EPP/";
const VERISIGN = "http://www.verisign.com/epp/";

const day = (days: number): string => inDays(days).slice(0, 10);

/** A message with one payload. `place` is where the registry puts it. */
function notice(
  kind: Kind | undefined,
  text: string,
  [place, element, namespace]: ["resData" | "extension", string, string],
  content: (name: string) => string,
): Sample {
  return { kind, write: (name) => ({ text, [place]: payload(element, namespace, content(name)) }) };
}

/** FRED puts its payload in place of the text. */
function fred(kind: Kind | undefined, element: string, schema: string, content: (name: string) => string): Sample {
  return { kind, write: (name) => ({ text: payload(element, FRED + schema, content(name)) }) };
}

function nameServerTest(status: string): Sample {
  return fred("nsset", "testData", "nsset-1.2", (id) =>
    elements({ id, result: elements({ testname: "glue_ok", status }) }),
  );
}

function trade(trStatus: string): Sample {
  return notice("domain", `The change of holder is ${trStatus}.`, ["extension", "ext", AFNIC], (name) => {
    const domain = elements({ name, trStatus, reID: OUR_ID, reDate: inDays(0), reHldID: "buyer.example" });
    return elements({ resData: elements({ trdData: elements({ domain }) }) });
  });
}

function wording(write: (name: string) => string): Sample {
  return { kind: "domain", write: (name): SampleMessage => ({ text: write(name) }) };
}

export const DIALECT_SAMPLES: Samples = {
  "domain.expiring": fred("domain", "impendingExpData", "domain-1.4", (name) => elements({ name, exDate: day(30) })),
  "domain.expired": fred("domain", "expData", "domain-1.4", (name) => elements({ name, exDate: day(0) })),
  "domain.verification_notice": fred("domain", "impendingValExpData", "enumval-1.2", (name) =>
    elements({ name, valExDate: day(30) }),
  ),
  "object.dns_check.passed": nameServerTest("true"),
  "object.dns_check.failed": nameServerTest("false"),
  "account.billing_notice": fred(undefined, "requestFeeInfoData", "fred-1.5", () =>
    elements({
      periodFrom: inDays(-30),
      periodTo: inDays(0),
      totalFreeCount: 25_000,
      usedCount: 26_400,
      price: "14.00",
    }),
  ),

  "domain.registrant_change.requested": trade("pending"),
  "domain.registrant_change.approved": trade("approved"),
  "domain.registrant_change.rejected": trade("rejected"),
  "domain.registrant_change.cancelled": trade("cancelled"),
  "contact.verification_notice": notice(
    "contact",
    "A check of the holder began.",
    ["extension", "ext", AFNIC],
    (id) => {
      const contact = `${elements({ id })}<qualificationProcess s="start"/>`;
      return elements({ resData: elements({ quaData: elements({ contact }) }) });
    },
  ),

  "domain.renewal_failed": notice(
    "domain",
    "The renewal failed.",
    ["resData", "pollDomainAutoRenewFailed", NASK],
    (name) => elements({ domain: elements({ name, exDate: inDays(0) }) }),
  ),
  "domain.auth_info_issued": notice("domain", "Here is the transfer code.", ["resData", "pollAuthInfo", NASK], (name) =>
    elements({ domain: elements({ name, authInfo: elements({ pw: "sample-code-4711" }) }) }),
  ),
  "account.password_expiring": notice(undefined, "The password will expire.", ["resData", "passwdReminder", NASK], () =>
    elements({ exDate: inDays(14) }),
  ),

  "domain.suspended": notice(
    "domain",
    "Domains Suspended Notification",
    ["resData", "suspData", `${NOMINET}std-notifications-1.2`],
    (domainName) =>
      elements({ reason: "Data Quality", cancelDate: inDays(30), domainListData: elements({ domainName }) }),
  ),
  "domain.abuse_reported": notice(
    "domain",
    "Domain Activity Notification",
    ["resData", "infData", `${NOMINET}nom-abuse-feed-1.0`],
    (key) => elements({ key, activity: "phishing", source: "Abuse desk", date: inDays(0) }),
  ),

  "domain.dns_check.passed": notice(
    "domain",
    "DNS check ended successfully",
    ["extension", "chgStatusMsgData", `${REGISTRO_IT}extdom-2.0`],
    (name) => elements({ name, targetStatus: `<status xmlns="${IETF}domain-1.0" s="ok"/>` }),
  ),
  "domain.dns_check.failed": notice(
    "domain",
    "DNS check ended unsuccessfully",
    ["extension", "dnsErrorMsgData", `${REGISTRO_IT}extdom-2.0`],
    (domain) => elements({ domain, status: "FAILED", validationDate: inDays(0) }),
  ),
  "domain.delegation_broken": notice(
    "domain",
    "Lost delegation",
    ["extension", "dlgMsgData", `${REGISTRO_IT}extdom-2.0`],
    (name) => elements({ name, ns: "ns1.hosting.example" }),
  ),

  "account.balance_low": notice(
    undefined,
    "Low Account Balance",
    ["resData", "pollData", `${VERISIGN}lowbalance-poll-1.0`],
    () => {
      const limits = `${elements({ creditLimit: "5000.00" })}<creditThreshold type="FIXED">500.00</creditThreshold>`;
      return elements({ registrarName: "Your Registrar" }) + limits + elements({ availableCredit: "412.50" });
    },
  ),
  "domain.restore.requested": notice(
    "domain",
    "Restore Request Pending",
    ["resData", "pollData", `${VERISIGN}rgp-poll-1.0`],
    (name) =>
      `${elements({ name })}<rgpStatus s="pendingRestore"/>${elements({ reqDate: inDays(0), reportDueDate: inDays(7) })}`,
  ),

  "registry.email_bounced": notice(
    "contact",
    "An e-mail to the holder came back.",
    ["resData", "pollRes", "http://www.dns.be/xml/epp/dnsbe-1.0"],
    (contact) => elements({ action: "BOUNCED", contact, date: inDays(0), email: "holder@harbour.example" }),
  ),

  "domain.deletion.scheduled": wording(
    (name) => `Force delete set on domain ${name}. Outzone date: ${day(15)}. Purge date: ${day(45)}.`,
  ),
  "domain.deletion.cancelled": wording((name) => `Force delete is cancelled on domain ${name}`),
};

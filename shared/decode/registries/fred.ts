import type { XmlElement } from "../../xml/element.ts";
import { diffOf } from "../pairing.ts";
import { type Dialect, OUTBOUND } from "../payloads/dialect.ts";
import { at, money, select, shape, time } from "../payloads/fields.ts";
import { identify } from "../payloads/namespace.ts";
import { hasPart, type Parts, type Reading } from "../reading.ts";
import { expiry, OBJECT_READERS } from "../standards/objects.ts";

/** One message holds the object both before and after the update. */
function oldAndNew(payload: XmlElement, reading: Reading): Parts | undefined {
  const [[before], [after]] = [select(payload, "oldData/infData"), select(payload, "newData/infData")];
  const kind = after && identify(after)?.kind;
  if (!after || !hasPart(kind)) return undefined;
  const current = OBJECT_READERS[kind](after, reading);
  const previous = before && current && OBJECT_READERS[kind](before, reading);
  return current && { [kind]: current, ...(previous && { previous, diff: diffOf(previous, current) }) };
}

/** The payloads are children of `<msg>`. */
export const fred: Dialect = {
  registry: "FRED (.cz and others)",
  namespace: /nic\.cz\/xml\/epp\//,
  rules: [
    { element: "impendingExpData", type: "domain.expiring", parts: expiry },
    { element: "expData", type: "domain.expired", parts: expiry },
    { element: "dnsOutageData", type: "domain.suspended" },
    { element: "delData", type: "<o>.deleted" },
    { element: "idleDelData", type: "<o>.deleted" },
    { element: "updateData", type: "<o>.updated", parts: oldAndNew },
    {
      element: "trnData",
      type: "<o>.transfer.approved",
      transfer: { ...OUTBOUND, requestedBy: "clID", actionAt: at("trDate", time) },
    },
    { element: "impendingValExpData", type: "domain.verification_notice" },
    { element: "valExpData", type: "domain.verification_notice" },
    { element: "testData", when: { "result/status": /^(false|0)$/ }, type: "object.dns_check.failed" },
    { element: "testData", when: { "result/status": /^(true|1)$/ }, type: "object.dns_check.passed" },
    {
      element: "lowCreditData",
      type: "account.balance_low",
      parts: shape({ balance: shape({ available: at("credit/credit", money), threshold: at("limit/credit", money) }) }),
    },
    { element: "requestFeeInfoData", type: "account.billing_notice" },
  ],
  duties: [
    { element: "impendingValExpData", stage: "required", deadline: ["valExDate"] },
    { element: "valExpData", stage: "failed" },
  ],
};

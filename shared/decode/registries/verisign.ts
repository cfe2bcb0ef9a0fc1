import type { Dialect } from "../payloads/dialect.ts";
import { all, at, hostname, money, shape, time } from "../payloads/fields.ts";
import { status } from "../standards/objects.ts";

export const verisign: Dialect = {
  registry: "Verisign (.com, .net)",
  namespace: /verisign(-grs)?\.com\/epp\/(lowbalance|rgp)-poll/,
  rules: [
    {
      element: "pollData",
      when: { availableCredit: /^/ },
      type: "account.balance_low",
      parts: shape({
        balance: shape({
          available: at("availableCredit", money),
          creditLimit: at("creditLimit", money),
          threshold: at("creditThreshold", money),
          thresholdType: "creditThreshold/@type",
        }),
      }),
    },
    {
      element: "pollData",
      when: { rgpStatus: /^/ },
      type: "domain.restore.requested",
      date: "reqDate",
      parts: shape({
        domain: shape({ name: at("name", hostname), rgpStatuses: all("rgpStatus", status) }, "name"),
        restore: shape({ requestedAt: at("reqDate", time), reportDueAt: at("reportDueDate", time) }),
      }),
    },
    // Without change poll in the login, the text is all that tells of the deletion.
    {
      namespace: /^urn:ietf:params:xml:ns:(host|contact)-/,
      element: "infData",
      text: /^Unused objects policy/i,
      type: "<o>.deleted",
    },
  ],
};

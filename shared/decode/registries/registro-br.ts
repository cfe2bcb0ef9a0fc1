import type { Dialect } from "../payloads/dialect.ts";
import { at, money, shape } from "../payloads/fields.ts";
import type { Parts } from "../reading.ts";

const limits = shape<Parts>({ balance: shape({ available: at("bal", money), creditLimit: at("limit", money) }) });
const credit = shape<Parts>({ balance: shape({ available: at("creditBalance", money) }) });

/** The gTLDs that it runs use the same messages. Other codes have a tax number as their `objectId`. */
const ofDomain = { element: "msg", objects: { domain: "objectId" } };
const objectId = /^[^\s@/]{1,250}\.[a-z][\w-]{1,62}$/i;
const txt = /./;

/** Elements in `<msg>`. The first form is that of RFC 5730's example (section 2.9.2.3). */
export const registroBr: Dialect = {
  registry: "Registro.br (.br)",
  namespace: /epp|^$/,
  rules: [
    { element: "msg", when: { bal: /\d/ }, text: /\blow\b/i, type: "account.balance_low", parts: limits },
    { element: "msg", when: { bal: /\d/, text: /\blow\b/i }, type: "account.balance_low", parts: limits },
    { element: "msg", when: { creditBalance: /\d/, txt: /\blow\b/i }, type: "account.balance_low", parts: credit },
    { ...ofDomain, when: { creditBalance: /\d/, objectId }, type: "account.billing_notice", parts: credit },
    { element: "msg", when: { creditBalance: /\d/ }, type: "account.billing_notice", parts: credit },
    // Its own client knows 300 to 305 as matters of money, and no more.
    { ...ofDomain, when: { code: /^30[0-5]$/, objectId }, type: "account.billing_notice", yields: true },
    { element: "msg", when: { code: /^30[0-5]$/, txt }, type: "account.billing_notice", yields: true },
    { ...ofDomain, when: { objectId: /\.br$/i } },
    { ...ofDomain, when: { code: /^\d+$/, objectId } },
  ],
  // By when the documents or name servers of a ticket must be in order.
  duties: [{ namespace: /:brdomain-/, element: "infData", deadline: ["pending/*/limit"] }],
};

import { type Dialect, OUTBOUND, stages } from "../payloads/dialect.ts";
import { at, money, shape } from "../payloads/fields.ts";

const date = "date";

export const dnsBelgium: Dialect = {
  registry: "DNS Belgium (.be)",
  namespace: /dns\.be\/xml\/epp\/dnsbe|^urn:ietf:params:xml:ns:contact-/,
  rules: [
    {
      element: "pollRes",
      when: { type: /^WATERMARK$/, action: /^REACHED$/ },
      type: "account.balance_low",
      parts: shape({ balance: shape({ threshold: at("level", money) }) }),
    },
    { element: "pollRes", when: { action: /^BOUNCED$/ }, type: "registry.email_bounced", date },
    { element: "pollRes", when: { type: /^MONITORED_UPD_CONTACT$/ }, type: "contact.verification_notice", date },
    {
      element: "pollRes",
      when: { type: /^TRANSFER$/, action: /^AWAY$/ },
      type: "domain.transfer.approved",
      transfer: OUTBOUND,
    },
    { element: "pollRes", when: { action: /^VERIFICATION / }, type: "<o>.verification_notice", yields: true },
    // Two kinds of registry lock.
    { element: "pollRes", when: { action: /^DOMAIN (GUARD|SHIELD) / }, type: "domain.updated", yields: true },
    { element: "delete", text: /^Contact is deleted/i, type: "contact.deleted" },
  ],
  duties: [
    ...stages("pollRes", "action", {
      required: /^VERIFICATION REQUIRED$/,
      passed: /^VERIFICATION APPROVED$/,
      failed: /^VERIFICATION (FAILED|REJECTED)$/,
    }),
    { element: "pollRes", when: { type: /^MONITORED_UPD_CONTACT$/, action: /^APPROVED$/ }, stage: "passed" },
    { element: "pollRes", when: { type: /^MONITORED_UPD_CONTACT$/, action: /^REJECTED$/ }, stage: "failed" },
  ],
};

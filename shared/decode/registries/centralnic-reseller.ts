import type { Dialect } from "../payloads/dialect.ts";

/**
 * The text is the event's class and subclass, and `panData` carries notices too. The others, such as
 * "DOMAIN_DELETION_SUCCESSFUL" and "DOMAIN_TRADE_FAILED", are plain English with underscores.
 */
export const centralnicReseller: Dialect = {
  registry: "CentralNic Reseller (RRPproxy)",
  duties: [{ element: "panData", text: /^CONTACT_CONTACT_REGISTRATION_NOTIFY$/, stage: "required" }],
  wordings: [
    { text: "CONTACT_CONTACT_REGISTRATION_NOTIFY", type: "contact.verification_notice" },
    { text: "DOMAIN_RESTORE_PENDING", type: "domain.restore.requested" },
    { text: "DOMAIN_*_NOTIFY", type: "registry.message" },
    { text: "CONTACT_*_NOTIFY", type: "registry.message" },
  ],
};

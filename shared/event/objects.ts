import * as z from "zod";

export const text = z.string().optional();
export const texts = z.array(z.string()).optional();
export const time = z
  .string()
  .regex(/^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d\.\d{3}Z)?$/)
  .meta({ id: "Time", description: "ISO 8601 in UTC, or a bare date where the registry gave one." })
  .optional();
const whole = z.number().optional();

export const objectReference = z
  .object({
    type: z.string().describe("`domain`, `host`, `contact`, or a registry's own kind such as `nsset` or `future`."),
    id: z.string().describe("The name, in lower case without a trailing dot, or the handle as given."),
    unicode: text.describe("The Unicode form of a name with `xn--` labels."),
  })
  .meta({ id: "ObjectReference" });

export const keyData = z
  .object({ flags: whole, protocol: whole, alg: whole, pubKey: text })
  .meta({ id: "KeyData", description: "A DNSKEY record (RFC 5910)." });

const dsData = z
  .object({ keyTag: whole, alg: whole, digestType: whole, digest: text, keyData: keyData.optional() })
  .meta({ id: "DsData", description: "A DS record (RFC 5910)." });

const addresses = z.array(z.object({ address: z.string(), version: text })).optional();
const phone = z.object({ number: z.string(), extension: text }).optional();

const registration = {
  roid: text.describe("The repository object id."),
  statuses: texts.describe("Status values. A status that carries a text is also in `extra`."),
  sponsor: text.describe("The sponsoring registrar (`clID`)."),
  createdBy: text.describe("`crID`"),
  createdAt: time.describe("`crDate`"),
  updatedBy: text.describe("`upID`"),
  updatedAt: time.describe("`upDate`"),
  transferredAt: time.describe("`trDate`"),
  authInfo: text.describe("`[redacted]`, unless the account sets `revealAuthInfo`."),
};

export const domain = z
  .object({
    name: z.string().describe("In lower case, without a trailing dot."),
    ...registration,
    expiresAt: time.describe("`exDate`"),
    registrant: text.describe("The holder's contact id."),
    contacts: z
      .array(z.object({ id: z.string(), type: text }))
      .optional()
      .describe("The other contacts; `type` is `admin`, `billing` or `tech`."),
    nameservers: texts.describe("Names, from `hostObj` or `hostAttr`."),
    glue: z
      .array(z.object({ name: z.string(), addresses }))
      .optional()
      .describe("The name servers that came with addresses."),
    hosts: texts.describe("Subordinate hosts."),
    nsset: text.describe("The name server set, at FRED registries."),
    keyset: text.describe("The key set, at FRED registries."),
    rgpStatuses: texts.describe("Grace-period statuses (RFC 3915)."),
    dsData: z.array(dsData).optional().describe("DS records (RFC 5910)."),
    keyData: z.array(keyData).optional().describe("DNSKEY records (RFC 5910)."),
    maxSigLife: whole.describe("The signature lifetime in seconds (RFC 5910)."),
  })
  .meta({ id: "Domain" });

export const host = z
  .object({
    name: z.string().describe("In lower case, without a trailing dot."),
    ...registration,
    addresses: addresses.describe("`version` is `v4` or `v6`."),
  })
  .meta({ id: "Host" });

const postalInfo = z.object({
  type: text,
  name: text,
  organization: text,
  street: texts,
  city: text,
  province: text,
  postalCode: text,
  countryCode: text,
});

export const contact = z
  .object({
    id: z.string().describe("The handle."),
    ...registration,
    postalInfo: z.array(postalInfo).optional().describe("`type` is `int` or `loc`."),
    voice: phone.describe("The telephone number."),
    fax: phone.describe("The fax number."),
    email: text.describe("The e-mail address."),
    disclose: z
      .object({ flag: z.boolean(), fields: texts })
      .optional()
      .describe("Fields that may (`flag`) or may not be disclosed, such as `email` or `name:int`."),
  })
  .meta({ id: "Contact" });

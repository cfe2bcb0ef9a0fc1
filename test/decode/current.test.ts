import { expect, test } from "vitest";
import { withCurrent } from "../../shared/decode/current.ts";
import { eventSchema } from "../../shared/event/schema.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { decode, IETF, payload, poll, said } from "./frames.ts";

const at = "2026-03-02T09:16:00.000Z";
const CODE = "Kq7-fixture";
const renewed = said("Domain harbour.example has been renewed");
const domain = { name: "Harbour.example", exDate: "2028-05-01T00:00:00Z", authInfo: { pw: CODE } };

function answer(resData = "", { code = "1000", extension = "", envelope = `${IETF}epp-1.0` } = {}) {
  return (
    `<epp xmlns="${envelope}"><response><result code="${code}"><msg>Done</msg></result>` +
    `<resData>${resData}</resData><extension>${extension}</extension></response></epp>`
  );
}

function lookUp(event, xml, revealAuthInfo = false) {
  const result = withCurrent(event, xml && readFrame(Buffer.from(xml)), { at: new Date(at), revealAuthInfo });
  const { current, warnings, ...data } = result.data;
  expect({ ...result, data }).toEqual(event);
  expect(eventSchema.parse(result)).toStrictEqual(result);
  return { current, warnings };
}

test.each([
  [`${IETF}domain-1.0`, `${IETF}secDNS-1.1`, `${IETF}rgp-1.0`],
  ["https://epp.tld.ee/schema/domain-ee-1.2.xsd", `${IETF}secDNS-1.1`, `${IETF}rgp-1.0`],
  ["http://www.dns.pl/nask-epp-schema/domain-2.1", "http://www.dns.pl/nask-epp-schema/secDNS-2.1", `${IETF}rgp-1.0`],
  ["http://hostmaster.ua/epp/domain-1.1", "http://hostmaster.ua/epp/secDNS-1.1", "http://hostmaster.ua/epp/rgp-1.1"],
  ["http://www.nic.cz/xml/epp/domain-1.4", `${IETF}secDNS-1.0`, `${IETF}rgp-1.0`],
])("a domain in %s is read with its extensions, and redacted", (namespace, secDns, rgp) => {
  const extension =
    payload(secDns, "infData", { dsData: { keyTag: "7" } }) +
    payload(rgp, "infData", '<rgpStatus s="renewPeriod"/>') +
    payload("urn:example:own-1.0", "infData", { state: "active" });
  expect(lookUp(renewed, answer(payload(namespace, "infData", domain), { extension }))).toEqual({
    current: {
      at,
      resultCode: 1000,
      domain: {
        name: "harbour.example",
        expiresAt: "2028-05-01T00:00:00.000Z",
        authInfo: "[redacted]",
        dsData: [{ keyTag: 7 }],
        rgpStatuses: ["renewPeriod"],
      },
      extra: { "urn:example:own-1.0": { infData: { state: "active" } } },
    },
  });
});

test("`revealAuthInfo` lets the transfer code through", () => {
  expect(lookUp(renewed, answer(payload("domain", "infData", domain)), true).current.domain.authInfo).toBe(CODE);
});

test.each([
  ["domain", "name", "xn--mnchen-3ya.example", "münchen.example"],
  ["host", "name", "ns1.harbour.example", "ns1.harbour.example."],
  ["contact", "id", "holder-7", "HOLDER-7"],
])("a %s is known under another spelling", (kind, field, asked, answered) => {
  const event = decode(poll({ resData: payload(kind, "infData", { [field]: asked }) }));
  const { current } = lookUp(event, answer(payload(kind, "infData", { [field]: answered, clID: "registrar-a" })));
  expect(current[kind].sponsor).toBe("registrar-a");
});

test("a refusal is an answer, even in a broken frame", () => {
  expect(lookUp(renewed, answer("", { code: "2201" }))).toEqual({ current: { at, resultCode: 2201 } });
  expect(lookUp(renewed, answer("<broken", { code: "2303" })).current).toEqual({ at, resultCode: 2303 });
});

test.each([
  [undefined, /No answer/],
  [answer(payload("domain", "infData", domain), { code: "" }), /no result code/],
  ["HTTP/1.1 502", /no result code/],
  [answer(`<pw>${CODE}`), /could not be read/],
  [answer(), /does not describe/],
  [answer(payload("domain", "infData", { name: "jetty.example" })), /does not describe/],
  [answer(payload("host", "infData", { name: "harbour.example" })), /does not describe/],
])("%#: without a usable answer there is a warning and no `current`", (xml, warning) => {
  expect(lookUp(renewed, xml)).toEqual({ warnings: [expect.stringMatching(warning)] });
});

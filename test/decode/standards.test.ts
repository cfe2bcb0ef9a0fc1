import { describe, expect, test, vi } from "vitest";
import { pairingKey, withPrevious } from "../../shared/decode/pairing.ts";
import { verisign } from "../../shared/decode/registries/verisign.ts";
import { decode, fixture, IETF, payload, poll, RECEIVED_AT, tags } from "./frames.ts";

const DOMAIN = payload("domain", "infData", { name: "Harbour.Example." });

function change(operation, attributes = "", resData = DOMAIN, svTRID = "op-1") {
  const content = `${operation}${tags({ date: "2026-03-01T12:00:00+02:00", svTRID })}`;
  return poll({ resData, extension: payload("changePoll", "changeData", content, attributes) });
}

describe("change poll", () => {
  test.each([
    ["create", "", "after", "domain.created"],
    ["renew", "", "after", "domain.renewed"],
    ["delete", "", "after", "domain.deleted"],
    ["autoRenew", "", "after", "domain.auto_renewed"],
    ["autoDelete", "", "after", "domain.auto_deleted"],
    ["custom", "sync", "after", "domain.custom_operation"],
    ["delete", "purge", "before", "domain.purged"],
    ["autoDelete", "purge", "after", "domain.purged"],
    ["autoPurge", "", "before", "domain.purged"],
    ["transfer", "request", "before", "domain.before_change"],
    ["transfer", "", "after", "domain.transfer.approved"],
    ["transfer", "request", "after", "domain.transfer.requested"],
    ["transfer", "reject", "after", "domain.transfer.rejected"],
    ["transfer", "cancel", "after", "domain.transfer.cancelled"],
    ["restore", "", "after", "domain.restored"],
    ["restore", "request", "after", "domain.restore.requested"],
    ["restore", "report", "after", "domain.restore.reported"],
    ["transfer", "escalate", "after", "registry.message"],
    ["constructor", "", "after", "registry.message"],
  ])("%s op=%j in the %s state is %s", (operation, op, state, type) => {
    const event = decode(change(`<operation op="${op}">${operation}</operation>`, `state="${state}"`));
    expect(event.type).toBe(type);
    expect(event.data.change).toMatchObject({ operation, state });
    expect(event.data.objects).toEqual([{ type: "domain", id: "harbour.example" }]);
  });

  test("a custom case keeps its name, and the change's date is the timestamp", () => {
    const event = decode(change('<operation>update</operation><caseId type="custom" name="court">c1</caseId>'));
    expect(event.data.change.case).toEqual({ id: "c1", type: "custom", name: "court" });
    expect(event.timestamp).toBe("2026-03-01T10:00:00.000Z");
  });

  test.each(["udrp", "urs"])("a %s case keeps its id", (type) => {
    const { data } = decode(change(`<operation>update</operation><caseId type="${type}">c1</caseId>`));
    expect(data.change.case).toEqual({ id: "c1", type });
  });

  test.each([
    ["", "en"],
    [' lang="fi"', "fi"],
  ])("a reason with the attribute %j is in %s", (attribute, lang) => {
    const { data } = decode(change(`<operation>update</operation><reason${attribute}>Lock</reason>`));
    expect(data.change.reason).toEqual({ text: "Lock", lang });
  });

  test("outranks a transfer beside it, and both parts are filled", () => {
    const transfer = payload("domain", "trnData", { name: "harbour.example", trStatus: "pending" });
    expect(decode(change("<operation>update</operation>", "", DOMAIN + transfer))).toMatchObject({
      type: "domain.updated",
      data: { transfer: { status: "pending" }, domain: { name: "harbour.example" } },
    });
  });

  test("is about the domain where a contact stands beside it", () => {
    const event = decode(
      change("<operation>update</operation>", "", DOMAIN + payload("contact", "infData", { id: "C-1" })),
    );
    expect(event.type).toBe("domain.updated");
    expect(event.data.objects.map(({ type }) => type)).toEqual(["domain", "contact"]);
  });

  test("two halves pair by account, object and svTRID, and give a diff", () => {
    const update = "<operation>update</operation>";
    const half = (state, fields) => change(update, `state="${state}"`, payload("domain", "infData", fields));
    const before = decode(
      half("before", { name: "harbour.example", registrant: "h1", host: ["a.x", "b.x"], upID: "u" }),
    );
    const after = decode(half("after", { name: "harbour.example", registrant: "h2", host: ["c.x", "a.x"] }));
    expect(withPrevious(after, before).data.previous).toEqual(before.data.domain);
    expect(withPrevious(after, before).data.diff).toStrictEqual({
      registrant: { from: "h1", to: "h2" },
      hosts: { added: ["c.x"], removed: ["b.x"] },
      updatedBy: { from: "u" },
    });
    const others = [decode(change(update), { account: "other" }), decode(change(update, "", DOMAIN, "op-2"))];
    expect(pairingKey(before)).toBe(pairingKey(after));
    expect(new Set([after, ...others].map(pairingKey)).size).toBe(3);
    expect(pairingKey(decode(poll({ resData: DOMAIN })))).toBeUndefined();
  });
});

describe("objects", () => {
  test("a domain has its name servers, DNSSEC and grace-period data", () => {
    const ns = { hostAttr: [{ hostName: "NS1.harbour.example", hostAddr: "192.0.2.1" }, { hostName: "ns2.example" }] };
    const dsData = { keyTag: "7", alg: "13", digestType: "2", digest: "AB" };
    const { data } = decode(
      poll({
        resData: payload("domain", "infData", { name: "harbour.example", ns, exDate: "2027-05-01" }),
        extension:
          payload(`${IETF}secDNS-1.1`, "infData", { maxSigLife: "60", dsData }) +
          payload("rgp", "infData", '<rgpStatus s="addPeriod"/>'),
      }),
    );
    expect(data.domain).toEqual({
      name: "harbour.example",
      nameservers: ["ns1.harbour.example", "ns2.example"],
      glue: [{ name: "ns1.harbour.example", addresses: [{ address: "192.0.2.1" }] }],
      expiresAt: "2027-05-01",
      maxSigLife: 60,
      dsData: [{ keyTag: 7, alg: 13, digestType: 2, digest: "AB" }],
      rgpStatuses: ["addPeriod"],
    });
    expect(data.extra).toBeUndefined();
  });

  test("a host has its statuses and addresses", () => {
    const content = '<name>NS1.a.example</name><status s="linked"/><addr ip="v6">2001:db8::1</addr><clID>me</clID>';
    expect(decode(poll({ resData: payload("host", "infData", content) })).data.host).toEqual({
      name: "ns1.a.example",
      statuses: ["linked"],
      addresses: [{ address: "2001:db8::1", version: "v6" }],
      sponsor: "me",
    });
  });

  test("a contact keeps the case of its id, and its disclosure", () => {
    const content = `<id>Holder-7</id><postalInfo type="int">${tags({ org: "Harbour", addr: { street: ["1", "2"], cc: "NZ" } })}
      </postalInfo><voice x="12">+1.5550100</voice><disclose flag="0"><name type="int"/><email/></disclose>`;
    expect(decode(poll({ resData: payload("contact", "infData", content) })).data.contact).toEqual({
      id: "Holder-7",
      postalInfo: [{ type: "int", organization: "Harbour", street: ["1", "2"], countryCode: "NZ" }],
      voice: { number: "+1.5550100", extension: "12" },
      disclose: { flag: false, fields: ["name:int", "email"] },
    });
  });

  test("two domains are both objects, and both stay in extra", () => {
    const { data } = decode(poll({ resData: DOMAIN + payload("domain", "infData", { name: "jetty.example" }) }));
    expect(data.objects).toHaveLength(2);
    expect(data.domain).toBeUndefined();
    expect(data.extra[`${IETF}domain-1.0`].infData).toHaveLength(2);
  });
});

test.each([
  ["creData", "Welcome", "domain.created"],
  ["creData", "Registered pending-sale.example", "domain.created"],
  ["creData", "Creation is pending", "registry.message"],
  ["creData", "CREATE_FAILED", "domain.pending_action.rejected"],
  ["renData", "Renewed", "domain.renewed"],
  ["renData", "Renewed automatically", "domain.auto_renewed"],
  ["renData", "Could not be renewed", "domain.renewal_failed"],
  ["renData", "Will be renewed next week", "registry.message"],
  ["creData", "Application received", "registry.message"],
  ["renData", "Domain restored", "domain.restored"],
  ["infData", "Domain deleted", "domain.deleted"],
  ["infData", "The domain 'A.example' was amended by the registry.", "domain.updated"],
  ["infData", "Domain has expired: a.example.", "domain.expired"],
  ["infData", "Domain b.example was deleted", "registry.message"],
  ["infData", "Domain will be deleted", "domain.deletion.scheduled"],
  ["renData", "Domain transferred", "domain.transfer.approved"],
  ["infData", "Domain deleted unless paid", "registry.message"],
  ["infData", "Contact deleted", "registry.message"],
])("%s with the text %j is %s", (name, msg, type) => {
  expect(decode(poll({ msg, resData: payload("domain", name, { name: "a.example" }) })).type).toBe(type);
});

test.each([
  ["clientApproved", "domain.transfer.approved"],
  ["serverCancelled", "domain.transfer.cancelled"],
  ["clientRejected", "domain.transfer.rejected"],
  ["pendingTransfer", "domain.transfer.requested"],
  ["serverAutoApproved", "domain.transfer.approved"],
  ["notApproved", "registry.message"],
])("trStatus %s is %s", (trStatus, type) => {
  expect(decode(poll({ resData: payload("domain", "trnData", { name: "a.example", trStatus }) })).type).toBe(type);
});

test("the reversal outcome is read in the form of the draft's schema too", () => {
  const content = '<reTRID reResult="false"><svTRID>srv-8</svTRID></reTRID><reDate>2026-03-02T09:00:00Z</reDate>';
  expect(decode(poll({ resData: payload(`${IETF}reverse-0.1`, "revData", content) }))).toMatchObject({
    type: "command.reversal.rejected",
    data: { reversal: { approved: false, svTRID: "srv-8", date: "2026-03-02T09:00:00.000Z" } },
  });
});

test("the 2002 form counts only as a direct child of the response, and takes the object beside it", () => {
  const notice = '<outcome ok="0"><tr>srv-8</tr></outcome>';
  expect(decode(poll({ extension: notice })).type).toBe("registry.message");
  expect(decode(poll({ resData: DOMAIN }).replace("<resData>", `${notice}<resData>`))).toMatchObject({
    type: "domain.pending_action.rejected",
    data: { pendingAction: { approved: false, svTRID: "srv-8" } },
  });
});

test("a service message has its entries, reference and embedded frames", () => {
  const command = `<transfer op="request">${payload("domain", "transfer", { name: "a.example" })}</transfer>`;
  const request = payload("epp", "epp", { command: `${command}<clTRID>c-1</clTRID>` });
  const response = payload("epp", "epp", { response: '<result code="2304"><msg>Locked</msg></result><msgQ id="99"/>' });
  const data = `<entry name="a">1</entry><entry name="a"/><request>${request}</request>${response}<other>kept</other>`;
  const namespace = "http://www.nic.at/xsd/at-ext-message-1.0";
  const content = { desc: "Two\n lines", reftrID: { svTRID: "s-1" }, data };
  const event = decode(poll({ resData: payload(namespace, "message", content, 'type="Novel"') }));
  expect(event).toMatchObject({ type: "registry.service_message", data: { message: { id: "12" } } });
  expect(event.data.serviceMessage).toMatchObject({
    type: "Novel",
    description: "Two lines",
    reference: { svTRID: "s-1" },
    entries: [
      { name: "a", value: "1" },
      { name: "a", value: "" },
    ],
    request: { command: "transfer", op: "request", clTRID: "c-1", objects: [{ type: "domain", id: "a.example" }] },
    response: { code: 2304, text: "Locked" },
  });
  expect(event.data.extra).toEqual({ [namespace]: { message: { "@type": "Novel", data: { other: "kept" } } } });
});

test.each([
  ["TransferApproved", { host: "ns.a.example", domain: "a.example" }, "domain.transfer.approved", "a.example"],
  ["TransferCancelled", { contact: "C-1" }, "contact.transfer.cancelled", "C-1"],
  ["host-deleted", { domain: "a.example", host: "ns.a.example" }, "host.deleted", "ns.a.example"],
  ["object-deleted", { objtype: "Host", handle: "H-1", name: "ns.a.example" }, "host.deleted", "ns.a.example"],
  ["domain-deleted", { objtype: "Contact", handle: "C-1", domain: "a.example" }, "contact.deleted", "C-1"],
])("a service message of type %s lists only its subject", (name, entries, type, id) => {
  const data = Object.entries(entries).map(([key, value]) => `<entry name="${key}">${value}</entry>`);
  const content = { desc: "Notice", data: data.join("") };
  const resData = payload("http://tld-box.at/xmlns/resdata-1.1", "message", content, `type="${name}"`);
  expect(decode(poll({ resData }))).toMatchObject({ type, data: { objects: [{ id }] } });
});

describe("times", () => {
  test.each([
    ["2026-03-02T09:15:04.123456Z", "2026-03-02T09:15:04.123Z"],
    ["2026-03-31T23:15:04.5-0230", "2026-04-01T01:45:04.500Z"],
    ["2024-02-29 09:15:04 UTC", "2024-02-29T09:15:04.000Z"],
    ["2026-03-02+01:00", "2026-03-02"],
  ])("%s is %s", (qDate, queuedAt) => {
    const event = decode(poll({ qDate }));
    expect(event.data.message.queuedAt).toBe(queuedAt);
    expect(event.timestamp).toBe(new Date(queuedAt).toISOString());
    expect(event.data.warnings).toBeUndefined();
  });

  test("one without a zone is UTC, with a warning", () => {
    expect(decode(poll({ qDate: "2026-03-02T09:15:04" }))).toMatchObject({
      timestamp: "2026-03-02T09:15:04.000Z",
      data: { warnings: [expect.stringContaining("UTC")] },
    });
  });

  test.each(["02/03/2026", "2026-02-30T00:00:00Z", "2026-03-02T25:00:00Z"])("%s is not guessed at", (qDate) => {
    const event = decode(poll({ qDate }));
    expect(event.timestamp).toBe(RECEIVED_AT);
    expect(event.data.extra).toEqual({ [`${IETF}epp-1.0`]: { qDate } });
  });

  test("a deadline left standing in a finished transfer is not the timestamp", () => {
    const frame = fixture("standard.domain.transfer.requested").replace(">pending<", ">clientApproved<");
    expect(decode(frame).timestamp).toBe("2026-03-02T09:15:04.000Z");
  });
});

test("extra takes any name, and keeps a status with its text", () => {
  const content = '<name>a.example</name><status s="serverHold">Unpaid</status><__proto__><x>1</x></__proto__>';
  const { extra } = decode(
    poll({ resData: `${payload("domain", "infData", content)}<a xmlns="__proto__">2</a>` }),
  ).data;
  expect(JSON.stringify(extra)).toBe(
    `{"__proto__":{"a":"2"},"${IETF}domain-1.0":{"infData":{"status":{"@s":"serverHold","#text":"Unpaid"},"__proto__":{"x":"1"}}}}`,
  );
});

test("a frame that is no poll message gives a fallback with a warning", () => {
  expect(decode("<epp><greeting><svID>Registry</svID></greeting></epp>")).toMatchObject({
    type: "registry.message",
    data: { message: {}, extra: { "": { epp: { greeting: { svID: "Registry" } } } }, warnings: [expect.any(String)] },
  });
});

test("a bug in a dialect gives a fallback under the same id, with the payload in extra", () => {
  const frame = fixture("verisign.account.balance_low");
  const { id } = decode(frame);
  vi.spyOn(verisign.rules[0].when.availableCredit, "test").mockImplementationOnce(() => {
    throw new Error("bug");
  });
  const event = decode(frame);
  expect(event).toMatchObject({ id, type: "registry.message" });
  expect(JSON.stringify(event.data.extra)).toContain("150.10");
});

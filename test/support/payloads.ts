const IETF = "urn:ietf:params:xml:ns:";

export function transfer(name, status = "pending") {
  const parties =
    "<reID>gaining</reID><reDate>2026-02-01T10:00:00Z</reDate><acID>losing</acID><acDate>2026-02-06T10:00:00Z</acDate>";
  return `<resData><d:trnData xmlns:d="${IETF}domain-1.0" xmlns="${IETF}domain-1.0"><name>${name}</name><trStatus>${status}</trStatus>${parties}</d:trnData></resData>`;
}

export function change(name, state, status, { svTRID = "SRV-1", authInfo = "" } = {}) {
  const secret = authInfo && `<authInfo><pw>${authInfo}</pw></authInfo>`;
  return `<resData><infData xmlns="${IETF}domain-1.0"><name>${name}</name><roid>R1-TEST</roid><status s="${status}"/><clID>registrar</clID>${secret}</infData></resData>
    <extension><changeData xmlns="${IETF}changePoll-1.0" state="${state}"><operation>update</operation>
    <date>2026-02-01T10:00:00Z</date><svTRID>${svTRID}</svTRID><who>Court</who></changeData></extension>`;
}

export const UNREADABLE = "<resData><open></resData>";

/** A payload of about `bytes` bytes, in a namespace that nobody knows. */
export function bulk(bytes) {
  const row = (index) => `<row><name>name-${String(index).padStart(8, "0")}.example</name><state>active</state></row>`;
  const rows = Array.from({ length: Math.floor(bytes / row(0).length) }, (_, index) => row(index));
  return `<resData><report xmlns="urn:example:report">${rows.join("")}</report></resData>`;
}

/** A domain as <info> describes it. */
export function described(name, authInfo) {
  return `<resData><infData xmlns="${IETF}domain-1.0"><name>${name}</name><roid>R1-TEST</roid><status s="ok"/><clID>registrar</clID>
    <exDate>2031-05-01T00:00:00Z</exDate><authInfo><pw>${authInfo}</pw></authInfo></infData></resData>`;
}

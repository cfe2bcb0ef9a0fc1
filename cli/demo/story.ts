// The messages that the demo's registry queues. Each is XML as a registry would send it.
import type { PracticeRegistry } from "../../infra/local/practice/registry.ts";

export const TRANSFERRED = "moving.example";

const IETF = "urn:ietf:params:xml:ns:";
const inDays = (days: number): string => new Date(Date.now() + days * 86_400_000).toISOString();

export function queueUrsLock(registry: PracticeRegistry): void {
  const date = inDays(0);
  const states = {
    before: ["ok"],
    after: ["serverUpdateProhibited", "serverDeleteProhibited", "serverTransferProhibited"],
  };
  for (const [state, statuses] of Object.entries(states)) {
    registry.add(
      "The registry has locked this domain.",
      `<resData><infData xmlns="${IETF}domain-1.0">
        <name>disputed.example</name><roid>D4711-PRACTICE</roid>${statuses.map((status) => `<status s="${status}"/>`).join("")}<clID>practice</clID>
      </infData></resData>
      <extension><changeData xmlns="${IETF}changePoll-1.0" state="${state}">
        <operation>update</operation><date>${date}</date><svTRID>PRACTICE-URS-1</svTRID>
        <who>Dispute desk</who><caseId type="urs">URS-2041</caseId><reason lang="en">URS complaint received</reason>
      </changeData></extension>`,
    );
  }
}

export function queueTransfer(registry: PracticeRegistry, status: "pending" | "serverApproved"): void {
  registry.add(
    status === "pending" ? "Another registrar has requested this domain." : "The transfer is complete.",
    `<resData><trnData xmlns="${IETF}domain-1.0">
      <name>${TRANSFERRED}</name><trStatus>${status}</trStatus>
      <reID>other-registrar</reID><reDate>${inDays(0)}</reDate><acID>practice</acID><acDate>${inDays(status === "pending" ? 5 : 0)}</acDate>
    </trnData></resData>`,
  );
}

/** A transfer as FRED, the software of .cz, reports it. */
export function queueFredTransfer(registry: PracticeRegistry): void {
  registry.add(
    "Domain transferred.",
    `<resData><trnData xmlns="http://www.nic.cz/xml/epp/domain-1.4">
      <name>stehovani.example</name><trDate>${inDays(0)}</trDate><clID>REG-OTHER</clID>
    </trnData></resData>`,
  );
}

/** The message has only words. The date is in the registry's answer to a look-up. */
export function queueBareRenewal(registry: PracticeRegistry): void {
  registry.add("Domain staying.example has been renewed.");
  registry.objects.set(
    "staying.example",
    `<resData><infData xmlns="${IETF}domain-1.0">
      <name>staying.example</name><roid>D815-PRACTICE</roid><status s="ok"/><clID>practice</clID>
      <exDate>${inDays(365)}</exDate><authInfo><pw>practice-code-1</pw></authInfo>
    </infData></resData>`,
  );
}

import { type Dialect, OUTBOUND, type Rule } from "../payloads/dialect.ts";
import { SERVICE_MESSAGE_NAMESPACE } from "../standards/service-message.ts";
import { statusDiff } from "../text/statuses.ts";

function message(name: RegExp, type: Rule["type"]): Rule {
  return { element: "message", when: { "@type": name }, type };
}

function statuses(change: "added" | "removed"): Rule["parts"] {
  return (_, { parts }) => {
    const named = parts.serviceMessage?.entries.flatMap(({ name, value }) => (name === "status" ? value : [])) ?? [];
    const diff = change === "added" ? statusDiff(named, []) : statusDiff([], named);
    return diff && { diff };
  };
}

const VERIFICATION = { namespace: /nic\.at\/xsd\/at-ext-verification/, element: "infData" };

/** The draft leaves the types of service messages to each registry. These share one server's vocabulary. */
export const nicAt: Dialect = {
  registry: "nic.at (.at), TLD-Box, Norid (.no)",
  namespace: SERVICE_MESSAGE_NAMESPACE,
  rules: [
    {
      element: "message",
      when: {
        "@type": /^response-copy$/,
        "data/epp/response/result/@code": /^1000$/,
        "data/entry": /^transfer-execute$/,
        "data/epp/response/resData/trnData/trStatus": /Approved$/,
      },
      type: "<o>.transfer.approved",
    },
    message(/^(ResponseRecovery|epp-late-response|response-copy)$/, "command.response_recovered"),
    message(/^HasExpired$/, "<o>.expired"),
    message(/^WillExpire$/, "<o>.expiring"),
    { ...message(/^DelegationStatusSet$/, "<o>.updated"), parts: statuses("added") },
    { ...message(/^DelegationStatus(Unset|Removed)$/, "<o>.updated"), parts: statuses("removed") },
    // Norid uses this type for a deleted contact too.
    message(/^(domain|host|contact|object)-deleted$/, "<o>.deleted"),
    { ...message(/^domain-quarantined$/, "domain.deleted"), yields: true },
    { ...message(/^domain-transferred-away$/, "domain.transfer.approved"), transfer: OUTBOUND },
    message(/^domain-transferred$/, "domain.transfer.approved"),
    message(/^domain-transfer-aborted$/, "domain.transfer.cancelled"),
    message(/^invalid-registrant-started$/, "<o>.verification_notice"),
    message(/^TransferCancelled$/, "<o>.transfer.cancelled"),
    message(/^TransferRequested$/, "<o>.transfer.requested"),
    message(/^TransferApproved$/, "<o>.transfer.approved"),
    message(/^TransferRejected$/, "<o>.transfer.rejected"),
  ],
  duties: [
    { element: "message", when: { "@type": /^invalid-registrant-started$/ }, stage: "required" },
    { ...VERIFICATION, when: { "status/@s": /^pending$/ }, stage: "required", deadline: ["actionDate"] },
    { ...VERIFICATION, when: { "status/@s": /^(failed|serverHold)$/ }, stage: "failed", deadline: ["actionDate"] },
    { ...VERIFICATION, when: { "status/@s": /^verified$/ }, stage: "passed" },
  ],
};

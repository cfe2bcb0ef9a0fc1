import { type Dialect, INBOUND, OUTBOUND, type Rule } from "../payloads/dialect.ts";
import { at, copy, hostname, shape, time, transactionId } from "../payloads/fields.ts";
import type { Parts } from "../reading.ts";

const domain = shape<Parts["domain"]>({ name: at("object", hostname), expiresAt: at("exDate", time) }, "name");

function code(codes: number[], type: NonNullable<Rule["type"]>, fields: Partial<Rule> = {}): Rule {
  const [kind = ""] = type.split(".");
  const when = { "@type": new RegExp(`^(${codes.join("|")})$`) };
  return { element: "pollmsg", when, type, objects: { [kind]: "object" }, ...fields };
}

function outcome(approved: boolean): Partial<Rule> {
  const ids = { clTRID: at("clTRID", transactionId), svTRID: at("svTRID", transactionId) };
  return { parts: copy(shape({ pendingAction: shape({ approved: () => approved, ...ids }) })) };
}

const withExpiry: Partial<Rule> = { parts: copy(shape({ domain })) };

/** A number alone says what happened. A "trade" is a change of holder; 10 to 12 are transfers out of quarantine. */
export const restena: Dialect = {
  registry: "Restena (.lu)",
  namespace: /dns\.lu\/xml\/epp\/dnslu/,
  rules: [
    code([1, 10], "domain.transfer.approved", { transfer: INBOUND }),
    code([2, 3, 11, 12], "domain.transfer.rejected", { transfer: INBOUND }),
    code([7], "domain.registrant_change.approved"),
    code([8, 9], "domain.registrant_change.rejected"),
    code([13, 14], "domain.created", withExpiry),
    code([15, 21], "domain.pending_action.rejected", outcome(false)),
    code([16], "domain.deleted"),
    code([17], "host.deleted"),
    code([18, 19], "contact.deleted"),
    code([20], "domain.pending_action.approved", outcome(true)),
    code([22], "domain.renewed", withExpiry),
    code([23], "domain.purged"),
    code([26], "domain.transfer.approved", { transfer: OUTBOUND }),
  ],
};

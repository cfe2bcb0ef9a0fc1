import { type Dialect, stages } from "../payloads/dialect.ts";

export const coop: Dialect = {
  registry: "DotCooperation (.coop)",
  namespace: /nic\.coop\/contactCoopExt/,
  rules: [{ element: "stateChange", type: "contact.verification_notice", objects: { contact: "id" } }],
  duties: stages("stateChange", "state/@code", {
    required: /^(pendingVerification|underInvestigation)$/,
    passed: /^verified$/,
    failed: /^(refused|ableToAppeal)$/,
  }),
};

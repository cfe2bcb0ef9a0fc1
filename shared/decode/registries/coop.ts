import type { Dialect } from "../rule.ts";

export const coop: Dialect = {
  registry: "DotCooperation (.coop)",
  namespace: /nic\.coop\/contactCoopExt/,
  rules: [{ element: "stateChange", type: "contact.verification_notice", objects: { contact: "id" } }],
};

import type { Dialect } from "../rule.ts";

/** JSON in `<msg>`. */
export const afilias: Dialect = {
  registry: "Identity Digital (Afilias)",
  namespace: /epp|^$/,
  rules: [{ element: "msg", when: { changeType: /^update$/, name: /\./ }, type: "<o>.updated" }],
};

import type { Dialect } from "../rule.ts";
import { statements } from "../wording.ts";

/** Every message has `<obj:trnData>` with a bare name, whatever it is about. */
export const traficom: Dialect = {
  registry: "Traficom (.fi)",
  namespace: /^urn:ietf:params:xml:ns:obj-/,
  rules: (["domain", "host", "contact"] as const).flatMap((kind) => [
    ...statements({ element: "trnData" }, kind, "name"),
    { element: "trnData", text: new RegExp(`^${kind} `, "i"), objects: { [kind]: "name" } },
  ]),
};

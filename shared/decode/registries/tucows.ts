import type { Dialect } from "../payloads/dialect.ts";

/** It shares "Restore Completed" and the like with CoCCA. */
export const tucows: Dialect = {
  registry: "Tucows Registry (Uniregistry)",
  wordings: [
    { text: "Auto Renew Notice: {domain}", type: "domain.auto_renewed" },
    { text: "M085: Domain {domain} (*) auto-renewed", type: "domain.auto_renewed" },
    { text: 'Launch Application * is now in status "*', type: "domain.application.updated" },
  ],
};

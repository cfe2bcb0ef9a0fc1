import { type Dialect, type Rule, stages } from "../payloads/dialect.ts";

/** A "trade" is a change of holder. */
function trade(status: RegExp, type: Rule["type"]): Rule {
  return { element: "ext", when: { "resData/trdData/domain/trStatus": status }, type };
}

const CHECK = "resData/quaData/contact";

export const afnic: Dialect = {
  registry: "AFNIC (.fr)",
  namespace: /afnic\.fr\/xml\/epp\/frnic/,
  rules: [
    trade(/^pending$/i, "domain.registrant_change.requested"),
    trade(/approved$/i, "domain.registrant_change.approved"),
    trade(/rejected$/i, "domain.registrant_change.rejected"),
    trade(/cancelled$/i, "domain.registrant_change.cancelled"),
    { element: "ext", when: { "resData/quaData": /^/ }, type: "<o>.verification_notice" },
    { element: "ext", when: { "resData/idtData": /^/ }, type: "<o>.verification_notice" },
  ],
  duties: [
    { element: "ext", when: { [`${CHECK}/qualificationProcess/@s`]: /^start$/ }, stage: "required" },
    // `idStatus` and `reStatus`: one that is bad fails the check, and one that is pending keeps it open.
    ...stages("ext", `${CHECK}/*/*`, { failed: /^ko$/, required: /^pending$/ }),
    {
      element: "ext",
      when: { [`${CHECK}/qualificationProcess/@s`]: /^finished$/, [`${CHECK}/*/*`]: /^ok$/ },
      stage: "passed",
    },
    { element: "ext", when: { "resData/idtData/domain/status/@s": /^serverHold$/ }, stage: "required" },
    {
      element: "ext",
      when: { "resData/trdData/domain/trStatus": /^pending$/i },
      deadline: ["resData/trdData/domain/rhDate", "resData/trdData/domain/ahDate"],
    },
  ],
  // Its gTLDs give the status of a launch application in words.
  wordings: [{ text: 'Application switches to "*" state', type: "domain.application.updated" }],
};

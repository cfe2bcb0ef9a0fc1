// Every phrase has a sense, and every sense a role in the sentence. A word that is not here keeps a statement untyped:
// that is how "The certificate of a.example has expired" differs from "a.example has expired".
import { LABELS, OTHERS, PREPOSITIONS, REASONS } from "./asides.ts";
import { ACTIONS, KINDS, PARTIES, THINGS } from "./nouns.ts";
import { Phrases } from "./phrases.ts";
import { COMPOUNDS, STATES, VERBS } from "./verbs.ts";

const BY_ROLE = {
  kind: KINDS,
  party: PARTIES,
  action: ACTIONS,
  thing: THINGS,
  verb: VERBS,
  state: STATES,
  preposition: PREPOSITIONS,
  label: LABELS,
  reason: REASONS,
  other: OTHERS,
  sign: { object: "{object}", number: "{number}, {unit}", id: "{id}", mark: "{mark}, {comma}" },
};

export type Role = keyof typeof BY_ROLE;
/** No phrase is `linked`: that is a host or contact named beside its domain. */
export type Sense = { [R in Role]: keyof (typeof BY_ROLE)[R] }[Role] | "unknown" | "linked";

/** Its keys are senses, or several with spaces between. */
export const LEXICON: Phrases<string> = new Phrases(Object.assign({}, COMPOUNDS, ...Object.values(BY_ROLE)));

export function roleOf(sense: Sense): Role {
  return (Object.keys(BY_ROLE) as Role[]).find((role) => sense in BY_ROLE[role]) ?? "other";
}

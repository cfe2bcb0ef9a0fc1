import type { Rule } from "./rule.ts";

const VERBS = {
  created: "created",
  updated: "updated|modified",
  renewed: "renewed",
  auto_renewed: "auto[- ]?renewed|automatically renewed",
  deleted: "deleted|removed",
  restored: "restored",
  expired: "expired",
  suspended: "suspended",
  "transfer.approved": "transferred(?: away| to another registrar)?",
};

/**
 * Rules for a registry whose payload names the object while the text says what became of it. The whole text must be
 * one plain statement such as "Domain a.example has been renewed.": a single further word could reverse its meaning.
 */
export function statements(base: Rule, kind: "domain" | "host" | "contact", objectPath: string): Rule[] {
  return Object.entries(VERBS).map(([verb, words]) => ({
    ...base,
    text: new RegExp(`^${kind}(?: name)?(?: \\S*[.\\d]\\S*)? (?:has been |has |was |is )?(?:${words})\\.?$`, "i"),
    type: `<o>.${verb}`,
    objects: { [kind]: objectPath },
  }));
}

// An object's name as people paste it from a ticket, a mail or the address bar. The console's page uses this too.

/** Zero-width spaces, direction marks and soft hyphens come along unseen. */
const UNSEEN = /[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069\uFEFF]/g;
const AROUND = /^[\s"'`“”„‘’«»<([]+|[\s"'`“”„‘’«»>)\],;:!?.]+$/g;
/** With a scheme, or else with a path after a dotted name. A contact's id may have a slash too. */
const ADDRESS = /^[a-z]+:\/\/(?:[^/@]*@)?([^/:?#]+)|^([^/:?#]+\.[^/:?#]+)(?::\d+)?\//i;

export function pastedName(text: string): string {
  // Abuse reports write shop[.]example, so that nobody clicks on it.
  const bare = text.replace(UNSEEN, "").replaceAll("[.]", ".").replace(AROUND, "").normalize();
  const [, afterScheme, beforePath] = ADDRESS.exec(bare) ?? [];
  return (afterScheme ?? beforePath)?.replace(/^www\.(?=.+\..)/i, "") ?? bare;
}

import type { Part } from "../../event/schema.ts";
import { child, type XmlElement } from "../../xml/element.ts";
import { all, at, flag, hostname, id, prose, shape, text, time } from "../payloads/fields.ts";
import { identify } from "../payloads/namespace.ts";
import type { Reading } from "../reading.ts";
import { authInfo, domainExtension, keyData } from "./objects.ts";

/** RFC 8334, section 3.2. */
const LAUNCH = shape<Part<"launch">>({
  phase: "phase",
  phaseName: "phase/@name",
  applicationId: at("applicationID", id),
  status: "status/@s",
  statusName: "status/@name",
});

/** RFC 8063, section 3.1.2. */
const KEY_RELAY = shape<Part<"keyRelay">>({
  keys: all(
    "keyRelayData",
    shape(
      { keyData: at("keyData", keyData), expiresAt: at("expiry/absolute", time), expiresIn: "expiry/relative" },
      "keyData",
    ),
  ),
  createdAt: at("crDate", time),
  sender: at("reID", id),
  recipient: at("acID", id),
});
const RELAYED_DOMAIN = shape<Part<"domain">>({ name: at("name", hostname), authInfo }, "name");

/** RFC 9167, section 3.3. */
const MAINTENANCE = shape<Part<"maintenance">>({
  id: "id",
  name: "id/@name",
  pollType: "pollType",
  types: all("type", prose),
  systems: all("systems/system", shape({ name: "name", host: "host", impact: "impact" })),
  environment: at("environment", shape({ type: "@type", name: "@name" })),
  startsAt: at("start", time),
  endsAt: at("end", time),
  reason: "reason",
  detail: "detail",
  descriptions: all("description", shape({ text, lang: "@lang", type: "@type" }, "text")),
  tlds: all("tlds/tld", text),
  intervention: at(
    "intervention",
    shape({ connection: at("connection", flag), implementation: at("implementation", flag) }),
  ),
  createdAt: at("crDate", time),
  updatedAt: at("upDate", time),
});

/** Punktum dk, for one, sends `creData` with "Create domain pending" and with "Object exists". */
const FAILED = /fail|unsuccessful|reject|denied|refus|error|unable|insufficient|cannot|\bnot\b/i;
const UNSETTLED =
  /pending|exists|cancel|queue|request|await|\bwill\b|\bdue\b|remind|delet|revers|refund|unrenew|restor|application/i;

export function readLaunch(payload: XmlElement, reading: Reading): void {
  const launch = LAUNCH(payload, reading);
  if (!launch) return;
  reading.parts.launch = launch;
  if (launch.status) reading.propose("hint", "domain.application.updated", undefined, payload);
}

export function readKeyRelay(payload: XmlElement, reading: Reading): void {
  const keyRelay = KEY_RELAY(payload, reading);
  if (!keyRelay) return;
  const domain = reading.parts.domain ? undefined : RELAYED_DOMAIN(payload, reading);
  Object.assign(reading.parts, domain && { domain }, { keyRelay });
  reading.addObject("domain", child(payload, "name")?.text);
  reading.propose("dialect", "domain.keys_relayed", keyRelay.createdAt, payload);
}

export function readMaintenance(payload: XmlElement, reading: Reading): void {
  // The early drafts of the RFC have <maint> in place of <item>.
  const item = child(payload, "item") ?? child(payload, "maint");
  const maintenance = item && MAINTENANCE(item, reading);
  if (!maintenance) return;
  reading.parts.maintenance = maintenance;
  reading.propose("notice", "registry.maintenance", undefined, payload);
}

export function readDomainExtension(payload: XmlElement, reading: Reading): void {
  if (reading.parts.domain) Object.assign(reading.parts.domain, domainExtension(payload, reading));
}

export function readCreation(payload: XmlElement, reading: Reading): void {
  const kind = identify(payload)?.kind;
  const words = wordsOf(reading);
  if (!kind || FAILED.test(words) || UNSETTLED.test(words)) return;
  reading.propose("hint", `${kind}.created`, at("crDate", time)(payload, reading), payload);
}

export function readRenewal(payload: XmlElement, reading: Reading): void {
  const kind = identify(payload)?.kind;
  const words = wordsOf(reading);
  if (!kind || UNSETTLED.test(words) || (/expir/i.test(words) && !/renewed/i.test(words))) return;
  const verb = FAILED.test(words) ? "renewal_failed" : /auto/i.test(words) ? "auto_renewed" : "renewed";
  reading.propose("hint", `${kind}.${verb}`, undefined, payload);
}

/** The text without domain names, which can hold any word. */
function wordsOf({ text }: Reading): string {
  return text
    .slice(0, 1000)
    .split(" ")
    .filter((word) => !/\w\.\w/.test(word))
    .join(" ")
    .replaceAll("_", " ");
}

// The <info> command (RFC 5731 to 5733, section 3.1.2), in the namespaces that this registry has for its objects.
import { familyOf } from "../decode/payloads/namespace.ts";
import type { ObjectReference } from "../event/schema.ts";
import { type Command, command, element, escapeXml } from "./commands.ts";
import type { Greeting } from "./greeting.ts";

const NAMESTORE = "http://www.verisign-grs.com/epp/namestoreExt-1.1";
const VERISIGN_ZONES = ["com", "net", "cc", "tv", "name"];

/** The command, or why there is none. */
export function infoCommand(
  { objects, extensions }: Pick<Greeting, "objects" | "extensions">,
  object: ObjectReference,
): Command | string {
  const { type, id } = object;
  const standard = `urn:ietf:params:xml:ns:${type}-1.0`;
  const newestFirst = objects.toSorted((a, b) => b.localeCompare(a, "en", { numeric: true }));
  const namespace = objects.includes(standard) ? standard : newestFirst.find((uri) => familyOf(uri) === type);
  if (!namespace) return `The login has no ${type} service.`;
  // RFC 5730, section 4: clIDType and labelType.
  const [shortest, longest] = type === "contact" && namespace === standard ? [3, 16] : [1, 255];
  if (id.length < shortest || id.length > longest) return `The registry's schema allows no ${type} of that name.`;

  const name = element(`${type}:${type === "contact" ? "id" : "name"}`, id);
  const info = `<info><${type}:info xmlns:${type}="${escapeXml(namespace)}">${name}</${type}:info></info>`;
  if (!extensions.includes(NAMESTORE)) return command(info);
  const product = element("namestoreExt:subProduct", subProductOf(object));
  const namestore = `<namestoreExt:namestoreExt xmlns:namestoreExt="${NAMESTORE}">${product}</namestoreExt:namestoreExt>`;
  return command(`${info}<extension>${namestore}</extension>`);
}

/** Which of Verisign's registries a command is for. A contact, or a host under another zone, does not tell. */
function subProductOf({ type, id }: ObjectReference): string {
  const zone = id.slice(id.lastIndexOf(".") + 1);
  if (type !== "contact" && VERISIGN_ZONES.includes(zone)) return `dot${zone.toUpperCase()}`;
  return type === "domain" ? zone : "dotCOM";
}

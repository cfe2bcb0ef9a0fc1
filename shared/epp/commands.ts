// The frames that we send. Every value passes through `escapeXml`.

const EPP = "urn:ietf:params:xml:ns:epp-1.0";
export const LOGIN_SECURITY = "urn:ietf:params:xml:ns:epp:loginSec-1.0";
export const REVERSE = "urn:ietf:params:xml:ns:reverse-0.1";
/** RFC 5730 §4. */
export const MAX_PLAIN_PASSWORD_LENGTH = 16;
/** RFC 8807 §3.2: what stands in the place of a password that has moved to the extension. */
export const MOVED_PASSWORD = "[LOGIN-SECURITY]";

/** The envelope's namespace comes from the greeting: .ee and .pl have their own. */
export type Command = (namespace: string, clTRID: string) => string;

export interface Credentials {
  clientId: string;
  password: string;
  /** Asks the registry to change the password to this one. */
  newPassword?: string | undefined;
}

export interface Login extends Credentials {
  /** Which passwords travel in the extension of RFC 8807. */
  loginSecurity: "none" | "long" | "all";
  language: string;
  objects: string[];
  extensions: string[];
}

export interface Reversal {
  svTRID: string;
  clTRID?: string | undefined;
  reason?: string | undefined;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** White space becomes a character reference, which survives in an attribute. What XML can't hold becomes U+FFFD. */
export function escapeXml(text: string): string {
  return text
    .replace(/[&<>"\t\n\r]/g, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`)
    .replace(/[^ -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, "\uFFFD");
}

export function element(name: string, text: string | undefined): string {
  return text === undefined ? "" : `<${name}>${escapeXml(text)}</${name}>`;
}

function envelope(namespace: string, content: string): string {
  return `<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n<epp xmlns="${escapeXml(namespace)}">${content}</epp>`;
}

export function command(content: string): Command {
  return (namespace, clTRID) => envelope(namespace, `<command>${content}${element("clTRID", clTRID)}</command>`);
}

export const pollCommand: Command = command('<poll op="req"/>');
export const logoutCommand: Command = command("<logout/>");

export function helloCommand(namespace: string = EPP): string {
  return envelope(namespace, "<hello/>");
}

export function ackCommand(messageId: string): Command {
  return command(`<poll op="ack" msgID="${escapeXml(messageId)}"/>`);
}

export function loginCommand(login: Login): Command {
  const { clientId, password, newPassword, loginSecurity, language, objects, extensions } = login;
  const moves = (text: string | undefined): boolean =>
    text !== undefined &&
    (loginSecurity === "all" || (loginSecurity === "long" && text.length > MAX_PLAIN_PASSWORD_LENGTH));
  const passwords = Object.entries({ pw: password, newPW: newPassword });
  const objectUris = objects.map((uri) => element("objURI", uri)).join("");
  const extensionUris = extensions.map((uri) => element("extURI", uri)).join("");
  const content = [
    element("clID", clientId),
    ...passwords.map(([name, text]) => element(name, moves(text) ? MOVED_PASSWORD : text)),
    `<options><version>1.0</version>${element("lang", language)}</options>`,
    `<svcs>${objectUris}${extensionUris && `<svcExtension>${extensionUris}</svcExtension>`}</svcs>`,
  ].join("");
  const moved = passwords.map(([name, text]) => (moves(text) ? element(name, text) : "")).join("");
  // In a default namespace, since Namingo misses a prefixed <pw>.
  const extension = moved && `<extension><loginSec xmlns="${LOGIN_SECURITY}">${moved}</loginSec></extension>`;
  return command(`<login>${content}</login>${extension}`);
}

/** draft-brown-epp-reverse-00 §2: a frame with an extension and no command. */
export function reverseCommand({ svTRID, clTRID, reason }: Reversal): Command {
  return (namespace, ownClTRID) => {
    const reversed = `<reverse:trID>${element("reverse:clTRID", clTRID)}${element("reverse:svTRID", svTRID)}</reverse:trID>`;
    const content = element("reverse:reason", reason) + reversed + element("reverse:clTRID", ownClTRID);
    return envelope(
      namespace,
      `<extension><reverse:reverse xmlns:reverse="${REVERSE}">${content}</reverse:reverse></extension>`,
    );
  };
}

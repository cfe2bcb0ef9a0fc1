// The frames that we send. Every value passes through `escapeXml`.

const EPP = "urn:ietf:params:xml:ns:epp-1.0";
export const LOGIN_SECURITY = "urn:ietf:params:xml:ns:epp:loginSec-1.0";
export const REVERSE = "urn:ietf:params:xml:ns:reverse-0.1";
/** RFC 5730 §4. */
export const MAX_PLAIN_PASSWORD_LENGTH = 16;

/** The envelope's namespace comes from the greeting: .ee and .pl have their own. */
export type Command = (namespace: string, clTRID: string) => string;

export interface Login {
  clientId: string;
  password: string;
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

function element(name: string, text: string | undefined): string {
  return text === undefined ? "" : `<${name}>${escapeXml(text)}</${name}>`;
}

function envelope(namespace: string, content: string): string {
  return `<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n<epp xmlns="${escapeXml(namespace)}">${content}</epp>`;
}

function command(content: string): Command {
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

export function loginCommand({ clientId, password, language, objects, extensions }: Login): Command {
  // RFC 8807 §3.2: a long password moves to the extension and leaves a fixed word in its place.
  const isLong = password.length > MAX_PLAIN_PASSWORD_LENGTH && extensions.includes(LOGIN_SECURITY);
  const objectUris = objects.map((uri) => element("objURI", uri)).join("");
  const extensionUris = extensions.map((uri) => element("extURI", uri)).join("");
  const login = [
    element("clID", clientId),
    element("pw", isLong ? "[LOGIN-SECURITY]" : password),
    `<options><version>1.0</version>${element("lang", language)}</options>`,
    `<svcs>${objectUris}${extensionUris && `<svcExtension>${extensionUris}</svcExtension>`}</svcs>`,
  ].join("");
  const security = `<loginSec:loginSec xmlns:loginSec="${LOGIN_SECURITY}">${element("loginSec:pw", password)}</loginSec:loginSec>`;
  return command(`<login>${login}</login>${isLong ? `<extension>${security}</extension>` : ""}`);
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

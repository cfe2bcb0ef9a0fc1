import { selects } from "../config/pattern.ts";
import type { Account } from "../config/schema.ts";
import { BridgeError } from "../errors.ts";
import { attribute, child, children, textOf, type XmlElement } from "../xml/element.ts";
import { loginAdvice } from "./advice.ts";
import { type Credentials, LOGIN_SECURITY, type Login, loginCommand, MAX_PLAIN_PASSWORD_LENGTH } from "./commands.ts";
import type { Reply } from "./reply.ts";
import { chooseServices, servicesNamedIn, servicesToTry, urisOf } from "./services.ts";
import type { Session } from "./session.ts";
import { RefusedNewPassword, UnansweredLogin } from "./trouble.ts";

const TOO_LONG = "is over 16 characters, and this registry does not offer RFC 8807 for longer ones.";
/** A missing parameter, a failed authentication, a breach of policy. */
const MAY_WANT_LOGIN_SECURITY = [2003, 2200, 2306];
/** An option, an extension or an object that is not implemented. */
const BAD_SERVICE = [2102, 2103, 2307];
/** A value that is malformed or against the registry's policy: a password, or a service. */
const BAD_VALUE = [2001, 2004, 2005, 2306, 2308];

/** RFC 8807 §3.1. */
export interface SecurityEvent {
  type: string;
  isError: boolean;
  text: string;
}

/** `needed` is an extension that the session is for. A registry that does not offer it is refused before the login. */
export function loginFor(session: Session, account: Account, credentials: Credentials, needed?: string): Login {
  const { greeting } = session;
  if (needed && !urisOf(greeting).includes(needed)) {
    throw new BridgeError(
      "protocol",
      `The registry's greeting does not offer the extension ${needed}. Nothing was sent.`,
    );
  }
  const loginSecurity = loginSecurityFor(account, credentials, greeting.extensions);
  const services = chooseServices(greeting, account.loginServices, [
    ...(needed ? [needed] : []),
    ...(loginSecurity === "none" ? [] : [LOGIN_SECURITY]),
  ]);
  if (services.objects.length === 0 && greeting.objects.length > 0) {
    throw new BridgeError(
      "usage",
      `"loginServices" matches no object that the registry offers: ${session.quote(greeting.objects.join(" "))}`,
    );
  }
  const language = greeting.languages.find((tag) => /^en\b/i.test(tag)) ?? greeting.languages[0] ?? "en";
  return { ...credentials, ...services, language, loginSecurity };
}

/** RFC 8807 also warns of expiry, so a list need not name it. It is left out only by `!`, and if no password needs it. */
function loginSecurityFor(
  account: Account,
  { password, newPassword = "" }: Credentials,
  offered: string[],
): Login["loginSecurity"] {
  if (offered.includes(LOGIN_SECURITY)) {
    if (account.loginSecurity === "always") return "all";
    const exclusions = account.loginServices?.filter((pattern) => pattern.startsWith("!"));
    return selects(exclusions, LOGIN_SECURITY) || isLong(password) || isLong(newPassword) ? "long" : "none";
  }
  if (account.loginSecurity === "always")
    throw new BridgeError("usage", '"loginSecurity" is "always", but the registry does not offer RFC 8807.');
  // A registry that cut it short would end up with a password that nobody has.
  if (isLong(newPassword)) throw new BridgeError("usage", `The new password ${TOO_LONG}`);
  return "none";
}

function isLong(password: string): boolean {
  return password.length > MAX_PLAIN_PASSWORD_LENGTH;
}

export async function logIn(session: Session, account: Account, login: Login): Promise<SecurityEvent[]> {
  const reply = await session.send(loginCommand(login)).catch((error: BridgeError) => {
    throw new UnansweredLogin(error.kind, error.message);
  });
  const { code } = reply;
  if (code === undefined)
    throw new UnansweredLogin("protocol", session.refusal("protocol", "the login", reply).message);
  const events = securityEvents(session, reply);
  if (code < 2000) return events;

  const refusal = (advice: string): BridgeError =>
    session.refusal("login", "the login", reply, [advice, ...events.map((event) => event.text)].join(" "));
  if (login.newPassword !== undefined && events.some(({ type, isError }) => type === "newPW" && isError))
    throw new RefusedNewPassword("login", refusal("The new password breaks the registry's rules.").message, code);
  throw refusal(serviceAdvice(session, account, login, reply) ?? passwordAdvice(login, code));
}

/** Undefined unless a service is the likely cause. */
function serviceAdvice(
  session: Session,
  account: Account,
  login: Login,
  { code = 0, frame }: Reply,
): string | undefined {
  // A breach of policy that names RFC 8807 more likely asks for it.
  const named = servicesNamedIn(wordsIn(child(frame.root, "response", "result")), login).filter(
    (uri) => uri !== LOGIN_SECURITY || BAD_SERVICE.includes(code),
  );
  const isSure = BAD_SERVICE.includes(code) || (named.length > 0 && code < 2400 && code !== 2200);
  const isPasswordLikelier =
    login.newPassword !== undefined || (isLong(login.password) && login.loginSecurity === "none");
  if (!isSure && (isPasswordLikelier || !BAD_VALUE.includes(code))) return undefined;
  const fewer = servicesToTry(login, named, account.loginServices);
  if (!fewer)
    return isSure ? 'Ask the registry which services this login may use, and set "loginServices".' : undefined;
  const setting = `[${fewer.map((uri) => JSON.stringify(session.quote(uri))).join(", ")}]`;
  const advice = `It ${isSure ? "refuses" : "may refuse"} a service that it offers. Try "loginServices": ${setting}.`;
  return isSure ? advice : `${advice}${loginSecurityHint(login, code)}`;
}

function wordsIn(element: XmlElement | undefined): string {
  return element ? [element.text, ...element.children.map(wordsIn)].join(" ") : "";
}

function passwordAdvice(login: Login, code: number): string {
  const rules = "The new password may break the registry's rules.";
  if (login.newPassword !== undefined && BAD_VALUE.includes(code)) return rules;
  // Without RFC 8807's event, a refused new password looks like a wrong old one.
  const mayBeNew = login.newPassword !== undefined && (code === 2200 || code === 2501);
  return `${mayBeNew ? `${rules} ` : ""}${loginAdvice(code)}${loginSecurityHint(login, code)}`;
}

function loginSecurityHint({ password, loginSecurity }: Login, code: number): string {
  if (isLong(password)) return loginSecurity === "none" ? ` The password ${TOO_LONG}` : "";
  const mayBeWanted = loginSecurity === "long" && MAY_WANT_LOGIN_SECURITY.includes(code);
  return mayBeWanted ? ' If the registry insists on RFC 8807, set "loginSecurity": "always".' : "";
}

function securityEvents(session: Session, reply: Reply): SecurityEvent[] {
  return children(child(reply.frame.root, "response", "extension", "loginSecData"), "event").map((event) => {
    const type = session.quote(attribute(event, "type"));
    const level = attribute(event, "level") ?? "warning";
    const expiry = attribute(event, "exDate");
    const parts = [`Registry's ${type} ${level}:`, textOf(event), expiry && `(expires ${expiry})`];
    return { type, isError: level === "error", text: session.quote(parts.filter(Boolean).join(" ")) };
  });
}

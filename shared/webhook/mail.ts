// An event as a short mail, by SMTP submission (RFC 6409). Only an endpoint that sends mail loads this.
import { connect, type Socket } from "node:net";
import { unescape as percentDecoded } from "node:querystring";
import { setImmediate } from "node:timers/promises";
import { domainToASCII } from "node:url";
import { promisify } from "node:util";
import MailComposer from "nodemailer/lib/mail-composer";
import SMTPConnection, {
  type SentMessageInfo,
  type SMTPEnvelope,
  type SMTPError,
} from "nodemailer/lib/smtp-connection";
import { isLoopback, parseMailbox } from "../config/endpoint-addresses.ts";
import type { EndpointSecret } from "../config/endpoint-secret.ts";
import type { Endpoint } from "../config/schema.ts";
import { excerpt } from "../errors.ts";
import { openTunnel, ProxyError } from "../system/proxy.ts";
import { type Attempt, unsendable } from "./attempt.ts";
import { Deadline } from "./deadline.ts";
import { linesFor } from "./for-people.ts";
import { CONNECT_OPTIONS, silenceAfter } from "./request.ts";

/** A refusal of any other command, such as the login, would meet every mail alike, and ends when it is mended. */
const ABOUT_THE_MAIL = new Set(["MAIL FROM", "RCPT TO", "DATA"]);
/** RFC 4954, section 6. */
const LOGIN_REQUIRED = 530;

interface Server extends EndpointSecret {
  host: string;
  port: number;
  /** TLS from the first byte (RFC 8314). */
  secure: boolean;
  requireTLS: boolean;
  user: string;
  pass: string;
}

export async function mailEvent(
  endpoint: Endpoint,
  secret: EndpointSecret,
  id: string,
  event: Uint8Array,
  reached: string[] = [],
): Promise<Attempt> {
  const lines = linesFor(event);
  if (!lines) return unsendable("No mail can be made of this event.");
  const mail = compose(endpoint, id, lines).compile();
  const { from, to: all } = mail.getEnvelope();
  const to = all.filter((address) => !reached.includes(address));
  if (to.length === 0) return { ok: true, outcome: "Each recipient already has the mail.", unsent: true };
  const server = serverOf(secret);
  try {
    const sent = await submit(server, { from, to }, await mail.build(), new Deadline(endpoint.timeoutSeconds));
    if (sent.rejectedErrors?.length) return refusal(server, sent.rejectedErrors, [...reached, ...sent.accepted]);
    const status = Number.parseInt(sent.response, 10);
    return { ok: true, outcome: `SMTP ${status}`, status };
  } catch (thrown) {
    const error = thrown as SMTPError;
    const isRefusal = (error.responseCode ?? 0) >= 400;
    return isRefusal ? refusal(server, error.rejectedErrors ?? [error], reached) : silence(server, error);
  }
}

function compose({ from = "", to = [] }: Endpoint, id: string, lines: string[]): MailComposer {
  return new MailComposer({
    from: parseMailbox(from),
    to: to.flatMap((each) => parseMailbox(each) ?? []),
    // A mail program would decode what looks like an encoded word (RFC 2047).
    subject: lines[0]?.replaceAll("=?", "= ?"),
    text: `${lines.join("\n")}\n`,
    messageId: `<${id}@${domainToASCII(from.replace(/^.*@|>$/g, ""))}>`,
    // Keeps absence notices and ticket systems from answering (RFC 3834).
    headers: { "Auto-Submitted": "auto-generated" },
  });
}

function serverOf(secret: EndpointSecret): Server {
  const url = new URL(secret.url ?? "");
  const secure = url.protocol === "smtps:";
  const name = percentDecoded(url.hostname);
  return {
    ...secret,
    host: /^\[(.*)\]$/.exec(name)?.[1] ?? domainToASCII(name),
    port: Number(url.port) || (secure ? 465 : 587),
    secure,
    requireTLS: !isLoopback(url) || (secret.proxy !== undefined && !isLoopback(new URL(secret.proxy))),
    user: percentDecoded(url.username),
    pass: percentDecoded(url.password),
  };
}

/** Each mail has a connection of its own, since Lambda freezes a function between two. */
async function submit(
  server: Server,
  envelope: SMTPEnvelope,
  mail: Buffer,
  deadline: Deadline,
): Promise<SentMessageInfo> {
  const { host, port, secure, requireTLS, user, pass, cert, key, ca, proxy } = server;
  const connection = proxy ? await tunnelTo(server, proxy, deadline) : connect({ host, port, ...CONNECT_OPTIONS });
  const timeouts = { greetingTimeout: deadline.msLeft + 1000, socketCloseTimeout: 1000 };
  const client = new SMTPConnection({ connection, host, secure, requireTLS, tls: { cert, key, ca }, ...timeouts });
  const broken = new Promise<never>((_, reject) => client.on("error", reject));
  const converse = async (): Promise<SentMessageInfo> => {
    await promisify(client.connect).call(client);
    if (user && client.allowsAuth) await promisify(client.login).call(client, { user, pass });
    const sent = await promisify(client.send).call(client, envelope, mail);
    client.quit();
    return sent;
  };
  return deadline.meet(Promise.race([converse(), broken])).finally(() => client.close());
}

/** The server speaks first, and the SOCKS library passes that on a moment before nodemailer listens. */
async function tunnelTo({ host, port }: Server, proxy: string, deadline: Deadline): Promise<Socket> {
  const socket = await openTunnel(proxy, { host, port, timeoutMs: deadline.proxyMs });
  const early: Buffer[] = [];
  const keep = (chunk: Buffer): number => early.push(chunk);
  socket.on("data", keep);
  await setImmediate();
  socket.off("data", keep).pause().unshift(Buffer.concat(early));
  return socket;
}

/** Of several refusals, one that may pass decides. Those who were `reached` are left out of the retries. */
function refusal(server: Server, errors: SMTPError[], reached: string[]): Attempt {
  const { responseCode: status = 0, command = "" } = errors.find(({ permanent }) => !permanent) ?? errors[0] ?? {};
  const isLogin = command.startsWith("AUTH") || status === LOGIN_REQUIRED;
  const replies = errors.map(({ recipient, response = "" }) => {
    const text = excerpt(response.replace(/^\d{3}[ -]?/gm, ""), secretsOf(server));
    return recipient ? `${recipient}: ${text}` : text;
  });
  const step = isLogin ? " (login)" : command === "STARTTLS" ? " (STARTTLS is required)" : "";
  return {
    ok: false,
    outcome: `SMTP ${status}${step}`,
    status,
    response: excerpt([...(reached.length > 0 ? [`sent only to ${reached.join(", ")}`] : []), ...replies].join("; ")),
    ...(reached.length > 0 && { reached }),
    ...(status >= 500 && isLogin && { cause: "secret" }),
    ...(status >= 500 && !isLogin && ABOUT_THE_MAIL.has(command) && { hopeless: true }),
  };
}

function silence(server: Server, thrown: SMTPError): Attempt {
  // nodemailer puts a code of its own on every error, where the system's says more.
  if (!(thrown instanceof ProxyError)) thrown.code = thrown.originalCode;
  const { error, ...whose } = silenceAfter(thrown);
  const isBlocked = server.port === 25 && !server.proxy && "AWS_LAMBDA_FUNCTION_NAME" in process.env;
  const hint = isBlocked ? " (Lambda blocks port 25: use 587 or 465)" : "";
  return { ok: false, outcome: excerpt(error, [server.host, ...secretsOf(server)]) + hint, ...whose };
}

/** A server may echo the login, in clear or as it was sent. A short name would be found in any word. */
function secretsOf({ user, pass }: Server): string[] {
  const sent = [`\0${user}\0${pass}`, user, pass].map((text) => Buffer.from(text).toString("base64"));
  return user ? [pass, ...[user, ...sent].filter((text) => text.length >= 4)] : [];
}

// The EPP side of the practice registry: a login, a poll queue, <info> and command reversal.
import { createServer, type TLSSocket } from "node:tls";
import { escapeXml, LOGIN_SECURITY, MOVED_PASSWORD, REVERSE } from "../../../shared/epp/commands.ts";
import { encodeFrame, splitFrames } from "../../../shared/epp/framing.ts";
import { attribute, child, textOf, type XmlElement } from "../../../shared/xml/element.ts";
import { readFrame } from "../../../shared/xml/frame.ts";
import { type Listener, listenOnLoopback } from "../listen.ts";
import type { Certificates } from "./certificates.ts";

const IETF = "urn:ietf:params:xml:ns:";

const RESULTS: Record<number, string> = {
  1000: "Command completed successfully",
  1001: "Command completed successfully; action pending",
  1300: "Command completed successfully; no messages",
  1301: "Command completed successfully; ack to dequeue",
  1500: "Command completed successfully; ending session",
  2000: "Unknown command",
  2002: "Command use error",
  2200: "Authentication error",
  2303: "Object does not exist",
  2400: "Command failed",
};

export interface PracticeMessage {
  id: string;
  queuedAt: string;
  text: string;
  /** The XML that follows `msgQ`. */
  payload: string;
}

export interface PracticeCommand {
  verb: "hello" | "login" | "logout" | "req" | "ack" | "info" | "reverse" | "unknown";
  element: XmlElement | undefined;
  clTRID: string | undefined;
  root: XmlElement | undefined;
}

export interface PracticeSession {
  loggedIn: boolean;
}

export function readCommand(bytes: Uint8Array): PracticeCommand {
  const { root } = readFrame(bytes);
  const reverse = child(root, "extension", "reverse");
  const element = child(root, "hello") ?? reverse ?? child(root, "command")?.children[0];
  const name = element?.name === "poll" ? attribute(element, "op") : element?.name;
  const verb =
    (["hello", "login", "logout", "req", "ack", "info", "reverse"] as const).find((known) => known === name) ??
    "unknown";
  return { verb, element, root, clTRID: textOf(reverse ?? child(root, "command"), "clTRID") };
}

export class PracticeRegistry {
  readonly queue: PracticeMessage[] = [];
  /** The result that a reversal gets, by the svTRID of the command. Others are refused. */
  readonly reversible = new Map<string, 1000 | 1001>();
  /** The XML that follows the result of an <info>, by the object's name. Others do not exist. */
  readonly objects = new Map<string, string>();
  credentials = { clientId: "practice", password: "practice-only" };
  extensions: string[] = [`${IETF}changePoll-1.0`, LOGIN_SECURITY, REVERSE];
  #lastMessageId = 0;
  #lastTransactionId = 0;

  add(text: string, payload = ""): PracticeMessage {
    const message = { id: String(++this.#lastMessageId), queuedAt: new Date().toISOString(), text, payload };
    this.queue.push(message);
    return message;
  }

  greeting(): string {
    const objects = ["domain", "host", "contact"].map((name) => `<objURI>${IETF}${name}-1.0</objURI>`).join("");
    const extensions = this.extensions.map((uri) => `<extURI>${uri}</extURI>`).join("");
    const menu = `<svcMenu><version>1.0</version><lang>en</lang>${objects}<svcExtension>${extensions}</svcExtension></svcMenu>`;
    return frame(
      `<greeting><svID>Practice registry</svID><svDate>${new Date().toISOString()}</svDate>${menu}</greeting>`,
    );
  }

  answer(session: PracticeSession, command: PracticeCommand): string {
    const { verb, element } = command;
    if (verb === "hello") return this.greeting();
    if (session.loggedIn === (verb === "login")) return this.response(command, 2002);
    const [head] = this.queue;
    switch (verb) {
      case "login":
        return this.response(command, this.#logIn(session, command));
      case "req": {
        if (!head) return this.response(command, 1300);
        const content = `<qDate>${head.queuedAt}</qDate><msg>${escapeXml(head.text)}</msg>`;
        return this.response(
          command,
          1301,
          `<msgQ count="${this.queue.length}" id="${escapeXml(head.id)}">${content}</msgQ>${head.payload}`,
        );
      }
      case "ack":
        if (!head || attribute(element, "msgID") !== head.id) return this.response(command, 2303);
        this.queue.shift();
        return this.response(command, 1000, `<msgQ count="${this.queue.length}" id="${escapeXml(head.id)}"/>`);
      case "info": {
        const description = this.objects.get(element?.children[0]?.children[0]?.text ?? "");
        return this.response(command, description ? 1000 : 2303, description);
      }
      case "reverse":
        return this.#reverse(command);
      case "logout":
        session.loggedIn = false;
        return this.response(command, 1500);
      default:
        return this.response(command, 2000);
    }
  }

  response({ clTRID }: Pick<PracticeCommand, "clTRID">, code: number, content = ""): string {
    const ids = `${clTRID ? `<clTRID>${escapeXml(clTRID)}</clTRID>` : ""}<svTRID>PRACTICE-${++this.#lastTransactionId}</svTRID>`;
    return frame(
      `<response><result code="${code}"><msg>${RESULTS[code] ?? "Error"}</msg></result>${content}<trID>${ids}</trID></response>`,
    );
  }

  #logIn(session: PracticeSession, { root, element }: PracticeCommand): number {
    const [password, newPassword] = ["pw", "newPW"].map((name) => {
      const plain = textOf(element, name);
      return plain === MOVED_PASSWORD ? textOf(root, "command", "extension", "loginSec", name) : plain;
    });
    if (textOf(element, "clID") !== this.credentials.clientId || password !== this.credentials.password) return 2200;
    if (newPassword) this.credentials = { ...this.credentials, password: newPassword };
    session.loggedIn = true;
    return 1000;
  }

  #reverse(command: PracticeCommand): string {
    const svTRID = textOf(command.element, "trID", "svTRID") ?? "";
    const code = this.reversible.get(svTRID) ?? 2400;
    this.reversible.delete(svTRID);
    const response = this.response(command, code);
    if (code === 1001) {
      const ids = `<clTRID>${escapeXml(command.clTRID ?? "")}</clTRID><svTRID>PRACTICE-${this.#lastTransactionId}</svTRID>`;
      const outcome = `<paTRID paResult="1">${ids}</paTRID><paDate>${new Date().toISOString()}</paDate>`;
      this.add("The reversal was approved.", `<resData><panData xmlns="${REVERSE}">${outcome}</panData></resData>`);
    }
    return response;
  }
}

function frame(content: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<epp xmlns="${IETF}epp-1.0">${content}</epp>`;
}

/** Serves the registry over TLS, to clients with a certificate from its CA. */
export function servePractice(registry: PracticeRegistry, { ca, server }: Certificates): Promise<Listener> {
  async function converse(socket: TLSSocket): Promise<void> {
    const session = { loggedIn: false };
    socket.write(encodeFrame(registry.greeting()));
    for await (const frame of splitFrames(socket))
      socket.write(encodeFrame(registry.answer(session, readCommand(frame))));
  }
  const options = { ...server, ca: ca.cert, requestCert: true, noDelay: true };
  return listenOnLoopback(createServer(options, (socket) => converse(socket).catch(() => socket.destroy())));
}

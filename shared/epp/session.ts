import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { TLSSocket } from "node:tls";
import type { AccountSecret } from "../config/account-secret.ts";
import type { Account } from "../config/schema.ts";
import { redactText } from "../decode/redaction/redact.ts";
import { BridgeError, describeNetworkError, type ErrorKind, excerpt } from "../errors.ts";
import { ProxyError } from "../system/proxy.ts";
import { readFrame } from "../xml/frame.ts";
import { connectionError, rateAdvice } from "./advice.ts";
import { type Command, escapeXml, logoutCommand } from "./commands.ts";
import { type Greeting, readGreeting } from "./greeting.ts";
import { httpsTransport } from "./https-transport.ts";
import { type Reply, readReply } from "./reply.ts";
import { type Handshake, openSocket } from "./socket.ts";
import { type Transport, tlsTransport } from "./transport.ts";
import { NoAnswer } from "./trouble.ts";

const LARGE_BYTES = 4_000_000;

/** Spaces an account's commands evenly, across its sessions. */
export class Pacer {
  readonly gapMs: number;
  #nextAt = 0;

  constructor(maxCommandsPerMinute: number | undefined) {
    // 61 seconds, so that uneven network delays can't squeeze one more command into the registry's minute.
    this.gapMs = maxCommandsPerMinute ? 61_000 / maxCommandsPerMinute : 0;
  }

  /** Resolves when the next command may be sent. */
  async wait(): Promise<void> {
    if (this.gapMs === 0) return;
    const now = performance.now();
    const at = Math.max(now, this.#nextAt);
    this.#nextAt = at + this.gapMs;
    if (at > now) await sleep(at - now);
  }
}

/** RFC 5730 §3: the server closes the connection after 25xx. 2002 is what a session that timed out gets. */
export const endsSession = (code: number): boolean => code >= 2500 || code === 2002;

interface Connection {
  transport: Transport;
  greeting: Greeting;
  tls: Handshake["tls"];
  /** Closes the transport, and ends a handshake that is under way. */
  closing: AbortController;
}

/** One connection to a registry, with one command or one pair in flight at a time. */
export class Session {
  readonly greeting: Greeting;
  readonly tls: Handshake["tls"];
  readonly #transport: Transport;
  readonly #closing: AbortController;
  readonly #account: Account;
  readonly #pacer: Pacer;
  readonly #secrets: string[];
  readonly #idPrefix = `bridge-${randomBytes(6).toString("hex")}-`;
  #sent = 0;

  /** `workedLately` is asked only after a failure, for the advice. */
  static async connect(
    account: Account,
    secret: AccountSecret,
    pacer: Pacer,
    workedLately: () => Promise<boolean>,
  ): Promise<Session> {
    const handshake: Handshake = {};
    const closing = new AbortController();
    const open = (): Promise<TLSSocket> => openSocket(account, secret, handshake, closing.signal);
    async function greet(): Promise<Session> {
      const transport = account.transport === "https" ? httpsTransport(account, open) : tlsTransport(await open());
      closing.signal.addEventListener("abort", transport.close);
      const greeting = readGreeting(readFrame(await transport.receive()));
      return new Session({ transport, greeting, tls: handshake.tls, closing }, account, pacer, secret);
    }
    try {
      return await within(account.timeoutSeconds, greet());
    } catch (error) {
      closing.abort();
      const isProxied = secret.proxy !== undefined;
      throw connectionError(account, error, { ...handshake, isProxied, workedLately: await workedLately() });
    }
  }

  private constructor(
    { transport, greeting, tls, closing }: Connection,
    account: Account,
    pacer: Pacer,
    secret: AccountSecret,
  ) {
    this.greeting = greeting;
    this.tls = tls;
    this.#transport = transport;
    this.#closing = closing;
    this.#account = account;
    this.#pacer = pacer;
    this.#secrets = [secret.password, secret.newPassword ?? ""].flatMap((password) => [password, escapeXml(password)]);
  }

  async send(command: Command): Promise<Reply> {
    await this.#pacer.wait();
    const [id] = this.#write([command]);
    return this.#await(async () => {
      for (;;) {
        const reply = await this.#read();
        // A repeated reply to an ack can carry the next message's id, and must never pass for that message.
        if (reply.clTRID === id || !this.#isOurs(reply)) return reply;
      }
    });
  }

  /**
   * Sends two commands in one write. Gives the replies only if their clTRIDs show that they came in order;
   * one may lack it, as error replies do.
   */
  async sendPair(first: Command, second: Command): Promise<[Reply, Reply] | undefined> {
    const ids = this.#write([first, second]);
    const replies = await this.#await(async (): Promise<[Reply, Reply]> => [await this.#read(), await this.#read()]);
    const inPlace = replies.filter((reply, index) => reply.clTRID === ids[index]).length;
    const ours = replies.filter((reply) => this.#isOurs(reply)).length;
    return inPlace > 0 && inPlace === ours ? replies : undefined;
  }

  /** Without a clTRID of ours, only the reply to the first command after the login is sure to belong to it. */
  mayBeOutOfStep(reply: Reply): boolean {
    return this.#sent > 2 && !this.#isOurs(reply);
  }

  /** The registry's words, without the password if it echoed it. */
  quote(text: string | undefined): string {
    return excerpt(text ?? "", this.#secrets);
  }

  /** The error for a reply that refuses `what`. */
  refusal(kind: ErrorKind, what: string, { code, text: words, frame }: Reply, advice = ""): BridgeError {
    const answer = code
      ? `${code} "${redactText(this.quote(words))}"`
      : `no result code (${this.quote(frame.failure ?? "not a response")})`;
    const ended = kind !== "login" && code !== undefined && endsSession(code);
    const text = `The registry answered ${what} with ${answer}.`;
    if (ended) return new BridgeError("dropped", `${text} ${rateAdvice(this.#account)}`, code);
    return new BridgeError(kind, `${text} ${advice}`.trim(), code);
  }

  /** Registries count open sessions, so we log out whenever the connection still stands. */
  async logOut(): Promise<void> {
    if (!this.#closing.signal.aborted) await this.send(logoutCommand).catch(() => undefined);
    this.close();
  }

  close(): void {
    this.#closing.abort();
  }

  #isOurs({ clTRID }: Reply): boolean {
    return clTRID?.startsWith(this.#idPrefix) ?? false;
  }

  #write(commands: Command[]): string[] {
    const ids = commands.map(() => `${this.#idPrefix}${++this.#sent}`);
    this.#transport.send(commands.map((command, index) => command(this.greeting.namespace, ids[index] as string)));
    return ids;
  }

  async #read(): Promise<Reply> {
    const bytes = await this.#transport.receive();
    // V8 would keep the last large frame's tree for a while, and a Lambda does not hold two of the largest.
    if (bytes.length > LARGE_BYTES) collectGarbage();
    return readReply(readFrame(bytes));
  }

  /** After a timeout nobody knows which reply comes next, so any failure ends the session. */
  async #await<T>(read: () => Promise<T>): Promise<T> {
    try {
      return await within(this.#account.timeoutSeconds, read());
    } catch (error) {
      this.close();
      if (error instanceof BridgeError) throw error;
      throw new BridgeError("dropped", this.#describeLoss(error));
    }
  }

  #describeLoss(error: unknown): string {
    const cause = this.quote(describeNetworkError(error));
    if (this.#sent === 1) return `Lost the connection to the registry during the login (${cause}).`;
    const isSilent = error instanceof NoAnswer && error.kind === "silent";
    const mayBeLimited = this.#sent > 2 && !isSilent && !(error instanceof ProxyError);
    return `Lost the connection to the registry (${cause}).${mayBeLimited ? ` ${rateAdvice(this.#account)}` : ""}`;
  }
}

function collectGarbage(): void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  process.getBuiltinModule("node:vm").runInNewContext("gc()");
}

function within<T>(seconds: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new NoAnswer("silent", `no answer within ${seconds} s`)), seconds * 1000);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

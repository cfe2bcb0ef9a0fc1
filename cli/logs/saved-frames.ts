// What `decode` and `events import` read: files that are one frame, and logs with frames among other text.
import { redactFrame } from "../../shared/decode/redaction/redact.ts";
import { MAX_FRAME_BYTES } from "../../shared/epp/framing.ts";
import { readReply } from "../../shared/epp/reply.ts";
import { child } from "../../shared/xml/element.ts";
import { utf16Order } from "../../shared/xml/encoding.ts";
import { type Frame, readFrame } from "../../shared/xml/frame.ts";
import type { Work } from "../target/target.ts";
import { count } from "../terminal/words.ts";
import { loggedAt, restore } from "./restore.ts";
import { openSource } from "./source.ts";
import { type Logged, Splitter } from "./split.ts";

const REASONS = {
  commands: "sent to the registry",
  noMessage: "without a message",
  cutOff: "cut off",
  malformed: "not well-formed",
  tooLarge: "over 16 MiB",
};
type Reason = keyof typeof REASONS;
type PassedOver = Partial<Record<Reason, number>>;

export interface Saved {
  frame: Frame;
  /** As its log has it. */
  loggedAt?: string | undefined;
}

/** A frame captured from the wire starts with its length, even if it is cut off. */
const XML_START = /^(?:\0.{3}|\xef\xbb\xbf)?\s*<[?!A-Za-z]/s;
const LOGIN = /<(?:[\w-]+:)?login[\s>]/;
const COMMAND = /^(?:<\?xml[^>]*>)?\s*<[^>]*>\s*<(?:[\w-]+:)?(?:command|hello)[\s/>]/;

export class SavedFrames {
  readonly passedOver: PassedOver = {};
  readonly #work: Pick<Work, "onProgress" | "onNotice">;
  #bytes = 0;
  #messages = 0;
  /** The reply to an ack or to any other command may quote the next message, without its payload. */
  #followsOtherCommand = false;

  constructor(work: Pick<Work, "onProgress" | "onNotice">) {
    this.#work = work;
  }

  /** The messages, in order. With `anyFrame`, a file that is one frame is given whatever it holds. */
  async *in(files: string[], { anyFrame = false } = {}): AsyncGenerator<Saved> {
    for (const file of files) {
      const { head, chunks } = await openSource(file, MAX_FRAME_BYTES + 4);
      const isWhole = head.reduce((size, { length }) => size + length, 0) <= MAX_FRAME_BYTES + 4;
      const frame = isWhole ? soleFrame(Buffer.concat(head)) : undefined;
      this.#followsOtherCommand = false;
      const reason = frame && !anyFrame ? this.#reasonAgainst(frame) : undefined;
      if (reason) this.#pass(reason);
      else if (frame) yield { frame };
      else yield* this.#inLog(file, chunks, Buffer.concat(head, 1000));
    }
  }

  /** Tells the person what was left out. */
  report(): void {
    const reasons = (Object.entries(this.passedOver) as [Reason, number][]).sort(([, a], [, b]) => b - a);
    const total = reasons.reduce((sum, [, amount]) => sum + amount, 0);
    const parts = reasons.map(([reason, amount]) => `${amount.toLocaleString("en")} ${REASONS[reason]}`);
    if (total > 0) this.#work.onNotice(`Passed over ${count(total, "frame")}: ${parts.join(", ")}.`);
  }

  async *#inLog(file: string, chunks: AsyncIterable<Buffer>, start: Buffer): AsyncGenerator<Saved> {
    await keepHeapSmall();
    const bytesOf = narrowing(start);
    const splitter = new Splitter();
    const kinds = new Set<string>();
    const messagesIn = (text?: string): Saved[] =>
      [...splitter.take(text)].flatMap((piece) => {
        kinds.add(typeof piece === "string" ? piece : "whole");
        return typeof piece === "string" ? this.#pass(piece) : this.#messageIn(piece);
      });
    for await (const chunk of chunks) {
      yield* messagesIn(bytesOf(chunk));
      this.#bytes += chunk.length;
      this.#work.onProgress(`Read ${Math.round(this.#bytes / 1e6)} MB, with ${count(this.#messages, "message")}`);
    }
    yield* messagesIn();
    if (!kinds.has("whole") && kinds.has("tooLarge") && XML_START.test(narrowing(start)(start))) {
      throw new Error(`${file} is larger than 16 MiB, the limit for a frame.`);
    }
    if (kinds.size === 0)
      this.#work.onNotice(`${file} has no EPP frames. If it is packed, unpack it: only gzip is read.`);
  }

  #messageIn(logged: Logged): Saved[] {
    const bytes = restore(logged);
    const text = bytes.toString("latin1");
    if (COMMAND.test(text)) {
      this.#followsOtherCommand = !/op=["']req["']/.test(text);
      return this.#pass("commands");
    }
    const frame = text.includes("msgQ") ? readFrame(bytes) : undefined;
    // The damage may be the log's, and have brought in lines that are not the frame's.
    const reason = frame?.root ? this.#reasonAgainst(frame) : frame && "malformed";
    this.#followsOtherCommand = false;
    if (!frame || reason) return this.#pass(reason ?? "noMessage");
    this.#messages++;
    // A login inside a message may be another session's, whose lines fell between these.
    const safe = LOGIN.test(text) ? readFrame(Buffer.from(redactFrame(frame, false).text)) : frame;
    return [{ frame: safe, loggedAt: loggedAt(logged) }];
  }

  #reasonAgainst(frame: Frame): Reason | undefined {
    const { code = 1000, messageId } = readReply(frame);
    const hasContent = Boolean(child(frame.root, "response", "msgQ")?.children.length);
    const isPolled = !this.#followsOtherCommand;
    const isMessage = code === 1301 ? hasContent || isPolled : code < 2000 && hasContent && isPolled;
    if (messageId && isMessage) return undefined;
    return COMMAND.test(frame.text) ? "commands" : frame.root ? "noMessage" : "malformed";
  }

  #pass(reason: Reason): [] {
    this.passedOver[reason] = (this.passedOver[reason] ?? 0) + 1;
    return [];
  }
}

/** Over a long run, V8 would keep up to 128 MB of garbage, where little is alive at any time. */
async function keepHeapSmall(): Promise<void> {
  const { setFlagsFromString } = await import("node:v8");
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=50");
}

/** Undefined for a log. A frame may be broken, and one line of text is taken for a broken one. */
function soleFrame(file: Buffer): Frame | undefined {
  const bytes = file.length > 4 && file.readUInt32BE() === file.length ? file.subarray(4) : file;
  if (bytes.length > MAX_FRAME_BYTES) return undefined;
  const text = narrowing(bytes)(bytes);
  const splitter = new Splitter();
  const pieces = [...splitter.take(text), ...splitter.take()];
  const hasWhole = pieces.some((piece) => typeof piece !== "string");
  const lacksOnlyItsStart = pieces.length === 1 && !text.includes("<epp");
  const isLines = text.trim().includes("\n") && !lacksOnlyItsStart;
  if (!XML_START.test(text) && (hasWhole || isLines)) return undefined;
  const frame = readFrame(bytes);
  return frame.root?.name !== "epp" && hasWhole && pieces.length > 1 ? undefined : frame;
}

/** Gives a chunk with one byte in each character, and in UTF-8 if the file is UTF-16, as PowerShell writes it. */
function narrowing(start: Buffer): (chunk: Buffer) => string {
  const order = utf16Order(start);
  const wide = order && (start[0] || !start[2]) ? new TextDecoder(order) : undefined;
  return (chunk) => (wide ? Buffer.from(wide.decode(chunk, { stream: true })) : chunk).toString("latin1");
}

/** The account's login, from which a transfer's direction may follow. Undefined on a machine that has no secrets. */
export async function loginName(secretsFile: string, account: string): Promise<string | undefined> {
  const { secretsFromFile } = await import("../../shared/config/secrets-file.ts");
  const secret = await secretsFromFile(secretsFile)("account", account).catch(() => undefined);
  const { clientId } = (secret ?? {}) as { clientId?: unknown };
  return typeof clientId === "string" ? clientId : undefined;
}

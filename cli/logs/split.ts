// Finds the frames in a log by their root element. Texts here hold one byte in each character.
import { MAX_FRAME_BYTES } from "../../shared/epp/framing.ts";

/** From `<epp` to `</epp>` as the log has it, and what came just before. */
export interface Logged {
  lead: string;
  text: string;
}

type Piece = Logged | "cutOff" | "tooLarge";

/** JSON may spell "<" as "\u003c", and "/" as "\/". */
const LT = String.raw`(?:<|\\{1,4}u003[cC])`;
const SLASH = String.raw`\\{0,4}/`;
const ROOT = String.raw`(?:[\w-]{1,30}:)?epp`;
const BOUNDARY = new RegExp(String.raw`${LT}(?:${ROOT}[\s>\\#]|(${SLASH})${ROOT}\s?(?:>|\\{1,4}u003[eE]))`, "g");
const NEXT_MARKUP = new RegExp(String.raw`(${LT}${SLASH}|]](?:>|\\))|${LT}(?:\?xml|${ROOT})`);
/** Enough for a line's prefix and an XML declaration. */
const REACH = 1000;
const MAX_NESTING = 3;

export class Splitter {
  #buffer = "";
  #scanned = 0;
  #lastEnd = 0;
  /** A frame was too large. Its end may still come, and is then no further frame. */
  #awaitsEnd = false;
  /** Frames that have begun and not ended. Each but the last is cut off, or embeds the next, as nic.at's do. */
  #starts: number[] = [];

  /** The pieces that are complete with this text. Without a text, the log has ended. */
  *take(text?: string): Generator<Piece> {
    this.#buffer += text ?? "";
    const limit = this.#buffer.length - (text === undefined ? 0 : REACH);
    for (let match = this.#next(limit); match; match = this.#next(limit)) {
      if (match[1]) yield* this.#close();
      else if (this.#starts.push(match.index) > MAX_NESTING) yield* this.#giveUp(1);
    }
    this.#scanned = Math.max(this.#scanned, limit);
    if (text === undefined) yield* this.#giveUp(this.#starts.length);
    else if (this.#scanned - (this.#starts[0] ?? limit) > MAX_FRAME_BYTES) yield* this.#giveUp(1, "tooLarge");
    this.#forget(Math.max(0, (this.#starts[0] ?? this.#scanned) - REACH));
  }

  #next(limit: number): RegExpExecArray | undefined {
    BOUNDARY.lastIndex = this.#scanned;
    const match = BOUNDARY.exec(this.#buffer);
    if (!match || match.index >= limit) return undefined;
    this.#scanned = BOUNDARY.lastIndex;
    return match;
  }

  *#close(): Generator<Piece> {
    const end = this.#scanned;
    const start = this.#starts.pop();
    const isEmbedded = this.#starts.length > 0 && NEXT_MARKUP.exec(this.#buffer.slice(end, end + REACH / 2))?.[1];
    if (isEmbedded) return;
    yield* this.#giveUp(this.#starts.length);
    if (start !== undefined) {
      const lead = this.#buffer.slice(Math.max(0, this.#lastEnd, start - REACH), start);
      yield end - start > MAX_FRAME_BYTES ? "tooLarge" : { lead, text: this.#buffer.slice(start, end) };
    } else if (!this.#awaitsEnd) yield "cutOff";
    [this.#lastEnd, this.#awaitsEnd] = [end, false];
  }

  *#giveUp(count: number, reason: Piece = "cutOff"): Generator<Piece> {
    this.#awaitsEnd ||= reason === "tooLarge";
    yield* this.#starts.splice(0, count).map(() => reason);
  }

  #forget(length: number): void {
    this.#buffer = this.#buffer.slice(length);
    this.#scanned -= length;
    this.#lastEnd -= length;
    this.#starts = this.#starts.map((start) => start - length);
  }
}

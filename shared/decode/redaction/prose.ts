// In a text that speaks of a code or password, whatever could be one is hidden, wherever it stands.
import { Splicer } from "../../xml/splicer.ts";
import { shapeOf } from "./shapes.ts";
import { type Candidate, couldBeSecret, type Place, placeOf } from "./verdict.ts";
import { type Hides, REDACTED, termsIn } from "./vocabulary.ts";

/** A run starts at `from` and ends at `to`. Its value is what remains without quotes, brackets and stops. */
interface Run {
  from: number;
  start: number;
  end: number;
  to: number;
}

/** Up to a space, or to a script that is written without spaces. */
const RUN = /[^\s…\u0e00-\u0e7f\u3000-\u9fff\uac00-\ud7af\uff01-\uff0f\uff1a-\uff20]{1,300}/gu;
const OPENING = /^[,;&|]?["'`([{<«»„“‘¿¡]{0,3}/;
const CLOSING = /(?:[.,;!?]?["'`)\]}>«»“”’]{1,3})?[.,;:!?]{0,3}$/;
/** Where the next field begins: ";expires=…", ",b.example" */
const NEXT_FIELD = /(?<=.)[,;&|(](?=["']?[a-z_]{3,30}["']?[:=]|[a-z\d-]{1,63}\.[a-z]{2,63}\b)/;
/** The "domain=" of "domain=a.example", the "a.example):" of "a.example):X", and each step of a link */
const FIRST_PIECE = /^([\p{L}\d_.@-]{2,255})[)\]"']{0,2}(?::\/\/|[:=,;|&?([>/])\??(?![/=]|$)/u;
const QUOTED = /^(?:"[^"]+"|'[^']+'|[“„«][^“”»]+[“”»])/;
const SENTENCE_END = /[.!?;]\s/;
const REACH = 300;

/** `lead` is what the text follows on, such as its JSON key. It is read as part of the text, and left out again. */
export function redactProse(own: string, hides: Hides, lead = ""): string {
  const text = lead + own;
  const terms = termsIn(text);
  let next = terms.next().value;
  if (!next) return own;
  const hasPassword = termsIn(text).some(({ kind }) => kind === "password");
  const output = new Splicer(text);
  const names = new Set<string>();
  let term = next;
  let secretEnd = -REACH;
  for (let run = runFrom(text, lead.length); run; run = runFrom(text, run.to)) {
    const { from, start, end } = run;
    // In "auth code (the code for a.example)", the precise term still holds.
    for (; next && next.end <= from; next = terms.next().value) {
      term = next.isVague && !term.isVague && next.start - term.end < REACH ? { ...term, end: next.end } : next;
    }
    const since = (at: number): string | undefined => {
      const between = at <= from && from - at < REACH ? text.slice(at, from) : undefined;
      return between && SENTENCE_END.test(between) ? undefined : between;
    };
    const value = text.slice(start, end);
    const before = text.slice(Math.max(0, from - REACH), from).trimEnd();
    const candidate: Candidate = {
      value,
      shape: shapeOf(value),
      before: before.slice(-100),
      opening: text.slice(from, start),
      after: text.slice(end, end + 100),
      sinceTerm: term.end > secretEnd ? since(term.end) : undefined,
      sinceSecret: since(secretEnd),
      isVague: term.isVague,
      followsName: names.size > 0 && !names.has(value.toLowerCase()),
    };
    if (text.startsWith(REDACTED, start - 1)) {
      secretEnd = start - 1 + REDACTED.length;
      run.to = Math.max(run.to, secretEnd);
      continue;
    }
    const place = placeOf(candidate);
    if (candidate.shape === "name" && names.size < 100) names.add(value.toLowerCase());
    const secret = secretIn(text, run, candidate, place);
    if (!secret) continue;
    secretEnd = run.end;
    // Beside a password, only its own label shows that something is a transfer code.
    const kind =
      hasPassword && (place === "loose" || term.isVague || candidate.sinceTerm === undefined) ? "password" : term.kind;
    const brackets = Number(text[run.start - 1] === "[" && text[run.end] === "]");
    if (hides(secret, kind)) output.replace(run.start - brackets, run.end + brackets, REDACTED);
  }
  return output.finish().slice(lead.length);
}

function runFrom(text: string, at: number): Run | undefined {
  RUN.lastIndex = at;
  const match = RUN.exec(text);
  if (!match) return undefined;
  const from = match.index;
  const cut = match[0].search(NEXT_FIELD);
  const run = cut < 0 ? match[0] : match[0].slice(0, cut);
  const start = from + (OPENING.exec(run)?.[0].length ?? 0);
  const end = Math.max(start, from + run.search(CLOSING));
  return { from, start, end, to: from + run.length + Number(cut >= 0) };
}

/** Widens the run to a quotation that is one secret, and narrows it to a first piece that is none. */
function secretIn(text: string, run: Run, candidate: Candidate, place: Place): string | undefined {
  const isExpected = place === "labelled" || place === "stated" || place === "beside";
  const quoted = isExpected && !candidate.isVague && QUOTED.exec(text.slice(run.from, run.from + 257))?.[0];
  if (quoted && (/\s/.test(quoted) || (candidate.sinceTerm?.trim() === "" && candidate.shape !== "name"))) {
    run.to = run.from + quoted.length;
    [run.start, run.end] = [run.from + 1, run.to - 1];
    return quoted.slice(1, -1);
  }
  if (!couldBeSecret(candidate, place)) return undefined;
  const [piece, head = ""] = FIRST_PIECE.exec(candidate.value) ?? [];
  const shape = shapeOf(head);
  // A short code such as the "M111:" with which .rs begins its messages is a label too.
  const isWord = shape === "word" || /^[A-Z]\d{1,4}:$/.test(piece ?? "");
  const isPlainLabel = shape === "common" || (isWord && (place === "loose" || place === "named"));
  const isLabel = (isPlainLabel && place !== "stated") || termsIn(head).some(({ end }) => end === head.length);
  const isHarmless = shape === "name" || /^https?$/.test(head) || (isLabel && place !== "labelled");
  if (!piece || !isHarmless) return candidate.value;
  run.to = run.start + piece.length;
  return undefined;
}

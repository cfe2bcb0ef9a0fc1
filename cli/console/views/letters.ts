import { domainToUnicode } from "node:url";
import pMap from "p-map";
import { firstObjects } from "../../../shared/store/event-body.ts";
import { type Choice, type Letter, withLetters } from "../../operations/dead-letters.ts";
import type { Bridge, Work } from "../../target/target.ts";
import type { LetterGroup, LetterReading, ListedLetter } from "../protocol.ts";
import { codesIn, maskAnswer } from "./mask.ts";

const MAX_LISTED = 20_000;
/** With more kinds of answer than this under one status, the answers name their events, and tell no causes apart. */
const MAX_WORDINGS = 5;
/** "HTTP 503: upstream timed out" */
const ANSWERED = /^((?:HTTP|SMTP) \d{3}[^:]*): (.*)$/s;
/** What differs between two answers with one cause: "req-81f3", "2026-03-01", "shop.example" */
const PARTICULAR = /[\w.-]*(?:\d|\w\.\w)[\w.-]*/g;

interface Failure {
  letter: Letter;
  outcome: string;
  response: string | undefined;
}

/** The letters are back in their queue before the page has the list. */
export async function readLetters(bridge: Bridge, work: Work): Promise<LetterReading> {
  const letters = await withLetters(bridge, { ids: [] }, work, async (held) => held.letters);
  const listed = letters.slice(0, MAX_LISTED);
  const failures = await pMap(listed, (letter) => failureOf(bridge, letter), { concurrency: 8 });
  const byOutcome = Map.groupBy(failures, ({ letter, outcome }) => `${letter.endpoint} ${outcome}`);
  const groups = [...byOutcome.values()].flatMap(byWording).map(groupOf);
  groups.sort((a, b) => a.endpoint.localeCompare(b.endpoint) || b.letters.length - a.letters.length);
  return { groups, leftOut: letters.length - listed.length, readAt: new Date().toISOString() };
}

/** Gives the number of letters that it acted on. */
export async function actOnLetters(
  bridge: Bridge,
  action: "redrive" | "discard",
  choices: Choice[],
  work: Work,
): Promise<number> {
  let done = 0;
  for (const choice of choices) {
    const onProgress: Work["onProgress"] = (text, share) => work.onProgress(`${choice.endpoint}: ${text}`, share);
    done += await withLetters(bridge, choice, { ...work, onProgress }, async (held) => {
      await (action === "redrive" ? held.redrive(() => undefined) : held.discard());
      return held.letters.length;
    });
  }
  return done;
}

async function failureOf(bridge: Bridge, letter: Letter): Promise<Failure> {
  const [, outcome = letter.reason, response] = ANSWERED.exec(letter.reason) ?? [];
  if (response === undefined) return { letter, outcome, response };
  return { letter, outcome, response: maskAnswer(response, await codesIn(bridge, letter.body)) };
}

function byWording(failures: Failure[]): Failure[][] {
  const wordings = Map.groupBy(failures, ({ response }) => response?.replace(PARTICULAR, "*"));
  return wordings.size > MAX_WORDINGS ? [failures] : [...wordings.values()];
}

function groupOf(failures: Failure[]): LetterGroup {
  const { letter, outcome, response } = failures[0] as Failure;
  return {
    endpoint: letter.endpoint,
    outcome,
    response,
    responsesDiffer: failures.some((failure) => failure.response !== response),
    letters: failures.map((failure) => listed(failure.letter)),
  };
}

function listed({ id, type, objects, attempts, failedAt, expiresAt }: Letter): ListedLetter {
  const [first] = firstObjects(objects);
  // Events of earlier releases lack it, and the page's filter needs it.
  const object = first?.id.includes("xn--") ? { ...first, unicode: domainToUnicode(first.id) } : first;
  return { id, type, object, objectCount: objects.length, attempts, failedAt, expiresAt };
}

import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { stream } from "hono/streaming";
import * as z from "zod";
import { BridgeError } from "../../shared/errors.ts";
import { hourOf } from "../../shared/history/tally.ts";
import { withLetters } from "../operations/dead-letters.ts";
import { resendEvents } from "../operations/resend.ts";
import { SEARCH_STATES } from "../operations/search.ts";
import { endOf, parseTime } from "../options/time.ts";
import type { Bridge, Work } from "../target/target.ts";
import type { Report, Trouble } from "./protocol.ts";
import type { Source } from "./source.ts";
import { troubleOf } from "./trouble.ts";
import { eventView } from "./views/event.ts";
import { rowPage } from "./views/events.ts";
import { actOnLetters, readLetters } from "./views/letters.ts";
import { overview, runbook } from "./views/overview.ts";
import { eventTable, letterTable } from "./views/tables.ts";

const MAX_BODY_BYTES = 4_000_000;
const STATUSES: Partial<Record<Trouble["kind"], 400 | 404>> = { usage: 400, "not-found": 404 };

const name = z.string().min(1).max(300);
const time = name.transform(parseTime);
const searchSchema = z
  .object({
    object: name,
    account: name,
    endpoint: name,
    type: name,
    state: z.enum(SEARCH_STATES),
    since: time,
    until: time,
    before: z.string().regex(/^\d{8}T\d{9}Z-[\w.-]{4,250}$/, "not the address of a page"),
  })
  .partial()
  .transform((search) => ({ ...search, until: endOf(search) }));
const tableSchema = z.object({ delimiter: z.enum([",", ";"]).optional() });
const activitySchema = z.object({ hours: z.coerce.number().int().min(1).max(744) });
const resendSchema = z.strictObject({ endpoint: name.optional() });
const collectSchema = z.strictObject({ endpoint: name });
// To `withLetters`, no ids would mean all letters.
const choiceSchema = z.array(z.strictObject({ endpoint: name, ids: z.array(name).min(1), to: name.optional() })).min(1);

export function apiRoutes(source: Source, jobs: Jobs): Hono {
  function noteTrouble(error: unknown): Trouble {
    const trouble = troubleOf(error);
    source.onTrouble?.(trouble);
    return trouble;
  }

  /** `left` aborts when the page no longer listens. */
  function report<Result>(
    context: Context,
    job: (bridge: Bridge, work: Work, left: AbortSignal) => Promise<Result>,
  ): Response {
    context.header("content-type", "application/jsonl");
    return stream(context, async (lines) => {
      const send = (line: Report<Result>): Promise<unknown> => lines.writeln(JSON.stringify(line));
      const left = new AbortController();
      lines.onAbort(() => left.abort());
      const tell: Omit<Work, "stopping"> = {
        onProgress: (text, share) => send({ progress: { text, share } }),
        onNotice: (notice: string) => send({ notice }),
      };
      await jobs
        .run(async (stopping) => job(await source.bridge(), { ...tell, stopping }, left.signal))
        .then(
          (result) => send({ result }),
          (error: unknown) => send({ trouble: noteTrouble(error) }),
        );
    });
  }

  return new Hono()
    .use(bodyLimit({ maxSize: MAX_BODY_BYTES, onError: () => refuse("The request is too large.") }))
    .onError((error, context) => {
      const trouble = noteTrouble(error);
      return context.json(trouble, STATUSES[trouble.kind] ?? 503);
    })
    .get("/overview", async (context) => context.json(await overview(await source.bridge(), source.place)))
    .get("/activity", async (context) => {
      const { hours } = activitySchema.parse(context.req.query());
      const { history } = (await source.bridge()).store;
      return context.json(await history.activity(hourOf(new Date(Date.now() - hours * 3_600_000))));
    })
    .get("/runbook", (context) => context.json(runbook()))
    .get("/events", async (context) => {
      const { before, ...search } = searchSchema.parse(context.req.query());
      return context.json(await rowPage(await source.bridge(), search, before));
    })
    .get("/events.csv", async (context) => {
      const { before, ...search } = searchSchema.parse(context.req.query());
      const { delimiter } = tableSchema.parse(context.req.query());
      return context.json(await eventTable(await source.bridge(), search, { before, delimiter }));
    })
    .get("/events/:id", async (context) =>
      context.json(await eventView(await source.bridge(), context.req.param("id"))),
    )
    .post("/events/:id/resend", async (context) => {
      const { endpoint } = resendSchema.parse(await bodyOf(context));
      return context.json(await resendEvents(await source.bridge(), [context.req.param("id")], endpoint));
    })
    .post("/dead-letters/read", (context) =>
      report(context, (bridge, work, left) => readLetters(bridge, until(left, work))),
    )
    .post("/dead-letters/collect", async (context) => {
      const { endpoint } = collectSchema.parse(await bodyOf(context));
      return report(context, async (bridge, work, left) => {
        await withLetters(bridge, { endpoint, ids: [], takesWaiting: true }, work, async () => undefined);
        return readLetters(bridge, until(left, work));
      });
    })
    .post("/dead-letters.csv", async (context) => {
      const { delimiter } = tableSchema.parse(await bodyOf(context));
      return report(context, (bridge, work, left) => letterTable(bridge, delimiter, until(left, work)));
    })
    .post("/dead-letters/:action{redrive|discard}", async (context) => {
      const choices = choiceSchema.parse(await bodyOf(context));
      const action = z.enum(["redrive", "discard"]).parse(context.req.param("action"));
      // What was confirmed is finished, even if the page is closed.
      return report(context, (bridge, work) => actOnLetters(bridge, action, choices, work));
    });
}

function until(left: AbortSignal, work: Work): Work {
  return { ...work, stopping: AbortSignal.any([work.stopping, left]) };
}

function bodyOf(context: Context): Promise<unknown> {
  return context.req.json().catch(() => refuse("The request is not JSON."));
}

function refuse(text: string): never {
  throw new BridgeError("usage", text);
}

/** Work on dead letters, one piece at a time: on AWS, two readers would each hide letters from the other. */
export class Jobs {
  readonly #stop = new AbortController();
  #last: Promise<unknown> = Promise.resolve();

  run<Result>(job: (stopping: AbortSignal) => Promise<Result>): Promise<Result> {
    const { signal } = this.#stop;
    const result = this.#last.then(() => {
      signal.throwIfAborted();
      return job(signal);
    });
    this.#last = result.catch(() => undefined);
    return result;
  }

  async stop(): Promise<void> {
    this.#stop.abort(new Error("The console was stopped."));
    await this.#last;
  }
}

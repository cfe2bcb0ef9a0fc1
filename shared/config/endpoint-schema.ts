import * as z from "zod";
import { MAX_RECEIVE_COUNT } from "../store/queues.ts";
import { mostAttempts } from "../webhook/retry.ts";
import { eventsSchema, matchSchema } from "./filter-schema.ts";
import { isPostable } from "./webhook-url.ts";

const DAY_SECONDS = 86_400;

const retrySchema = z
  .strictObject({
    // Queues keep a message for 14 days; the other two are for working off a backlog.
    windowSeconds: z
      .int()
      .min(0)
      .max(12 * DAY_SECONDS)
      .default(3 * DAY_SECONDS)
      .describe("How long after it was queued an event is still retried."),
    // Visibility ends at most 12 hours after the receive, which was up to one invocation ago.
    minDelaySeconds: z.int().min(1).max(39_600).default(5).describe("The first delay, which then doubles."),
    maxDelaySeconds: z.int().min(1).max(39_600).default(900).describe("The longest delay, also for `Retry-After`."),
  })
  .refine((retry) => retry.minDelaySeconds <= retry.maxDelaySeconds, {
    message: "minDelaySeconds is above maxDelaySeconds",
    abort: true,
  })
  .refine(
    // A record behind a failing one is received without being tried, so a tenth is kept in reserve.
    (retry) => mostAttempts(retry) <= MAX_RECEIVE_COUNT * 0.9,
    `SQS hands a message out at most ${MAX_RECEIVE_COUNT} times: raise maxDelaySeconds or lower windowSeconds`,
  );

export const endpointSchema = z.strictObject({
  url: z
    .string()
    .check(isPostable)
    .optional()
    .describe("Where events are posted, unless the endpoint's secret has a `url`. `http://` is for loopback only."),
  events: eventsSchema.optional().describe("Event types; `*` is a wildcard, and `!` excludes. Default: all."),
  accounts: z.array(z.string()).min(1).optional().describe("Account names; `*` is a wildcard. Default: all."),
  match: matchSchema.optional().describe("Paths into `data`, with patterns. One entry must hold, in all its paths."),
  format: z
    .enum(["event", "slack"])
    .default("event")
    .describe("`slack` posts a short message for people to an incoming webhook of Slack or Mattermost."),
  maxConcurrentRequests: z
    .int()
    .min(2, "must be at least 2, the fewest invocations at once that Lambda can keep a queue to")
    .optional()
    .describe("The most requests that the receiver has open at once. Default: 50."),
  timeoutSeconds: z.number().positive().max(120).default(15).describe("For the whole request."),
  retry: retrySchema.prefault({}),
  paused: z.boolean().default(false).describe("Don't deliver. Events wait in the queue, for up to 14 days."),
});

import * as z from "zod";
import { MAX_RECEIVE_COUNT } from "../store/queues.ts";
import { MAX_DELAY_SECONDS, mostAttempts } from "../webhook/retry.ts";
import { parseMailbox, urlFault } from "./endpoint-addresses.ts";
import { eventsSchema, matchSchema } from "./filter-schema.ts";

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
    minDelaySeconds: z.int().min(1).max(MAX_DELAY_SECONDS).default(5).describe("The first delay, which then doubles."),
    maxDelaySeconds: z
      .int()
      .min(1)
      .max(MAX_DELAY_SECONDS)
      .default(900)
      .describe("The longest delay, also for `Retry-After`."),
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

const mailboxSchema = z
  .string()
  .refine(parseMailbox, 'must be one address, as in "ops@example.com" or "Ops <ops@example.com>"');

const endpointKeys = z.strictObject({
  url: z.string().optional().describe("Where events are posted, unless the endpoint's secret has a `url`."),
  allowHttp: z.boolean().optional().describe("Allow `http://` beyond loopback, for a private network."),
  events: eventsSchema.optional().describe("Event types; `*` is a wildcard, and `!` excludes. Default: all."),
  accounts: z.array(z.string()).min(1).optional().describe("Account names; `*` is a wildcard. Default: all."),
  match: matchSchema.optional().describe("Paths into `data`, with patterns. One entry must hold, in all its paths."),
  format: z
    .enum(["event", "slack", "email"])
    .default("event")
    .describe(
      "`slack` posts a short message for people to an incoming webhook of Slack or Mattermost, and `email` mails it.",
    ),
  to: z.array(mailboxSchema).min(1).optional().describe("The recipients, for `email`."),
  from: mailboxSchema.optional().describe("The sender, for `email`."),
  maxConcurrentRequests: z
    .int()
    .min(2, "must be at least 2, the fewest invocations at once that Lambda can keep a queue to")
    .optional()
    .describe("The most requests that the receiver has open at once. Default: 50."),
  timeoutSeconds: z.number().positive().max(120).default(15).describe("For the whole request."),
  retry: retrySchema.prefault({}),
  paused: z.boolean().default(false).describe("Don't deliver. Events wait in the queue, for up to 14 days."),
});

export const endpointSchema = endpointKeys.superRefine((endpoint, context) => {
  const { url, allowHttp, format } = endpoint;
  const refuse = (key: string, message: string | undefined): void => {
    if (message) context.addIssue({ code: "custom", path: [key], message });
  };
  for (const key of ["to", "from"] as const) {
    if (format === "email" && endpoint[key] === undefined) refuse(key, 'required with "format": "email"');
    if (format !== "email" && endpoint[key] !== undefined) refuse(key, 'needs "format": "email"');
  }
  if (url === undefined) return;
  refuse("url", format === "email" ? "a mail server's URL belongs in the endpoint's secret" : urlFault(url, allowHttp));
});

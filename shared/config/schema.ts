import * as z from "zod";
import { EVENT_TYPES } from "../event/types.ts";
import { MAX_RECEIVE_COUNT } from "../store/settings.ts";
import { mostAttempts } from "../webhook/retry.ts";
import { matchesPattern } from "./filter.ts";
import { parseWith } from "./parse.ts";

const DAY_SECONDS = 86_400;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const between = (min: number, max: number): z.ZodInt => z.int().min(min).max(max);

// Names become parts of bucket, queue, schedule and secret names, whose limits these patterns keep.
const bridgeName = z
  .string()
  .regex(/^[a-z]([a-z0-9-]{0,22}[a-z0-9])?$/, "use up to 24 lower-case letters, digits and inner hyphens");
const accountName = z.string().regex(/^[A-Za-z0-9][\w.-]{0,39}$/, "use up to 40 letters, digits, dots, _ and -");
const endpointName = z.string().regex(/^[A-Za-z0-9][\w-]{0,39}$/, "use up to 40 letters, digits, _ and -");
const hostName = z
  .string()
  .regex(/^([\p{L}\d_.-]+|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*)$/u, "give a bare host name, without scheme or port");

const accountSchema = z.strictObject({
  host: hostName.describe("The registry's EPP server."),
  port: between(1, 65_535).optional().describe("Default: 700, or 443 over HTTPS."),
  transport: z.enum(["tls", "https"]).default("tls").describe("`tls` is RFC 5734. .it and .pl need `https`."),
  path: z
    .string()
    .regex(/^\/[!-~]*$/, "must start with / and hold no spaces")
    .default("/")
    .describe("The URL path, over HTTPS."),
  serverName: hostName.optional().describe("The name on the server's certificate, where it is not `host`."),
  tlsVersion: z.enum(["1.2", "1.3"]).optional().describe("Offer this version only. Default: both."),
  ipVersion: z.literal([4, 6]).default(4).describe("How `host` is looked up. Allow-lists mostly hold IPv4."),
  loginServices: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe("Object and extension URIs to log in with, of those offered; `*` is a wildcard. Default: all."),
  pollIntervalSeconds: between(1, 3600)
    .refine((seconds) => seconds < 60 || seconds % 60 === 0, "from 60 up, use whole minutes")
    .default(60)
    .describe("Below 60 the session stays open between polls. From 60 up, whole minutes."),
  timeoutSeconds: z.number().positive().max(120).default(20).describe("For connecting, and for each command."),
  maxCommandsPerMinute: between(6, 1_000_000).optional().describe("Spaces commands evenly. Turns pipelining off."),
  pipelining: z.boolean().default(false).describe("Send each ack and the next poll request in one write."),
  revealAuthInfo: z.boolean().default(false).describe("Let transfer codes through to the webhooks."),
  paused: z.boolean().default(false).describe("Don't poll. Messages wait at the registry."),
});

const retrySchema = z
  .strictObject({
    // Queues keep a message for 14 days; the other two are for working off a backlog.
    windowSeconds: between(0, 12 * DAY_SECONDS)
      .default(3 * DAY_SECONDS)
      .describe("How long after it was queued an event is still retried."),
    // Visibility ends at most 12 hours after the receive, which was up to one invocation ago.
    minDelaySeconds: between(1, 39_600).default(5).describe("The first delay, which then doubles."),
    maxDelaySeconds: between(1, 39_600).default(900).describe("The longest delay, also for `Retry-After`."),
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

const webhookUrl = z.string().superRefine((text, context) => {
  const url = URL.parse(text);
  if (url?.protocol !== "https:" && !(url?.protocol === "http:" && LOOPBACK.test(url.hostname))) {
    context.addIssue("must be an https:// URL (http:// is for loopback only)");
  } else if (url.username || url.password) {
    context.addIssue("must not hold credentials: put an Authorization header in the endpoint's secret");
  }
});

const eventPattern = z.string().refine((pattern) => EVENT_TYPES.some((type) => matchesPattern(pattern, type)), {
  error: (issue) => `${JSON.stringify(issue.input)} matches no event type`,
});

const endpointSchema = z.strictObject({
  url: webhookUrl.describe("Where events are posted. `http://` is for loopback only."),
  events: z.array(eventPattern).min(1).optional().describe("Event types; `*` is a wildcard. Default: all."),
  accounts: z.array(z.string()).min(1).optional().describe("Account names; `*` is a wildcard. Default: all."),
  timeoutSeconds: z.number().positive().max(120).default(15).describe("For the whole request."),
  retry: retrySchema.prefault({}),
  paused: z.boolean().default(false).describe("Don't deliver. Events wait in the queue, for up to 14 days."),
});

const awsIds = (prefix: string): z.ZodArray<z.ZodString> =>
  z.array(z.string().startsWith(prefix, `must be an id that starts with ${prefix}`)).min(1);

const networkSchema = z.discriminatedUnion("mode", [
  z.strictObject({ mode: z.literal("none") }),
  z.strictObject({ mode: z.literal("fixed-ip") }),
  z.strictObject({ mode: z.literal("vpc"), subnetIds: awsIds("subnet-"), securityGroupIds: awsIds("sg-") }),
]);

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe("Where editors find the JSON Schema."),
    name: bridgeName.default("epp-bridge").describe("Names the stack and its resources. Keep it once deployed."),
    accounts: z.record(accountName, accountSchema).describe("The registry logins, by name."),
    endpoints: z.record(endpointName, endpointSchema).describe("The webhook receivers, by name."),
    archiveDays: between(1, 36_500).default(90).describe("How long frames stay in the archive."),
    logDays: z
      .literal([
        1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 2192, 2557, 2922, 3288, 3653,
      ])
      .default(30)
      .describe("How long CloudWatch keeps the logs; one of its fixed periods."),
    alarmEmails: z.array(z.email()).default([]).describe("Addresses to subscribe to the alarm topic."),
    network: networkSchema.default({ mode: "none" }).describe("Where the Lambdas' traffic comes from."),
  })
  .superRefine((config, context) => {
    for (const [name, endpoint] of Object.entries(config.endpoints)) {
      for (const [index, pattern] of endpoint.accounts?.entries() ?? []) {
        if (Object.keys(config.accounts).some((account) => matchesPattern(pattern, account))) continue;
        const message = `${JSON.stringify(pattern)} matches no account`;
        context.addIssue({ code: "custom", path: ["endpoints", name, "accounts", index], message });
      }
    }
  });

/** The contents of `epp-bridge.json`. */
export type EppBridgeConfig = z.input<typeof configSchema>;
/** The configuration with its defaults filled in. */
export type Config = z.output<typeof configSchema>;
export type Account = Config["accounts"][string];
export type Endpoint = Config["endpoints"][string];

export function parseConfig(value: unknown, source = "configuration"): Config {
  return parseWith(configSchema, value, source);
}

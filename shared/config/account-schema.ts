import * as z from "zod";
import { eventsSchema } from "./filter-schema.ts";
import { rulesSchema } from "./rule-schema.ts";

const hostName = z
  .string()
  .regex(/^([\p{L}\d_.-]+|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*)$/u, "give a bare host name, without scheme or port");

export const accountSchema = z.strictObject({
  host: hostName.describe("The registry's EPP server."),
  port: z.int().min(1).max(65_535).optional().describe("Default: 700, or 443 over HTTPS."),
  transport: z.enum(["tls", "https"]).default("tls").describe("`tls` is RFC 5734. .it and .pl need `https`."),
  path: z
    .string()
    .regex(/^\/[!-~]*$/, "must start with / and hold no spaces")
    .default("/")
    .describe("The URL path, over HTTPS."),
  serverName: hostName.optional().describe("The name on the server's certificate, where it is not `host`."),
  serverFingerprints: z
    .array(
      z
        .string()
        .trim()
        .regex(
          /^[\da-fA-F]{2}(:?[\da-fA-F]{2}){31}$/,
          "must be a SHA-256 fingerprint: 64 hex digits, with or without colons",
        ),
    )
    .min(1)
    .optional()
    .describe(
      "SHA-256 fingerprints. The server's certificate must be one of them; its issuer, name and dates then don't count.",
    ),
  legacyTls: z
    .boolean()
    .optional()
    .describe(
      "Allow TLS 1.0 and 1.1, old ciphers, keys and signatures, and servers without RFC 5746. The certificate is still verified.",
    ),
  tlsVersion: z.enum(["1.2", "1.3"]).optional().describe("Offer this version only. Default: both."),
  ipVersion: z.literal([4, 6]).default(4).describe("How `host` is looked up. Allow-lists mostly hold IPv4."),
  localAddress: z
    .union([z.ipv4(), z.ipv6()], "must be an IP address of this machine")
    .optional()
    .describe("The source address, on one machine."),
  loginServices: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe(
      "Object and extension URIs to log in with, of those offered; `*` is a wildcard, and `!` excludes. Default: all.",
    ),
  loginSecurity: z
    .enum(["auto", "always"])
    .default("auto")
    .describe("RFC 8807: `auto` uses it for a password that needs it, `always` at every login."),
  pollIntervalSeconds: z
    .int()
    .min(1)
    .max(3600)
    .refine((seconds) => seconds < 60 || seconds % 60 === 0, "from 60 up, use whole minutes")
    .default(60)
    .describe("Below 60 the session stays open between polls. From 60 up, whole minutes."),
  timeoutSeconds: z.number().positive().max(120).default(20).describe("For connecting, and for each command."),
  maxCommandsPerMinute: z
    .int()
    .min(6)
    .max(1_000_000)
    .optional()
    .describe("Spaces commands evenly. Turns pipelining off."),
  pipelining: z.boolean().default(false).describe("Send each ack and the next poll request in one write."),
  revealAuthInfo: z.boolean().default(false).describe("Let transfer codes through to the webhooks."),
  registrarIds: z
    .array(z.string().trim().min(1))
    .min(1)
    .optional()
    .describe("This registrar's ids in `reID` and `acID`, for `transfer.direction`. Default: the login's `clientId`."),
  lookUp: eventsSchema
    .optional()
    .describe(
      "Event types for which the poller asks the registry for the object, as `data.current`. `*` is a wildcard, and `!` excludes.",
    ),
  rules: rulesSchema,
  paused: z.boolean().default(false).describe("Don't poll. Messages wait at the registry."),
});

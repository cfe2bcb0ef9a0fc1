import { existsSync } from "node:fs";
import * as z from "zod";
import { BridgeError } from "../errors.ts";
import { accountSchema } from "./account-schema.ts";
import { endpointSchema } from "./endpoint-schema.ts";
import { patternFault } from "./filter-schema.ts";
import { readJsonFile } from "./json-file.ts";
import { parseWith } from "./parse.ts";

// Names become parts of bucket, queue, schedule and secret names, whose limits these patterns keep.
const bridgeName = z
  .string()
  .regex(/^[a-z]([a-z0-9-]{0,22}[a-z0-9])?$/, "use up to 24 lower-case letters, digits and inner hyphens");
const accountName = z.string().regex(/^[A-Za-z0-9][\w.-]{0,39}$/, "use up to 40 letters, digits, dots, _ and -");
const endpointName = z.string().regex(/^[A-Za-z0-9][\w-]{0,39}$/, "use up to 40 letters, digits, _ and -");

const awsIds = (prefix: string): z.ZodArray<z.ZodString> =>
  z.array(z.string().startsWith(prefix, `must be an id that starts with ${prefix}`)).min(1);

const networkSchema = z.discriminatedUnion("mode", [
  z.strictObject({ mode: z.literal("none") }),
  z.strictObject({ mode: z.literal("fixed-ip") }),
  z.strictObject({ mode: z.literal("vpc"), subnetIds: awsIds("subnet-"), securityGroupIds: awsIds("sg-") }),
]);

// IAM and CloudWatch Logs take no alias, and an alarm can't publish to a FIFO topic.
const keyArn = z
  .string()
  .regex(
    /^arn:aws[\w-]*:kms:[a-z0-9-]+:\d{12}:key\/[\w-]+$/,
    "must be arn:aws:kms:REGION:ACCOUNT:key/ID, not an alias",
  );
const topicArn = z
  .string()
  .regex(/^arn:aws[\w-]*:sns:[a-z0-9-]+:\d{12}:[\w-]{1,256}$/, "must be arn:aws:sns:REGION:ACCOUNT:NAME, and not FIFO");
const policyName = z
  .string()
  .regex(
    /^(arn:aws[\w-]*:iam::(\d{12}|aws):policy\/)?([\w+=,.@-]+\/)*[\w+=,.@-]{1,128}$/,
    "must be the name or the ARN of an IAM policy",
  );

/** What every service accepts in a tag. */
const tagText = (maxLength: number): z.ZodString =>
  z
    .string()
    .min(1, "must not be empty")
    .max(maxLength)
    .refine((text) => /^[\p{L}\p{Z}\p{N}_.:/=+@-]*$/u.test(text), "use letters, digits, spaces and _ . : / = + @ -")
    .refine((text) => !/^aws:/i.test(text), 'must not start with "aws:"');
const tagsSchema = z
  .record(tagText(128), tagText(256))
  .refine((tags) => Object.keys(tags).length <= 50, "AWS allows at most 50 tags");

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe("Where editors find the JSON Schema."),
    name: bridgeName.default("epp-bridge").describe("Names the stack and its resources. Keep it once deployed."),
    accounts: z.record(accountName, accountSchema).describe("The registry logins, by name."),
    endpoints: z.record(endpointName, endpointSchema).describe("The webhook receivers, by name."),
    archiveDays: z.int().min(1).max(36_500).default(90).describe("How long frames stay in the archive."),
    logDays: z
      .literal([
        1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 2192, 2557, 2922, 3288, 3653,
      ])
      .default(30)
      .describe("How long CloudWatch keeps the logs; one of its fixed periods."),
    alarmEmails: z.array(z.email()).default([]).describe("Addresses to subscribe to the alarm topic."),
    network: networkSchema.default({ mode: "none" }).describe("Where the Lambdas' traffic comes from."),
    kmsKeyArn: keyArn.optional().describe("Your KMS key, for all that is stored on AWS. Keep it once deployed."),
    alarmTopicArn: topicArn.optional().describe("Your SNS topic for the alarms, in place of the stack's own."),
    permissionsBoundary: policyName.optional().describe("The name or ARN of the boundary policy for each role."),
    tags: tagsSchema.optional().describe("Tags for the stack and each resource that takes them."),
  })
  .superRefine((config, context) => {
    for (const [name, endpoint] of Object.entries(config.endpoints)) {
      for (const [index, pattern] of endpoint.accounts?.entries() ?? []) {
        const message = patternFault(pattern, Object.keys(config.accounts), "account");
        if (message) context.addIssue({ code: "custom", path: ["endpoints", name, "accounts", index], message });
      }
    }
  });

/** The contents of `epp-bridge.json`. */
export type EppBridgeConfig = z.input<typeof configSchema>;
/** The configuration with its defaults filled in. */
export type Config = z.output<typeof configSchema>;
export type Account = Config["accounts"][string];
export type Endpoint = Config["endpoints"][string];

const SECRET_KEYS = "clientId password signingSecrets headers oauth2 cert key pfx passphrase ca proxy".split(" ");

export function parseConfig(value: unknown, source = "configuration"): Config {
  return parseWith(configSchema, value, source, SECRET_KEYS);
}

export function readConfigFile(path: string): Config {
  if (!existsSync(path)) throw new BridgeError("usage", `${path} does not exist. "epp-bridge init" writes one.`);
  return parseConfig(readJsonFile(path), path);
}

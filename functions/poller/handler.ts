import middy, { type MiddyfiedHandler } from "@middy/core";
import * as z from "zod/mini";
import { parseWith } from "../../shared/config/parse.ts";
import type { Config } from "../../shared/config/schema.ts";
import { MIDDY_OPTIONS, type Runtime } from "../../shared/lambda/runtime.ts";
import { changePassword, type PasswordReport } from "./change-password.ts";
import type { AccountCheck } from "./check.ts";
import { type PollReport, poll } from "./poll.ts";
import { Registry, toFailure } from "./registry.ts";
import { type ReversalReport, reverse } from "./reverse.ts";

const account = z.string();
const requestSchema = z.discriminatedUnion("action", [
  z.object({ action: z.optional(z.literal("poll")), account, untilEmpty: z.optional(z.boolean()) }),
  z.object({ action: z.literal("settings") }),
  z.object({ action: z.literal("check"), account, force: z.optional(z.boolean()) }),
  z.object({
    action: z.literal("change-password"),
    account,
    change: z.optional(z.object({ hash: z.string(), isResumed: z.boolean() })),
  }),
  z.object({
    action: z.literal("reverse"),
    account,
    svTRID: z.string(),
    clTRID: z.optional(z.string()),
    reason: z.optional(z.string()),
  }),
]);

/** A schedule sends `{ "account": NAME }`; the command line sends the other actions. */
export type PollerRequest = z.input<typeof requestSchema>;
export type PollerReport = PollReport | AccountCheck | ReversalReport | PasswordReport | SettingsReport;

export interface SettingsReport {
  config: Config;
}

/** An account's trouble is part of the report. The handler throws only for a request that it can't place. */
export function createPoller(runtime: Runtime): MiddyfiedHandler<PollerRequest, PollerReport> {
  const registries = new Map<string, Registry>();
  return middy<PollerRequest, PollerReport>(MIDDY_OPTIONS).handler(async (input, invocation) => {
    const request = parseWith(requestSchema, input, "The poller's input");
    if (request.action === "settings") return { config: runtime.config };
    const registry = registries.get(request.account) ?? new Registry(runtime, request.account);
    registries.set(request.account, registry);
    if (request.action === "check") return (await import("./check.ts")).checkAccount(registry, request.force);
    if (request.action === "change-password") {
      const report = await changePassword(runtime, registry, request.change);
      if (request.change) runtime.log.info("password change", { ...report });
      return report;
    }
    if (request.action === "reverse") {
      const report = await reverse(registry, request);
      runtime.log.info("reversal", { ...report, reversedSvTRID: request.svTRID });
      return report;
    }
    const idle: PollReport = { account: registry.name, acked: 0, drained: false };
    if (registry.account.paused) return idle;
    const report = await poll(runtime, registry, invocation, request.untilEmpty ?? false).catch(
      (error: unknown): PollReport => ({ ...idle, ...toFailure(error) }),
    );
    if (report.error) runtime.log.error("poll failed", { ...report });
    else runtime.log.info("polled", { ...report });
    return report;
  });
}

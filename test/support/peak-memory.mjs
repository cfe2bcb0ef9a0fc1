import { existsSync, readFileSync } from "node:fs";

/** This process's highest resident size. Linux lets maxRSS start at the parent's, so its own figure is used there. */
export function peakMb() {
  const own = existsSync("/proc/self/status") && /VmHWM:\s+(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1];
  return Math.round((own || process.resourceUsage().maxRSS) / 1024);
}

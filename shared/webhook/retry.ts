export interface RetryPolicy {
  windowSeconds: number;
  minDelaySeconds: number;
  maxDelaySeconds: number;
}

/** Visibility ends at most 12 hours after the receive, which was up to one invocation ago. */
export const MAX_DELAY_SECONDS = 39_600;

/** Jitter takes up to this share off a delay. */
const JITTER = 0.25;

/** Whole seconds, as SQS counts them. `Retry-After` can only lengthen the delay, which keeps `mostAttempts` true. */
export function retryDelay(
  policy: RetryPolicy,
  attempt: number,
  retryAfterSeconds = 0,
  random: number = Math.random(),
): number {
  const { minDelaySeconds, maxDelaySeconds } = policy;
  const backoff = Math.min(maxDelaySeconds, minDelaySeconds * 2 ** (attempt - 1)) * (1 - JITTER * random);
  return Math.min(maxDelaySeconds, Math.ceil(Math.max(minDelaySeconds, backoff, retryAfterSeconds)));
}

/** The attempts that fit into the window when every delay is as short as it can be. */
export function mostAttempts(policy: RetryPolicy): number {
  const doublings = Math.ceil(Math.log2(policy.maxDelaySeconds / policy.minDelaySeconds));
  return doublings + 1 + Math.ceil(policy.windowSeconds / retryDelay(policy, doublings + 1, 0, 1));
}

/** RFC 9110 §10.2.3: seconds, or a date. */
export function parseRetryAfter(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : seconds;
}

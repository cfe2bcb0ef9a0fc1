/**
 * Outside text made fit for an error or an SQS attribute: one short line of printable characters,
 * without any of our secrets that the other side may have echoed.
 */
export function excerpt(text: string, secrets: readonly string[] = [], maxLength = 300): string {
  const line = secrets
    .filter(Boolean)
    // As they would stand in JSON from PHP, or in a URL.
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1).replaceAll("/", "\\/"),
      encodeURIComponent(secret.toWellFormed()),
    ])
    .toSorted((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "[redacted]"), text)
    .replace(/[\s\p{C}\u{10000}-\u{10FFFF}]+/gu, " ")
    .trim();
  return line.length > maxLength ? `${line.slice(0, maxLength)}…` : line;
}

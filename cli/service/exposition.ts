// Prometheus's text format, version 0.0.4.

export const EXPOSITION_TYPE = "text/plain; version=0.0.4; charset=utf-8";

export interface Family {
  /** One that ends in `_total` is a counter, and any other a gauge. */
  name: string;
  help: string;
  /** One without a value is left out. */
  samples: { labels: Record<string, string>; value: number | undefined }[];
}

export function exposition(families: Family[]): string {
  return families.flatMap(linesOf).join("");
}

function linesOf({ name, help, samples }: Family): string[] {
  return [
    `# HELP ${name} ${escapeText(help)}\n`,
    `# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n`,
    ...samples.flatMap(({ labels, value }) => (value === undefined ? [] : `${name}${labelsOf(labels)} ${value}\n`)),
  ];
}

function labelsOf(labels: Record<string, string>): string {
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escapeText(value).replaceAll('"', '\\"')}"`);
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

function escapeText(text: string): string {
  return text.replaceAll("\\", "\\\\").replaceAll("\n", "\\n");
}

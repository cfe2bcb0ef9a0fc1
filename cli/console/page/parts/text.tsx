import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ago, momentOf } from "../time.ts";
import { Icon } from "./icon.tsx";

export function Ago({ time, otherwise = "Never" }: { time: string | undefined; otherwise?: string }): VNode {
  if (!time) return <span class="faint">{otherwise}</span>;
  return (
    <time dateTime={time} title={momentOf(time)}>
      {ago(time)}
    </time>
  );
}

/** The bridge's own advice, in which a command stands in quotes: Run "cdk deploy". */
export function Advice({ text }: { text: string }): VNode {
  const pieces = text.split(/"((?:epp-bridge|cdk|aws|sudo) [^"]+)"/);
  return <>{pieces.map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}</>;
}

export function CopyButton({ text, what }: { text: string; what: string }): VNode {
  const [isCopied, setCopied] = useState(false);
  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(text);
    setCopied(true);
    setTimeout(() => setCopied(false), 1500);
  }
  const label = isCopied ? "Copied" : `Copy ${what}`;
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} onClick={copy}>
      <Icon name={isCopied ? "check" : "copy"} />
    </button>
  );
}

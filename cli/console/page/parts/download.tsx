import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Trouble } from "../../protocol.ts";
import { troubleOf } from "../api.ts";
import { Icon } from "./icon.tsx";

/** Where the comma is the decimal mark, Excel parts its columns at semicolons. */
export const DELIMITER = (1.5).toLocaleString(navigator.language).includes(",") ? ";" : ",";

interface DownloadProps {
  /** The start of the file's name. */
  name: string;
  /** Gives the whole table, in any number of parts. */
  load(onProgress: (text: string) => void, left: AbortSignal): Promise<string[]>;
  onTrouble(trouble: Trouble | undefined): void;
}

/** Saves a file only once it has all of it. Leaving the view stops it. */
export function DownloadButton({ name, load, onTrouble }: DownloadProps): VNode {
  const [progress, setProgress] = useState<string>();
  const left = useRef(new AbortController()).current;
  useEffect(() => () => left.abort(), []);
  async function download(): Promise<void> {
    if (progress) return;
    setProgress("Reading");
    onTrouble(undefined);
    try {
      save(`${name}-${new Date().toISOString().slice(0, 10)}.csv`, await load(setProgress, left.signal));
    } catch (error) {
      if (!left.signal.aborted) onTrouble(troubleOf(error));
    }
    setProgress(undefined);
  }
  return (
    <button type="button" class="button" aria-busy={Boolean(progress)} onClick={download}>
      <Icon name="download" />
      {progress ? `${progress}…` : "Download CSV"}
    </button>
  );
}

function save(fileName: string, parts: string[]): void {
  const href = URL.createObjectURL(new Blob(parts, { type: "text/csv;charset=utf-8" }));
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

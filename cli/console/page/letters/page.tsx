import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { count } from "../../../terminal/words.ts";
import type { Overview, Trouble } from "../../protocol.ts";
import { follow, type Watcher } from "../api.ts";
import type { Loaded } from "../load.ts";
import { DELIMITER, DownloadButton } from "../parts/download.tsx";
import { Icon } from "../parts/icon.tsx";
import { RunbookButton } from "../parts/runbook.tsx";
import { Banner, Empty, Pending, Skeleton, Stale, TroubleBanner } from "../parts/states.tsx";
import { Advice, Ago } from "../parts/text.tsx";
import { addNotice, type Desk, listedGroups, read, useDesk } from "./desk.ts";
import { Group } from "./group.tsx";
import { StillWaiting } from "./removed.tsx";
import { Toolbar } from "./toolbar.tsx";

const GROUPS_AT_ONCE = 20;

export function LettersPage({ overview }: { overview: Loaded<Overview> }): VNode {
  const desk = useDesk();
  const { reading, progress, result, trouble, notices, selected } = desk;
  const [shown, setShown] = useState(GROUPS_AT_ONCE);
  const [notSaved, setNotSaved] = useState<Trouble>();
  useEffect(() => {
    if (reading || result) overview.reload();
  }, [reading, result]);
  // The button that began the work is gone by its end.
  useEffect(() => {
    if (!progress && (reading || trouble) && document.activeElement === document.body)
      document.querySelector("main")?.focus({ preventScroll: true });
  }, [progress]);
  const endpoints = overview.data?.endpoints ?? [];
  const removed = endpoints.filter(({ state }) => state === "removed");
  const groups = listedGroups(desk);
  const hasLetters = Boolean(reading?.groups.length);
  return (
    <>
      <div class="page-head">
        <h1>Dead letters</h1>
        <div class="actions">
          {reading && (
            <span class="soft">
              Read <Ago time={reading.readAt} />
            </span>
          )}
          <RunbookButton section="dead-letters" />
          {hasLetters && <DownloadButton name="dead-letters" load={wholeTable} onTrouble={setNotSaved} />}
          {reading && (
            <button type="button" class="button" disabled={Boolean(progress)} onClick={read}>
              <Icon name="again" />
              Read again
            </button>
          )}
        </div>
      </div>
      {trouble ? <TroubleBanner trouble={trouble} after="Read the letters again." /> : <Stale loaded={overview} />}
      {notSaved && <TroubleBanner trouble={notSaved} after="No file was saved." />}
      {result && <Banner tone="good">{result}</Banner>}
      {removed
        .filter(({ waiting }) => waiting > 0)
        .map((row) => (
          <StillWaiting key={row.endpoint} row={row} isBusy={Boolean(progress)} />
        ))}
      {notices.map((notice) => (
        <Banner key={notice} tone="warn">
          <Advice text={notice} />
        </Banner>
      ))}
      {reading && reading.leftOut > 0 && (
        <Banner tone="plain">These are the oldest. {count(reading.leftOut, "more letter")} will follow them.</Banner>
      )}
      {(progress || hasLetters) && <Toolbar desk={desk} endpoints={endpoints} />}
      {groups.slice(0, shown).map((group) => (
        <Group
          key={`${group.endpoint} ${group.outcome} ${group.response}`}
          group={group}
          selected={selected}
          isRemoved={removed.some(({ endpoint }) => endpoint === group.endpoint)}
          isBusy={Boolean(progress)}
        />
      ))}
      {groups.length > shown && (
        <button type="button" class="button" onClick={() => setShown(shown + GROUPS_AT_ONCE)}>
          Show more of the {groups.length} reasons
        </button>
      )}
      {groups.length === 0 && (
        <section class="card">
          {progress ? <Skeleton rows={6} /> : <Unlisted desk={desk} overview={overview} />}
        </section>
      )}
    </>
  );
}

/** Every letter, also those that are filtered out or too many to list. */
async function wholeTable(onProgress: (text: string) => void): Promise<string[]> {
  const watcher: Watcher = { onProgress: ({ text }) => onProgress(text), onNotice: addNotice };
  return [await follow<string>("/dead-letters.csv", { delimiter: DELIMITER }, watcher)];
}

/** By the queues' counts, which hide no letter from anyone. */
function Unlisted({ desk, overview }: { desk: Desk; overview: Loaded<Overview> }): VNode {
  if (desk.reading?.groups.length) return <Empty icon="search" title="No letter passes the filter" />;
  if (!overview.data) return <Pending loaded={overview} rows={4} />;
  const { endpoints, place } = overview.data;
  const counted = endpoints.filter(({ deadLetters }) => deadLetters > 0);
  const total = counted.reduce((sum, { deadLetters }) => sum + deadLetters, 0);
  // SQS's count lags behind work that has just emptied the queue. But after a later failure it may be right again.
  const readAt = desk.result && desk.reading?.readAt;
  if (total === 0 || (readAt && counted.every(({ lastFailureAt = "" }) => lastFailureAt < readAt))) {
    return (
      <Empty icon="check" tone="good" title="No dead letters">
        <p>
          An event lands here when its endpoint refuses it for good, as with 410, or keeps failing for the whole retry
          window.
        </p>
      </Empty>
    );
  }
  return (
    <Empty icon="tray" tone="bad" title={`${count(total, "dead letter")} to look at`}>
      <ul class="badges">
        {counted.map(({ endpoint, deadLetters }) => (
          <li key={endpoint} class="tag">
            {endpoint} <b>{deadLetters.toLocaleString("en")}</b>
          </li>
        ))}
      </ul>
      <p>
        {place.kind === "aws"
          ? "Reading hides them from other readers for a moment, so it happens only when you ask. SQS drops a letter after 14 days."
          : "These events were given up on. Read them to see why, then redrive or discard them."}
      </p>
      <button type="button" class="button primary" onClick={read}>
        Read dead letters
      </button>
    </Empty>
  );
}

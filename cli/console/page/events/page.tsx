import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { pastedName } from "../../../options/object.ts";
import { count } from "../../../terminal/words.ts";
import type { Overview, RowPage, TablePart, Trouble } from "../../protocol.ts";
import { addressOf, eventsAddress, navigate, type Query } from "../address.ts";
import { call } from "../api.ts";
import { useLoad } from "../load.ts";
import { DELIMITER, DownloadButton } from "../parts/download.tsx";
import { Icon } from "../parts/icon.tsx";
import { Empty, Pending, Stale, TroubleBanner } from "../parts/states.tsx";
import { momentOf } from "../time.ts";
import { Filters } from "./filters.tsx";
import { EventTable, Timeline } from "./lists.tsx";

export function EventsPage({ query, overview }: { query: Query; overview: Overview | undefined }): VNode {
  const { before, ...filter } = query;
  const loaded = useLoad<RowPage>(eventsAddress(query));
  const page = loaded.data;
  const [trouble, setTrouble] = useState<Trouble>();
  const object = wholeName(filter);
  const List = object ? Timeline : EventTable;
  return (
    <>
      <div class="page-head">
        <h1>
          {object && <span class="faint">Timeline of </span>}
          {object || "Events"}
        </h1>
        <div class="actions">
          {page && (page.rows.length > 0 || page.next) && (
            <DownloadButton
              name="events"
              load={(onProgress, left) => wholeTable(filter, onProgress, left)}
              onTrouble={setTrouble}
            />
          )}
          <button type="button" class={loaded.isBusy ? "button busy" : "button"} onClick={loaded.reload}>
            <Icon name="again" />
            Refresh
          </button>
        </div>
      </div>
      <Filters filter={filter} overview={overview} />
      <Stale loaded={loaded} />
      {trouble && <TroubleBanner trouble={trouble} after="No file was saved." />}
      <section class="card" aria-label="Results">
        {!page && <Pending loaded={loaded} rows={12} />}
        {page && (page.rows.length > 0 ? <List rows={page.rows} /> : <Nothing page={page} query={query} />)}
        {page && (page.rows.length > 0 || page.next || before) && <Pager page={page} query={query} />}
      </section>
    </>
  );
}

function wholeName({ object = "" }: Query): string {
  return object.includes("*") ? "" : pastedName(object);
}

/** All that pass the filters, not only the page in sight. */
async function wholeTable(filter: Query, onProgress: (text: string) => void, left: AbortSignal): Promise<string[]> {
  const parts: string[] = [];
  let total = 0;
  let before: string | undefined;
  do {
    const address = addressOf("/events.csv", { ...filter, before, delimiter: DELIMITER });
    const { csv, rows, next } = await call<TablePart>(address, undefined, left);
    parts.push(csv);
    total += rows;
    onProgress(`Read ${count(total, "event")}`);
    before = next;
  } while (before);
  return parts;
}

function Nothing({ page, query }: { page: RowPage; query: Query }): VNode {
  const { before } = query;
  if (page.searchedTo) {
    return (
      <Empty icon="search" title="Nothing so far">
        <p>Few events pass these filters, so the search goes in steps. A whole name is always found at once.</p>
      </Empty>
    );
  }
  if (before) return <Empty icon="search" title="No older events" />;
  if (!Object.values(query).some(Boolean)) {
    return (
      <Empty icon="tray" title="No events yet">
        <p>
          They appear here as the registries send them. After an upgrade, <code>epp-bridge events index</code> adds the
          earlier ones.
        </p>
      </Empty>
    );
  }
  const name = wholeName(query);
  return (
    <Empty icon="search" title="No events match">
      <p>{name ? "A name must match in full, unless it has a * in it." : "Try fewer filters."}</p>
      <a class="button" href={eventsAddress(name ? { ...query, object: `*${name}*` } : {})}>
        {name ? "Search for names that contain it" : "Clear the filters"}
      </a>
    </Empty>
  );
}

/** History is read from new to old only, so the way back is kept with the browser's entry for the page. */
function Pager({ page: { rows, next, searchedTo }, query }: { page: RowPage; query: Query }): VNode {
  const trail: string[] = history.state?.trail ?? [];
  const go = (before: string | undefined, newTrail: string[]): void =>
    navigate(eventsAddress({ ...query, before }), { trail: newTrail });
  return (
    <div class="card-foot">
      <span class="soft" role="status">
        {count(rows.length, "event")}
        {searchedTo ? `, searched back to ${momentOf(searchedTo)}` : ", newest first. Times are UTC."}
      </span>
      <div class="actions">
        <button
          type="button"
          class="button"
          disabled={!query.before}
          onClick={() => go(trail.at(-1), trail.slice(0, -1))}
        >
          <Icon name="left" />
          Newer
        </button>
        <button type="button" class="button" disabled={!next} onClick={() => go(next, [...trail, query.before ?? ""])}>
          {searchedTo ? "Search further" : "Older"}
          <Icon name="right" />
        </button>
      </div>
    </div>
  );
}

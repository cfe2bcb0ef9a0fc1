import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../terminal/words.ts";
import type { LetterGroup, ListedLetter } from "../../protocol.ts";
import { eventAddress } from "../address.ts";
import { StateBadge } from "../parts/badge.tsx";
import { Icon } from "../parts/icon.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { Ago } from "../parts/text.tsx";
import { DAY, momentOf, span } from "../time.ts";
import { keyOf, keysOf, select } from "./desk.ts";

const AT_FIRST = 5;
const MORE = 100;

interface GroupProps {
  group: LetterGroup;
  selected: ReadonlySet<string>;
  isRemoved: boolean;
  isBusy: boolean;
}

export function Group({ group, selected, isRemoved, isBusy }: GroupProps): VNode {
  const { endpoint, outcome, response, responsesDiffer, letters } = group;
  const [shown, setShown] = useState(AT_FIRST);
  const [firstExpiry] = letters.flatMap(({ expiresAt }) => expiresAt ?? []).sort();
  const tick = ({ id, object }: ListedLetter): VNode => (
    <Tick keys={[keyOf(endpoint, id)]} selected={selected} label={`Select ${object?.id ?? id}`} />
  );
  const columns: Column<ListedLetter>[] = [
    ["Select", tick, "tick"],
    ["Object", subject, "lead"],
    ["Type", ({ type }) => <span class="type">{type}</span>, "kind bare"],
    ["Attempts", ({ attempts }) => attempts, "figure"],
    ["Gave up", ({ failedAt }) => <Ago time={failedAt} />, "figure"],
  ];
  if (firstExpiry) columns.push(["Time left", timeLeft, "figure"]);
  return (
    <section class="card letters" inert={isBusy}>
      <div class="card-head">
        <Tick keys={keysOf(group)} selected={selected} label={`Select all of ${endpoint} with ${outcome}`} />
        <h2>
          {endpoint} <span class="reason">{outcome}</span>{" "}
          {response && (
            <samp>
              {responsesDiffer && <i>such as </i>}
              {response}
            </samp>
          )}
        </h2>
        {isRemoved && <StateBadge state="removed" />}
        {firstExpiry && (
          <span class={`badge ${isSoon(firstExpiry) ? "bad" : "plain"}`}>
            <Icon name="clock" />
            SQS drops the first in {until(firstExpiry)}
          </span>
        )}
        <span class="soft">{count(letters.length, "letter")}</span>
      </div>
      <Table rows={letters.slice(0, shown)} keyOf={({ id }, index) => `${id} ${index}`} columns={columns} />
      {letters.length > shown && (
        <div class="card-foot">
          <button type="button" class="link" onClick={() => setShown(shown + MORE)}>
            Show {Math.min(MORE, letters.length - shown)} more
          </button>
        </div>
      )}
    </section>
  );
}

/** A checkbox for one letter or many, which shows a dash while only some are selected. */
export function Tick({
  keys,
  selected,
  label,
}: {
  keys: string[];
  selected: ReadonlySet<string>;
  label: string;
}): VNode {
  const amount = keys.filter((key) => selected.has(key)).length;
  return (
    <label class="tick-box">
      <input
        type="checkbox"
        aria-label={label}
        checked={amount > 0 && amount === keys.length}
        indeterminate={amount > 0 && amount < keys.length}
        onChange={() => select(keys, amount < keys.length)}
      />
    </label>
  );
}

function subject({ id, object, objectCount }: ListedLetter): VNode {
  if (!id.startsWith("evt_")) return <span class="soft">Not an event: {id}</span>;
  return (
    <a class="row-link" href={eventAddress(id)}>
      {object?.id ?? "No object"}
      {objectCount > 1 && " and more"}
    </a>
  );
}

const isSoon = (time: string): boolean => Date.parse(time) - Date.now() < 3 * DAY;
const until = (time: string): string => span(Date.parse(time) - Date.now());

function timeLeft({ expiresAt }: ListedLetter): VNode | undefined {
  if (!expiresAt) return undefined;
  return (
    <time class={isSoon(expiresAt) ? "urgent" : ""} dateTime={expiresAt} title={momentOf(expiresAt)}>
      {until(expiresAt)}
    </time>
  );
}

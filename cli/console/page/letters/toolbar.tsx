import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { EndpointStatus } from "../../../operations/status-rows.ts";
import { count } from "../../../terminal/words.ts";
import type { LetterGroup, Progress } from "../../protocol.ts";
import { capital } from "../parts/badge.tsx";
import { Question } from "../parts/dialog.tsx";
import { Icon } from "../parts/icon.tsx";
import { type Action, act, type Desk, groupsWhere, keysOf, listedGroups, setFilter } from "./desk.ts";
import { Tick } from "./group.tsx";
import { Successor } from "./removed.tsx";

const CONSEQUENCES: Record<Action, string> = {
  redrive:
    "They are queued again in their original order, with a new retry window. Each arrives after any later events about its object that got through.",
  discard: "They will not be delivered. Each can still be resent from its event's page for as long as history has it.",
};

const sizeOf = (groups: LetterGroup[]): number => groups.reduce((sum, { letters }) => sum + letters.length, 0);

export function Toolbar({ desk, endpoints }: { desk: Desk; endpoints: EndpointStatus[] }): VNode {
  const [asked, ask] = useState<Action>();
  const [successors, setSuccessors] = useState(new Map<string, string>());
  if (desk.progress) return <ProgressBar {...desk.progress} />;
  const all = listedGroups(desk);
  const chosen = groupsWhere(desk, true);
  const amount = sizeOf(chosen);
  const homeless = endpoints
    .filter(({ state }) => state === "removed" && asked === "redrive")
    .map(({ endpoint }) => endpoint)
    .filter((name) => chosen.some(({ endpoint }) => endpoint === name));
  function confirm(action: Action): void {
    ask(undefined);
    act(action, successors);
    setSuccessors(new Map());
  }
  return (
    <div class="toolbar">
      <Tick keys={all.flatMap(keysOf)} selected={desk.selected} label="Select all" />
      <span role="status">
        {amount > 0 ? (
          <b>
            {amount.toLocaleString("en")} of {sizeOf(all).toLocaleString("en")} selected
          </b>
        ) : (
          count(sizeOf(all), "dead letter")
        )}
      </span>
      <div class="search-field">
        <Icon name="search" />
        <input
          aria-label="Filter by name, type or id"
          placeholder="Filter by name, type or id"
          spellcheck={false}
          value={desk.filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      </div>
      <div class="actions">
        <button type="button" class="button" disabled={amount === 0} onClick={() => ask("discard")}>
          <Icon name="bin" />
          Discard
        </button>
        <button type="button" class="button primary" disabled={amount === 0} onClick={() => ask("redrive")}>
          <Icon name="again" />
          Redrive
        </button>
      </div>
      {asked && (
        <Question
          title={`${capital(asked)} ${count(amount, "dead letter")}?`}
          verb={capital(asked)}
          isDanger={asked === "discard"}
          isBusy={homeless.some((name) => !successors.get(name))}
          onConfirm={() => confirm(asked)}
          onClose={() => ask(undefined)}
        >
          <p>{CONSEQUENCES[asked]}</p>
          <ul class="tally">
            {Array.from(
              Map.groupBy(chosen, ({ endpoint }) => endpoint),
              ([endpoint, groups]) => (
                <li key={endpoint}>
                  <b>{endpoint}</b> {count(sizeOf(groups), "letter")}
                </li>
              ),
            )}
          </ul>
          {homeless.map((name) => (
            <Successor
              key={name}
              removed={name}
              endpoints={endpoints}
              chosen={successors.get(name)}
              onChoose={(to) => setSuccessors(new Map(successors).set(name, to))}
            />
          ))}
        </Question>
      )}
    </div>
  );
}

function ProgressBar({ text, share }: Progress): VNode {
  return (
    <div class="toolbar">
      <span role="status">{text}…</span>
      <progress key={Boolean(share)} aria-label="Progress" {...(share && { value: share.done, max: share.total })} />
    </div>
  );
}

import type { RefObject, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { EVENT_TYPES } from "../../../../shared/event/types.ts";
import { DELIVERY_STATES } from "../../../../shared/history/history.ts";
import type { Overview } from "../../protocol.ts";
import { eventsAddress, navigate, type Query } from "../address.ts";
import { capital } from "../parts/badge.tsx";
import { Icon } from "../parts/icon.tsx";
import { addressFor } from "../top-bar.tsx";

type Choice = [value: string, label: string];

const same = (value: string): Choice => [value, value];
const FAMILIES = ["domain.*", "domain.transfer.*", "host.*", "contact.*", "account.*", "registry.*"];
const TYPES = [...FAMILIES, ...EVENT_TYPES].map(same);
const STATES = [...DELIVERY_STATES, "unwanted"].map((state): Choice => [state, capital(state)]);
const PERIODS: Choice[] = [
  ["1h", "Last hour"],
  ["24h", "Last 24 hours"],
  ["7d", "Last 7 days"],
  ["30d", "Last 30 days"],
  ["custom", "From and until…"],
];

export function Filters({ filter, overview }: { filter: Query; overview: Overview | undefined }): VNode {
  const [wantsCustom, setWantsCustom] = useState(false);
  const change = (changes: Query): void => navigate(eventsAddress({ ...filter, ...changes }));
  const isCustom = wantsCustom || Boolean(filter.until) || /^\d{4}-/.test(filter.since ?? "");
  const select = (key: string, choices: Choice[] = []): VNode => (
    <Select name={key} value={filter[key]} choices={choices} onChoose={(value) => change({ [key]: value })} />
  );
  function search(event: Event): void {
    event.preventDefault();
    navigate(addressFor(String(new FormData(event.target as HTMLFormElement).get("object")), filter));
  }
  function choosePeriod(since: string): void {
    setWantsCustom(since === "custom");
    if (since !== "custom") change({ since, until: undefined });
  }
  return (
    <search class="filters">
      <form class="search-field" onSubmit={search}>
        <Icon name="search" />
        <input
          name="object"
          aria-label="Domain, host, contact or event id"
          placeholder="Domain, host, contact or event id"
          spellcheck={false}
          autocomplete="off"
          ref={useObjectField(filter.object)}
        />
      </form>
      {select("type", TYPES)}
      {select(
        "account",
        overview?.accounts.map(({ account }) => same(account)),
      )}
      {select(
        "endpoint",
        overview?.endpoints.map(({ endpoint }) => same(endpoint)),
      )}
      {select("state", STATES)}
      <Select name="time" value={isCustom ? "custom" : filter.since} choices={PERIODS} onChoose={choosePeriod} />
      {Object.values(filter).some(Boolean) && (
        <a class="clear" href="/events" onClick={() => setWantsCustom(false)}>
          Clear
        </a>
      )}
      {isCustom && <Period key={`${filter.since} ${filter.until}`} filter={filter} onApply={change} />}
    </search>
  );
}

/** The field follows the address, but a refresh of the page leaves alone what is being typed. */
function useObjectField(object = ""): RefObject<HTMLInputElement | null> {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (field.current) field.current.value = object;
  }, [object]);
  return field;
}

interface SelectProps {
  name: string;
  value: string | undefined;
  choices: Choice[];
  onChoose(value: string): void;
}

function Select({ name, value = "", choices, onChoose }: SelectProps): VNode {
  // An address may hold what no list has, such as a pattern or an endpoint that is no longer configured.
  const all = value && !choices.some(([known]) => known === value) ? [same(value), ...choices] : choices;
  return (
    <select
      class={value ? "chosen" : ""}
      aria-label={capital(name)}
      value={value}
      onChange={(event) => onChoose(event.currentTarget.value)}
    >
      <option value="">Any {name}</option>
      {all.map(([each, label]) => (
        <option key={each} value={each}>
          {label}
        </option>
      ))}
    </select>
  );
}

function Period({ filter, onApply }: { filter: Query; onApply(period: Query): void }): VNode {
  function apply(event: Event): void {
    event.preventDefault();
    const fields = [...new FormData(event.target as HTMLFormElement)];
    onApply(Object.fromEntries(fields.map(([name, time]) => [name, time && `${time}Z`])));
  }
  const field = (name: string, label: string): VNode => (
    <label>
      {label}
      <input type="datetime-local" name={name} defaultValue={fieldValueOf(filter[name])} />
    </label>
  );
  return (
    <form class="period" onSubmit={apply}>
      {field("since", "From")}
      {field("until", "Until")}
      <span class="soft">UTC</span>
      <button type="submit" class="button">
        Apply
      </button>
    </form>
  );
}

/** A time without a zone is UTC, as it is to the commands. A span such as "7d" has no fixed time. */
function fieldValueOf(time = ""): string | undefined {
  if (!/^\d{4}-/.test(time)) return undefined;
  return new Date(/T[\d:.]+$/.test(time) ? `${time}Z` : time).toJSON()?.slice(0, 16);
}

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
  ["today", "Today"],
  ["yesterday", "Yesterday"],
  ["24h", "Last 24 hours"],
  ["7d", "Last 7 days"],
  ["30d", "Last 30 days"],
  ["custom", "From and until…"],
];

const untilFor = (since: string): string | undefined => (since === "yesterday" ? since : undefined);

export function Filters({ filter, overview }: { filter: Query; overview: Overview | undefined }): VNode {
  const [wantsCustom, setWantsCustom] = useState(false);
  const change = (changes: Query): void => navigate(eventsAddress({ ...filter, ...changes }));
  const { since = "", until } = filter;
  const isListed = until === untilFor(since) && (since === "" || PERIODS.some(([known]) => known === since));
  const isCustom = wantsCustom || !isListed;
  const select = (key: string, choices: Choice[] = []): VNode => (
    <Select name={key} value={filter[key]} choices={choices} onChoose={(value) => change({ [key]: value })} />
  );
  function search(event: Event): void {
    event.preventDefault();
    navigate(addressFor(String(new FormData(event.target as HTMLFormElement).get("object")), filter));
  }
  function choosePeriod(since: string): void {
    setWantsCustom(since === "custom");
    if (since !== "custom") change({ since, until: untilFor(since) });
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
    onApply(Object.fromEntries(fields.map(([name, time]) => [name, String(time).trim()])));
  }
  const field = (name: string, label: string, example: string): VNode => (
    <label>
      {label}
      <input name={name} defaultValue={filter[name]} placeholder={example} spellcheck={false} autocomplete="off" />
    </label>
  );
  return (
    <form class="period" onSubmit={apply}>
      {field("since", "From", "21.12.2026, yesterday, 2w")}
      {field("until", "Until", "2026-12-21 14:30")}
      <button type="submit" class="button">
        Apply
      </button>
      <span class="soft">In UTC. It ends before “Until”; the same day twice gives that whole day.</span>
    </form>
  );
}

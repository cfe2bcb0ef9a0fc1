import type { VNode } from "preact";
import type { Activity } from "../../../../shared/history/history.ts";
import { addressOf } from "../address.ts";
import { useLoad } from "../load.ts";
import { Pending } from "../parts/states.tsx";
import { HOUR } from "../time.ts";
import { type Bar, Chart } from "./chart.tsx";

const RANGES = [
  { name: "24h", label: "24 hours", hours: 24, hoursPerBar: 1, hoursPerTick: 4 },
  { name: "7d", label: "7 days", hours: 168, hoursPerBar: 3, hoursPerTick: 24 },
  { name: "30d", label: "30 days", hours: 720, hoursPerBar: 12, hoursPerTick: 120 },
] as const;
const USUAL = RANGES[1];
const TOTALS = { events: "Events", delivered: "Deliveries", failed: "Failed attempts" };

export function ActivityCard({ range: name }: { range: string | undefined }): VNode {
  const range = RANGES.find((each) => each.name === name) ?? USUAL;
  const loaded = useLoad<Activity[]>(`/activity?hours=${range.hours}`, () => 20_000);
  const bars = loaded.data && barsOf(loaded.data, range);
  const total = (key: keyof typeof TOTALS): string | undefined =>
    bars?.reduce((sum, bar) => sum + bar[key], 0).toLocaleString("en");
  return (
    <section class="card activity" aria-label="Activity">
      <div class="activity-head">
        <dl class="totals">
          {(["events", "delivered", "failed"] as const).map((key) => (
            <div key={key} class={key}>
              <dt>{TOTALS[key]}</dt>
              <dd>{total(key) ?? "–"}</dd>
            </div>
          ))}
        </dl>
        <nav class="segments" aria-label="Period">
          {RANGES.map((each) => (
            <a
              key={each.name}
              href={addressOf("/", { range: each === USUAL ? undefined : each.name })}
              aria-current={each === range}
            >
              {each.label}
            </a>
          ))}
        </nav>
      </div>
      {bars ? (
        <Chart key={range.name} bars={bars} tickMs={range.hoursPerTick * HOUR} />
      ) : (
        <Pending loaded={loaded} rows={5} />
      )}
    </section>
  );
}

/** Bars begin at whole multiples of their length, and the last is still filling. */
function barsOf(activity: Activity[], { hours, hoursPerBar }: (typeof RANGES)[number]): Bar[] {
  const length = hoursPerBar * HOUR;
  const start = (Math.floor(Date.now() / length) + 1) * length - hours * HOUR;
  const bars = Array.from({ length: hours / hoursPerBar }, (_, index) => {
    const from = start + index * length;
    return { from, to: from + length, events: 0, delivered: 0, failed: 0 };
  });
  for (const { hour, events, delivered, failed } of activity) {
    const bar = bars[Math.floor((Date.parse(`${hour}:00Z`) - start) / length)];
    if (!bar) continue;
    bar.events += events;
    bar.delivered += delivered;
    bar.failed += failed;
  }
  return bars;
}

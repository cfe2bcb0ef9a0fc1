import type { VNode } from "preact";
import type { DeliveryState } from "../../../../shared/history/history.ts";
import type { AccountStatus, EndpointStatus } from "../../../operations/status-rows.ts";
import type { Row } from "../../protocol.ts";
import { Icon, type IconName } from "./icon.tsx";

type State = DeliveryState | AccountStatus["state"] | EndpointStatus["state"];
export type Tone = "good" | "warn" | "bad" | "plain";

/** Each has an icon too, so that colour is never the only sign. */
const LOOKS: Record<State, [Tone, IconName]> = {
  ok: ["good", "check"],
  active: ["good", "check"],
  delivered: ["good", "check"],
  failing: ["warn", "again"],
  overdue: ["warn", "clock"],
  removed: ["warn", "alert"],
  stalled: ["warn", "clock"],
  "not polled yet": ["warn", "clock"],
  dead: ["bad", "cross"],
  stopped: ["bad", "cross"],
  waiting: ["plain", "clock"],
  starting: ["plain", "clock"],
  paused: ["plain", "dash"],
  discarded: ["plain", "bin"],
  unknown: ["plain", "dash"],
};

export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function StateBadge({ state }: { state: State }): VNode {
  const [tone, icon] = LOOKS[state];
  return (
    <span class={`badge ${tone}`}>
      <Icon name={icon} />
      {state === "ok" ? "OK" : capital(state)}
    </span>
  );
}

/** What went well stays quiet, so that the eye finds the rest. */
export function Deliveries({ deliveries }: Pick<Row, "deliveries">): VNode {
  if (deliveries.length === 0) return <span class="faint">No endpoint wanted it</span>;
  return (
    <span class="badges">
      {deliveries.map(({ endpoint, state, outcome }) => {
        const [tone, icon] = LOOKS[state];
        return (
          <span key={endpoint} class={`badge ${state === "delivered" ? "quiet" : tone}`} title={outcome}>
            <Icon name={icon} />
            {endpoint}
            <span class={state === "delivered" ? "unseen" : "badge-state"}> {state}</span>
          </span>
        );
      })}
    </span>
  );
}

// What is left of an endpoint that was renamed or removed. Nothing reads its queue.
import type { VNode } from "preact";
import type { EndpointStatus } from "../../../operations/status-rows.ts";
import { count } from "../../../terminal/words.ts";
import { Banner } from "../parts/states.tsx";
import { collect } from "./desk.ts";

export function StillWaiting({ row, isBusy }: { row: EndpointStatus; isBusy: boolean }): VNode {
  return (
    <Banner tone="warn">
      <strong>{row.endpoint}</strong> is no longer configured, and has {count(row.waiting, "waiting event")}. As dead
      letters, they can be sent to another endpoint or discarded.{" "}
      <button type="button" class="link" disabled={isBusy} onClick={() => collect(row.endpoint)}>
        Make them dead letters
      </button>
    </Banner>
  );
}

interface SuccessorProps {
  removed: string;
  endpoints: EndpointStatus[];
  chosen: string | undefined;
  onChoose(endpoint: string): void;
}

export function Successor({ removed, endpoints, chosen = "", onChoose }: SuccessorProps): VNode {
  return (
    <label class="field">
      {removed} is no longer configured. Send its letters to
      <select value={chosen} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
        <option value="">Choose an endpoint</option>
        {endpoints
          .filter(({ state }) => state !== "removed")
          .map(({ endpoint }) => (
            <option key={endpoint}>{endpoint}</option>
          ))}
      </select>
    </label>
  );
}

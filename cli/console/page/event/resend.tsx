import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Resent } from "../../../operations/resend.ts";
import type { EventView, Overview, Trouble } from "../../protocol.ts";
import { call, troubleOf } from "../api.ts";
import { Question } from "../parts/dialog.tsx";
import { TroubleBanner } from "../parts/states.tsx";

interface ResendProps {
  event: EventView;
  overview: Overview | undefined;
  onResent(endpoints: string[]): void;
  onClose(): void;
}

export function ResendQuestion({ event, overview, onResent, onClose }: ResendProps): VNode {
  const configured =
    overview?.endpoints.filter(({ state }) => state !== "removed").map(({ endpoint }) => endpoint) ?? [];
  const earlier = event.deliveries.map(({ endpoint }) => endpoint).filter((name) => configured.includes(name));
  const [chosen, choose] = useState(earlier.length > 1 ? "" : (earlier[0] ?? ""));
  const [isBusy, setBusy] = useState(false);
  const [trouble, setTrouble] = useState<Trouble>();
  async function resend(): Promise<void> {
    setBusy(true);
    try {
      const resent = await call<Resent[]>(`/events/${event.id}/resend`, { endpoint: chosen || undefined });
      onResent(resent.map(({ endpoint }) => endpoint));
    } catch (error) {
      setTrouble(troubleOf(error));
      setBusy(false);
    }
  }
  return (
    <Question
      title="Resend this event?"
      verb="Resend"
      isBusy={isBusy || (!chosen && earlier.length === 0)}
      onConfirm={resend}
      onClose={onClose}
    >
      <p>It is queued again under the same id, so a receiver that has handled it may ignore it.</p>
      {event.deliveries.some(({ state }) => state === "dead") && (
        <p>
          Its dead letter stays. To deliver it and remove the letter, <a href="/dead-letters">redrive it</a> instead.
        </p>
      )}
      <label class="field">
        Send to
        <select value={chosen} onChange={({ currentTarget }) => choose(currentTarget.value)}>
          {earlier.length === 0 && <option value="">Choose an endpoint</option>}
          {earlier.length > 1 && <option value="">All that had it: {earlier.join(", ")}</option>}
          {configured.map((name) => (
            <option key={name} value={name}>
              {earlier.includes(name) ? name : `${name} (has not had it)`}
            </option>
          ))}
        </select>
      </label>
      {trouble && <TroubleBanner trouble={trouble} />}
    </Question>
  );
}

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Step, StepKind } from "../../../../shared/history/history.ts";
import { count } from "../../../terminal/words.ts";
import type { EventView } from "../../protocol.ts";
import { StateBadge } from "../parts/badge.tsx";
import { Ago } from "../parts/text.tsx";
import { dayOf, secondOf } from "../time.ts";

const AT_FIRST = 4;
const DOINGS: Record<Exclude<StepKind, "attempt">, string> = {
  not_sent: "Not sent",
  not_queued: "Not queued",
  redriven: "Redriven",
  discarded: "Discarded",
  replayed: "Replayed",
  resent: "Resent",
};
const WITHOUT_STEPS: Record<string, string> = {
  waiting: "In the queue, and not tried yet.",
  unknown: "It was imported, or came before history began, so its attempts are not known.",
};

export function DeliveryList({ event: { deliveries, steps } }: { event: EventView }): VNode {
  return (
    <section class="card">
      <div class="card-head">
        <h2>Deliveries</h2>
        {steps.length > 0 && <span class="faint">Newest first, in UTC</span>}
      </div>
      {deliveries.length === 0 && <p class="card-text soft">No endpoint wanted this event. It is in the archive.</p>}
      {deliveries.map((delivery) => (
        <Delivery
          key={delivery.endpoint}
          delivery={delivery}
          steps={steps.filter(({ endpoint }) => endpoint === delivery.endpoint)}
        />
      ))}
    </section>
  );
}

function Delivery({ delivery, steps }: { delivery: EventView["deliveries"][number]; steps: Step[] }): VNode {
  const { endpoint, state, attempts, lastAttemptAt } = delivery;
  const [isWhole, setWhole] = useState(false);
  const isCut = steps.filter(({ kind }) => kind === "attempt").length < attempts;
  return (
    <div class="delivery">
      <div class="delivery-head">
        <h3>{endpoint}</h3>
        <StateBadge state={state} />
        {lastAttemptAt && (
          <span class="soft">
            {count(attempts, "attempt")}, {attempts > 1 && "the last "}
            <Ago time={lastAttemptAt} />
          </span>
        )}
      </div>
      {steps.length === 0 ? (
        <p class="soft">{WITHOUT_STEPS[state]}</p>
      ) : (
        <ol class="steps">{(isWhole ? steps : steps.slice(0, AT_FIRST)).map(stepItem)}</ol>
      )}
      {steps.length > AT_FIRST && (
        <button type="button" class="link" aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
          {isWhole ? "Show fewer" : `Show ${steps.length - AT_FIRST} earlier`}
        </button>
      )}
      {isWhole && isCut && (
        <p class="soft">
          <code>epp-bridge events show</code> has all of them.
        </p>
      )}
    </div>
  );
}

function stepItem({ kind, at, outcome, status = 0, ms, response }: Step): VNode {
  const isFailure = kind === "attempt" ? status < 200 || status >= 300 : kind.startsWith("not_");
  const success = kind === "attempt" ? "succeeded" : "";
  return (
    <li class={isFailure ? "failed" : success}>
      <time dateTime={at}>
        {dayOf(at)}, {secondOf(at)}
      </time>
      <span class="outcome">
        <b>{kind === "attempt" ? outcome : [DOINGS[kind], outcome].filter(Boolean).join(": ")}</b>{" "}
        {response && <samp>{response}</samp>}
      </span>
      <span class="faint">{ms !== undefined && `${ms.toLocaleString("en")} ms`}</span>
    </li>
  );
}

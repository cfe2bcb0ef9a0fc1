import type { VNode } from "preact";
import type { Problem } from "../../../operations/problems.ts";
import { count } from "../../../terminal/words.ts";
import type { Overview } from "../../protocol.ts";
import { eventsAddress } from "../address.ts";
import { read } from "../letters/desk.ts";
import { Icon } from "../parts/icon.tsx";
import { RunbookButton } from "../parts/runbook.tsx";
import { Advice } from "../parts/text.tsx";

/** For what the page can do itself, in place of the commands. */
const STEPS_ON_THE_PAGE: Partial<Record<Problem["section"], string>> = {
  "dead-letters": "Read why they failed, mend that, and redrive them.",
  "events-left-behind": "Redrive them to another endpoint, or discard them.",
};

export function Attention({ overview: { problems, accounts, endpoints } }: { overview: Overview }): VNode {
  if (problems.length === 0) {
    const paused = [...accounts, ...endpoints].filter((row) => row.paused).length;
    return (
      <section class="card all-well" aria-label="Attention">
        <span class="disc good">
          <Icon name="check" />
        </span>
        <div>
          <h2>Nothing needs attention</h2>
          <p class="soft">
            {count(accounts.length, "account")} and {count(endpoints.length, "endpoint")}
            {paused > 0 && `, ${paused} of them paused`}. No dead letters.
          </p>
        </div>
      </section>
    );
  }
  return (
    <section class="card attention" aria-label="Attention">
      <div class="card-head">
        <Icon name="alert" />
        <h2 aria-live="polite">
          {count(problems.length, "thing")} {problems.length === 1 ? "needs" : "need"} attention
        </h2>
      </div>
      <ul>
        {problems.map((problem) => (
          <Item
            key={`${problem.section} ${problem.account} ${problem.endpoint}`}
            problem={problem}
            hasWaiting={endpoints.some((row) => row.endpoint === problem.endpoint && row.waiting > 0)}
          />
        ))}
      </ul>
    </section>
  );
}

function Item({ problem, hasWaiting }: { problem: Problem; hasWaiting: boolean }): VNode {
  const { text, headline = text, nextStep, section } = problem;
  const cause = text.slice(`${headline}: `.length);
  const [label, address] = placeToLook(problem, hasWaiting) ?? [];
  const step = STEPS_ON_THE_PAGE[section] ?? nextStep;
  return (
    <li>
      <div>
        <h3>{headline.replace(/\.$/, "")}</h3>
        {cause && <p class="cause">{problem.endpoint ? <samp>{cause}</samp> : cause}</p>}
        <p class="soft">
          <Advice text={step} />
        </p>
      </div>
      <div class="actions">
        <RunbookButton section={section} />
        {address && (
          <a class="button" href={address} onClick={address === "/dead-letters" ? read : undefined}>
            {label}
            <Icon name="right" />
          </a>
        )}
      </div>
    </li>
  );
}

function placeToLook(
  { section, endpoint }: Problem,
  hasWaiting: boolean,
): [label: string, address: string] | undefined {
  if (section === "dead-letters" || section === "events-left-behind") return ["Read letters", "/dead-letters"];
  if (section === "failing-deliveries")
    return ["Failed events", eventsAddress({ endpoint, state: hasWaiting ? "failing" : "dead" })];
  if (section === "old-events") return ["Waiting events", eventsAddress({ endpoint, state: "waiting" })];
  return undefined;
}

import type { VNode } from "preact";
import type { AccountStatus, EndpointStatus } from "../../../operations/status-rows.ts";
import { eventAddress, eventsAddress } from "../address.ts";
import { StateBadge } from "../parts/badge.tsx";
import { Table } from "../parts/table.tsx";
import { Ago } from "../parts/text.tsx";
import { span } from "../time.ts";

const amount = (value: number | undefined): VNode | string =>
  value ? value.toLocaleString("en") : <span class="faint">{value ?? "–"}</span>;

export function Endpoints({ rows }: { rows: EndpointStatus[] }): VNode {
  return (
    <section class="card">
      <div class="card-head">
        <h2>Endpoints</h2>
      </div>
      <Table
        rows={rows}
        keyOf={(row) => row.endpoint}
        columns={[
          ["Name", ({ endpoint }) => <Name name={endpoint} address={eventsAddress({ endpoint })} />, "lead"],
          ["State", ({ state }) => <StateBadge state={state} />, "aside"],
          ["Waiting", waiting],
          ["Dead letters", deadLetters],
          ["Last success", (row) => <Ago time={row.lastSuccessAt} />],
          ["Last failure", lastFailure],
        ]}
      />
    </section>
  );
}

export function Accounts({ rows }: { rows: AccountStatus[] }): VNode {
  return (
    <section class="card">
      <div class="card-head">
        <h2>Accounts</h2>
      </div>
      <Table
        rows={rows}
        keyOf={(row) => row.account}
        columns={[
          ["Name", ({ account }) => <Name name={account} address={eventsAddress({ account })} />, "lead"],
          ["State", ({ state }) => <StateBadge state={state} />, "aside"],
          ["Last good poll", (row) => <Ago time={row.lastGoodPollAt} />],
          ["Backlog", (row) => amount(row.backlog)],
        ]}
      />
    </section>
  );
}

function Name({ name, address }: { name: string; address: string }): VNode {
  return (
    <a class="row-link" href={address}>
      {name}
    </a>
  );
}

function waiting({ waiting, oldestWaiting }: EndpointStatus): VNode {
  return (
    <>
      {amount(waiting)}{" "}
      {oldestWaiting && (
        <a class="aside-link" href={eventAddress(oldestWaiting.id)}>
          oldest {span(Date.now() - Date.parse(oldestWaiting.queuedAt))}
        </a>
      )}
    </>
  );
}

function deadLetters({ deadLetters }: EndpointStatus): VNode | string {
  if (deadLetters === 0) return amount(0);
  return (
    <a class="count bad" href="/dead-letters">
      {amount(deadLetters)}
    </a>
  );
}

function lastFailure({ lastFailureAt, lastFailureReason }: EndpointStatus): VNode {
  return (
    <span class="failure">
      <Ago time={lastFailureAt} />
      <span class="faint clipped" title={lastFailureReason}>
        {lastFailureReason?.replace(/^((?:HTTP|SMTP) \d+).*/, "$1")}
      </span>
    </span>
  );
}

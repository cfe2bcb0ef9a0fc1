// Compiled by types.test.ts as a receiver's program would be. It never runs.
import type * as Package from "../../shared/index.ts";
import type { Contact, Domain, EppEvent, EventData, Host, Transfer } from "../../shared/index.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export function handle(event: EppEvent): unknown {
  const data: EventData = event.data;
  switch (event.type) {
    case "domain.updated":
      return true satisfies Same<typeof event.data.previous, Domain | undefined>;
    case "host.updated":
      return true satisfies Same<typeof event.data.previous, Host | undefined>;
    case "contact.updated":
      return true satisfies Same<typeof event.data.previous, Contact | undefined>;
    case "domain.transfer.requested":
      return event.data.transfer satisfies Transfer;
    case "domain.deletion.scheduled":
      // @ts-expect-error: a domain has no e-mail address.
      return event.data.previous?.email;
    default:
      return true satisfies Same<typeof data.typeFrom, "text" | "rule" | undefined>;
  }
}

// The second release's names, and events as a program of that time built them for its own tests.
export type Parts = [
  [Package.Message, Package.Change, Package.Diff, Package.Outcome, Package.Launch, Package.KeyRelay],
  [Package.Maintenance, Package.Balance, Package.Restore, Package.ServiceMessage, Package.Extra, Package.EventType],
];
const object: Package.ObjectReference = { type: "domain", id: "a.example" };
export const built: EppEvent = {
  id: "evt_1",
  version: 1,
  type: "domain.transfer.requested",
  timestamp: "2026-03-02T09:15:00.000Z",
  data: { account: "main", message: {}, objects: [object], transfer: { status: "pending" }, xml: "" },
};

export function whatToDo({ data }: EppEvent): [string?, Package.Verification?, Package.Current?] {
  return [data.deadline, data.verification, data.current];
}

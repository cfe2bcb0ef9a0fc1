import { pollCommand } from "../../shared/epp/commands.ts";
import { messageIn } from "../../shared/epp/poll.ts";
import type { Session } from "../../shared/epp/session.ts";
import { expiryWarnings, type Failure, type Registry, type SessionFacts, toFailure } from "./registry.ts";

export interface AccountCheck extends Partial<Failure> {
  account: string;
  ok: boolean;
  loggedIn: boolean;
  server?: string | undefined;
  tls?: string | undefined;
  serverCertificateExpiresAt?: string | undefined;
  clientCertificateExpiresAt?: string | undefined;
  extensions?: string[] | undefined;
  backlog?: number | undefined;
  warnings: string[];
}

/** Logs in and looks at the queue. Acks nothing. `force` logs in even while failed logins are being held back. */
export async function checkAccount(registry: Registry, force: boolean | undefined): Promise<AccountCheck> {
  const facts: SessionFacts = {};
  const look = async (session: Session): Promise<{ backlog: number }> => {
    const message = messageIn(session, await session.send(pollCommand));
    return { backlog: message ? message.count || 1 : 0 };
  };
  const outcome = await registry.withSession(facts, look, { force }).catch(toFailure);
  const { greeting, tls, securityEvents, unfinishedChange } = facts;
  const warnings = [...expiryWarnings(facts), ...(securityEvents ?? []).map((event) => event.text)];
  if (unfinishedChange) warnings.push(unfinishedChange);
  return {
    account: registry.name,
    ok: !("error" in outcome),
    loggedIn: securityEvents !== undefined,
    server: greeting?.server,
    tls: tls?.protocol,
    serverCertificateExpiresAt: tls?.serverCertificateExpiresAt,
    clientCertificateExpiresAt: facts.clientCertificateExpiresAt,
    extensions: greeting?.extensions,
    warnings: [...new Set(warnings)],
    ...outcome,
  };
}

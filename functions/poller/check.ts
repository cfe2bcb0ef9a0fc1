import { pollCommand } from "../../shared/epp/commands.ts";
import { messageIn } from "../../shared/epp/poll.ts";
import { type Failure, toFailure } from "./failure.ts";
import { expiryWarnings, type Registry, type SessionFacts } from "./registry.ts";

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

/** Logs in and looks at the queue. Acks nothing. */
export async function checkAccount(registry: Registry): Promise<AccountCheck> {
  const facts: SessionFacts = {};
  const outcome = await registry
    .withSession(facts, async (session) => {
      const message = messageIn(session, await session.send(pollCommand));
      return { backlog: message ? message.count || 1 : 0 };
    })
    .catch(toFailure);
  const { greeting, tls, securityEvents } = facts;
  return {
    account: registry.name,
    ok: !("error" in outcome),
    loggedIn: securityEvents !== undefined,
    server: greeting?.server,
    tls: tls?.protocol,
    serverCertificateExpiresAt: tls?.serverCertificateExpiresAt,
    clientCertificateExpiresAt: facts.clientCertificateExpiresAt,
    extensions: greeting?.extensions,
    warnings: [...new Set([...expiryWarnings(facts), ...(securityEvents ?? []).map((event) => event.text)])],
    ...outcome,
  };
}

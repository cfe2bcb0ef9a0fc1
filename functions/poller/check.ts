import { endpointsWanting } from "../../shared/config/filter.ts";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import { pollCommand } from "../../shared/epp/commands.ts";
import { type Message, messageIn } from "../../shared/epp/poll.ts";
import { serviceWarnings } from "../../shared/epp/services.ts";
import type { Session } from "../../shared/epp/session.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { soleObject, withAnswer } from "../../shared/store/answer.ts";
import { addPrevious } from "../../shared/store/before.ts";
import { firstObjects } from "../../shared/store/event-body.ts";
import { LookUps } from "./look-up.ts";
import { expiryWarnings, type Failure, type Registry, type SessionFacts, toFailure } from "./registry.ts";

/** A Lambda's answer holds 6 MB. */
const MAX_NEXT_BYTES = 1_000_000;

interface Queue {
  backlog?: number;
  /** What the first waiting message would become, without transfer codes. */
  next?: EppEvent;
  /** Those that would get it. */
  nextEndpoints?: string[];
}

export interface AccountCheck extends Partial<Failure>, Queue {
  account: string;
  ok: boolean;
  loggedIn: boolean;
  /** The secret has a `proxy`. */
  proxied?: true;
  server?: string | undefined;
  tls?: string | undefined;
  serverCertificateExpiresAt?: string | undefined;
  clientCertificateExpiresAt?: string | undefined;
  /** Those that the greeting offers. */
  extensions?: string[] | undefined;
  /** The objects and extensions that the login had. */
  loginServices?: string[] | undefined;
  warnings: string[];
}

/** Logs in and looks at the queue. Acks and stores no message. `force` logs in even while failed logins are being held back. */
export async function checkAccount(registry: Registry, force: boolean | undefined): Promise<AccountCheck> {
  const facts: SessionFacts = {};
  const look = async (session: Session): Promise<Queue> => {
    const message = messageIn(session, await session.send(pollCommand));
    if (!message) return { backlog: 0 };
    return { backlog: message.count || 1, ...(await preview(registry, session, message, facts.clientId)) };
  };
  const outcome = await registry.withSession(facts, look, { force }).catch(toFailure);
  const { greeting, tls, securityEvents, unfinishedChange } = facts;
  const warnings = [...expiryWarnings(facts), ...(securityEvents ?? []).map((event) => event.text)];
  if (unfinishedChange) warnings.push(unfinishedChange);
  if (facts.lacksClientAuth)
    warnings.push(
      "The client certificate lacks the clientAuth usage, so a registry may refuse it. Get one that has it.",
    );
  if (greeting) warnings.push(...serviceWarnings(greeting, registry.account.loginServices));
  return {
    account: registry.name,
    ok: !("error" in outcome),
    loggedIn: securityEvents !== undefined,
    ...(facts.isProxied && { proxied: true }),
    server: greeting?.server,
    tls: tls?.protocol,
    serverCertificateExpiresAt: tls?.serverCertificateExpiresAt,
    clientCertificateExpiresAt: facts.clientCertificateExpiresAt,
    extensions: greeting?.extensions,
    loginServices: facts.loginServices,
    warnings: [...new Set(warnings)],
    ...outcome,
  };
}

async function preview(
  { name, account, runtime }: Registry,
  session: Session,
  { frame }: Message,
  clientId: string | undefined,
): Promise<Queue> {
  const arrival = { name, account, clientId, receivedAt: new Date() };
  const decoded = decodeForAccount(frame, arrival);
  const object = soleObject(decoded);
  const lookUps = new LookUps(account, {}, () => undefined);
  const asked = object && lookUps.wants(decoded.type) ? await lookUps.ask(session, object) : undefined;
  const complete = async (event: EppEvent, revealAuthInfo: boolean): Promise<EppEvent> =>
    withAnswer(await addPrevious(runtime.store.archive, event, revealAuthInfo), asked?.answer, revealAuthInfo);

  // Rules and filters meet the event as it would be sent.
  let next = await complete(decoded, account.revealAuthInfo);
  const nextEndpoints = endpointsWanting(runtime.config, next);
  if (account.revealAuthInfo) {
    const hidden = decodeForAccount(frame, { ...arrival, account: { ...account, revealAuthInfo: false } });
    next = { ...next, data: (await complete(hidden, false)).data } as EppEvent;
  }
  return { next: Buffer.byteLength(JSON.stringify(next)) <= MAX_NEXT_BYTES ? next : shortened(next), nextEndpoints };
}

function shortened({ data, ...envelope }: EppEvent): EppEvent {
  const message = { id: data.message.id?.slice(0, 255) };
  const warnings = ["The event is too large to be shown whole."];
  return {
    ...envelope,
    data: { account: data.account, message, objects: firstObjects(data.objects), warnings, xml: "" },
  } as EppEvent;
}

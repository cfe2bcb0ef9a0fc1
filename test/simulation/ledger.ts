// What the simulation has seen happen to each message, and the six promises as checks on it.
// It keeps a few bytes a message, so that a long run measures the bridge's memory and not its own.
import { hash } from "node:crypto";
import { change, transfer, UNREADABLE } from "../support/payloads.ts";

export const ENDPOINTS = { all: {}, second: {}, transfers: { events: ["domain.transfer.*"] } };
export const AUTH_INFO = "transfer-code-4711";
const OBJECTS = 12;

/** The store refuses whatever has this word. */
export const POISON = "unstorable";
/** In its ASCII form it is longer than a key of DynamoDB may be. */
const GROWING_NAME = `${"㍿.".repeat(124)}example`;

/** The message with this serial number: of every ten, one is broken, one is text and two are a pair. */
export function messageFor(serial) {
  const step = serial % 10;
  const isPoison = serial % 30 === 11;
  const usual = step < 2 ? undefined : `d${(step === 5 ? serial - 3 : serial) % OBJECTS}.example`;
  const object = serial % 30 === 19 ? GROWING_NAME : usual;
  const pair = { svTRID: `SRV-${serial - step}`, authInfo: AUTH_INFO };
  const payload =
    [UNREADABLE, "", change(object, "before", "ok", pair), null, null, change(object, "after", "serverHold", pair)][
      step
    ] ?? transfer(object);
  const wantedBy = Object.keys(ENDPOINTS).filter((name) => name !== "transfers" || payload.includes("trnData"));
  return {
    // Each id serves two messages in a row. Of a poisoned one, only the id is left in the event.
    id: isPoison ? `serial ${serial}.` : `${(serial >> 1) % 500}`,
    queuedAt: "2026-02-01T10:00:00Z",
    text: `serial ${serial}.${isPoison ? ` ${POISON}` : ""}`,
    payload,
    object,
    wantedBy,
    isAfter: step === 5,
    isUnreadable: step === 0 || isPoison,
  };
}

export const serialIn = (text) => Number(/serial (\d+)\./.exec(text)[1]);

export function makeLedger(total, secrets) {
  const flags = () => Object.fromEntries(Object.keys(ENDPOINTS).map((name) => [name, new Uint8Array(total)]));
  const [queued, delivered, dead, excused] = [flags(), flags(), flags(), flags()];
  const [archived, twins, entered, listed] = [0, 1, 2, 3].map(() => new Uint8Array(total));
  const isDone = (endpoint, serial) => delivered[endpoint][serial] || dead[endpoint][serial];
  const ids = new Uint32Array(total);
  const violations = [];
  const broken = (promise, text) => violations.length < 20 && violations.push(`${promise}: ${text}`);

  return {
    violations,
    archived: (serial, isTwin) => (isTwin ? twins : archived).fill(1, serial, serial + 1),
    blamedAnotherClient: () => broken("no false alarm", "another client was blamed"),
    queued: (endpoint, serial) => queued[endpoint].fill(1, serial, serial + 1),
    entered: (serial) => entered.fill(1, serial, serial + 1),
    /** Its attempt may be missing from history: the function crashed, or said that it could not record. */
    excuse: (endpoint, serial) => excused[endpoint].fill(1, serial, serial + 1),
    inHistory(serial, deliveries) {
      if (listed[serial]++) broken("accounted for", `${serial} has two entries`);
      const names = deliveries.map(({ endpoint }) => endpoint);
      if (`${names}` !== `${messageFor(serial).wantedBy}`) broken("accounted for", `${serial} lists ${names}`);
      for (const { endpoint, state, attempts } of deliveries) {
        const truth = { delivered, dead }[state]?.[endpoint][serial] ?? excused[endpoint][serial];
        const isCounted = attempts > 0 || excused[endpoint][serial];
        if (!truth || !isCounted)
          broken("accounted for", `${serial} is ${state} at ${endpoint} after ${attempts} attempts`);
      }
    },
    acked(serial, isTwin) {
      const missing = messageFor(serial).wantedBy.filter((name) => !queued[name][serial]);
      if (!(isTwin ? twins : archived)[serial]) missing.push("the archive");
      if (missing.length > 0) broken("nothing is lost", `${serial} was acked before it was in ${missing}`);
      if (!entered[serial]) broken("accounted for", `${serial} was acked before it was in history`);
    },
    posted(endpoint, event, accepted) {
      const { xml, message, current, warnings = [] } = event.data;
      const serial = serialIn(xml || message.id);
      const { object, isAfter, isUnreadable, wantedBy } = messageFor(serial);
      const id = hash("sha1", JSON.stringify([event.id, current]), "buffer").readUInt32BE() || 1;
      ids[serial] ||= id;
      if (ids[serial] !== id) broken("one id", `${serial} came under two ids, or with two answers`);
      if (isUnreadable !== (event.type === "registry.unreadable"))
        broken("nothing is lost", `${serial} is ${event.type}`);
      if (wantedBy.includes("transfers") && !current && !warnings.some((text) => text.startsWith("Look-up")))
        broken("accounted for", `${serial} has neither an answer nor a warning`);
      if (!wantedBy.includes(endpoint)) broken("filters", `${serial} went to ${endpoint}`);
      if (isAfter && !event.data.diff) broken("nothing is lost", `${serial} lost its before`);
      // Only the nearest earlier event of the object is looked at: the ones before it were checked when it came.
      for (let earlier = serial - 1; earlier >= 0; earlier--) {
        const other = messageFor(earlier);
        if (other.object !== object || !other.wantedBy.includes(endpoint)) continue;
        if (!isDone(endpoint, earlier)) broken("in order", `${endpoint} got ${serial} while ${earlier} was still open`);
        break;
      }
      if (accepted) delivered[endpoint][serial] = 1;
    },
    deadLettered: (endpoint, serial) => dead[endpoint].fill(1, serial, serial + 1),
    published(text) {
      if (secrets.some((secret) => text.includes(secret))) broken("secrets stay in", text.slice(0, 200));
    },
    close(leftAtRegistry) {
      if (leftAtRegistry > 0) broken("nothing blocks", `${leftAtRegistry} messages are still at the registry`);
      for (let serial = 0; serial < total - leftAtRegistry; serial++) {
        if (!listed[serial]) broken("accounted for", `${serial} is not in history`);
        for (const name of messageFor(serial).wantedBy)
          if (!isDone(name, serial)) broken("at least once", `${name} never got ${serial}`);
      }
    },
  };
}

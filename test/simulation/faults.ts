// The faults of the registry, the store and the receivers. `rate` scales them all; 1 is about one step in five.

import { described } from "../support/payloads.ts";
import { drip } from "../support/receiver.ts";
import { intercept, interceptSdk } from "../support/stores.ts";
import { AUTH_INFO, POISON, serialIn } from "./ledger.ts";

const TWIN_CODE = `${AUTH_INFO}-twin`;

const scaled = (chances, rate) =>
  Object.fromEntries(Object.entries(chances).map(([name, chance]) => [name, chance * rate]));

export function troubleRegistry({ server, registry }, { dice, ledger, rate }) {
  const chances = scaled({ "cut before": 0.04, "cut after": 0.04, stall: 0.005 }, rate);
  const carryOut = (command, wire) => {
    const [head] = registry.queue;
    const reply = wire.answer();
    if (command.verb !== "ack" || registry.queue[0] === head) return reply;
    const isTwin = head.payload.includes(TWIN_CODE);
    ledger.acked(serialIn(head.text), isTwin);
    // The same message under the same id and date, with another code.
    if (!isTwin && head.payload.includes(AUTH_INFO) && dice.fault("message", { twin: 0.3 * rate }))
      registry.queue.unshift({ ...head, payload: head.payload.replace(AUTH_INFO, TWIN_CODE) });
    return reply;
  };
  for (const name of ["d0.example", "d3.example", "d4.example", "d7.example"])
    registry.objects.set(name, described(name, AUTH_INFO));
  server.commands = undefined;
  server.onConnect = (wire) => dice.fault("greeting", { cut: 0.04 * rate }) && wire.cut();
  server.onCommand = (command, wire) => {
    const fault = dice.fault(command.verb, chances);
    if (fault === "cut before") return wire.cut();
    // A stall after the command was carried out is the lost reply.
    const reply = carryOut(command, wire);
    if (fault) return fault === "stall" || wire.cut();
    if (wire.session.heldReply) return [reply, wire.session.heldReply.pop()].filter(Boolean).map(wire.send);
    // With pipelining a request follows at once and overtakes this reply. Without, the reply is merely late.
    if (command.verb !== "ack" || !dice.fault("ack reply", { overtaken: 0.05 * rate })) return wire.send(reply);
    wire.session.heldReply = [reply];
    return setTimeout(() => wire.session.heldReply.splice(0).map(wire.send), 5);
  };
}

/** Each write may fail before or after it takes effect. From a crash on no call returns, and `onCrash` is told. */
export function troubleStore(store, who, { dice, ledger, rate }, onCrash) {
  const chances = scaled(
    { "fails before": 0.02, "fails after": 0.02, "crash before": 0.005, "crash after": 0.005 },
    rate,
  );
  let hasCrashed = false;
  function crash() {
    hasCrashed = true;
    onCrash();
  }
  async function withFault(stream, proceed) {
    if (hasCrashed) return new Promise(() => undefined);
    const fault = dice.fault(`${who} ${stream}`, chances);
    const fail = () => (fault.startsWith("crash") ? new Promise(crash) : Promise.reject(new Error("injected")));
    if (fault?.endsWith("before")) return fail();
    const result = await proceed();
    return fault ? fail() : result;
  }
  // On AWS one call of history is several requests, each of which can be the last. Elsewhere it is one transaction.
  if (store.clients) {
    interceptSdk(store, ({ command, input }, send) =>
      withFault(command, async () => {
        const result = await send();
        // The letter counts once SQS has it, whatever its sender is told.
        const [, endpoint] = /-dead-(\w+)\.fifo$/.exec(input.QueueUrl) ?? [];
        if (endpoint) ledger.deadLettered(endpoint, serialIn(input.MessageBody));
        return result;
      }),
    );
  }
  intercept(store, ({ call, args }, proceed) => {
    const noted = async () => {
      if (["queues.send", "history.add"].includes(call) && JSON.stringify(args).includes(POISON))
        throw Object.assign(new Error("injected"), { name: "InvalidMessageContents" });
      const result = await proceed();
      noteWrite(ledger, call, args);
      return result;
    };
    return store.clients ? noted() : withFault(call, noted);
  });
}

function noteWrite(ledger, call, args) {
  if (call === "archive.addFrame") return ledger.archived(serialIn(String(args[1])), args[1].includes(TWIN_CODE));
  // The archive has answers as received too.
  if (call === "archive.keepNote") return;
  ledger.published(JSON.stringify(args));
  if (call === "queues.send") ledger.queued(args[0], serialIn(args[1].body));
  if (call === "queues.addDeadLetter") ledger.deadLettered(args[0], serialIn(args[1].body));
  if (call === "history.add") ledger.entered(serialIn(args[0].body));
}

export function troubleReceiver(receiver, { dice, ledger, rate }) {
  const chances = scaled(
    {
      hang: 0.004,
      drip: 0.004,
      reset: 0.03,
      redirect: 0.03,
      429: 0.04,
      "429 and a pause": 0.003,
      500: 0.06,
      410: 0.02,
    },
    rate,
  );
  receiver.requests = receiver.accepted = undefined;
  receiver.onRequest = ({ url, event, body }, response) => {
    const fault = dice.fault("receiver", chances);
    ledger.published(body);
    ledger.posted(url.split("?")[1], event, !fault);
    if (fault === "reset") response.socket.resetAndDestroy();
    if (fault === "redirect") response.writeHead(302, { location: "/hook?elsewhere" }).end();
    if (fault === "429 and a pause") response.setHeader("retry-after", "1");
    if (fault === "drip") drip(response);
    return fault ? Number.parseInt(fault, 10) || false : 204;
  };
}

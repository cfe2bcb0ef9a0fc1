import type { Command } from "commander";
import { BridgeError } from "../../shared/errors.ts";
import { objectNames } from "../../shared/event/summary.ts";
import type { EppEvent } from "../../shared/index.ts";
import type { ConsoleOptions } from "../console/serve.ts";
import type { Stage } from "../demo/stage.ts";
import { queueBareRenewal, queueFredTransfer, queueTransfer, queueUrsLock, TRANSFERRED } from "../demo/story.ts";
import { listEvents } from "../operations/events.ts";
import { action, examples } from "../options/global.ts";
import { printEvents } from "../terminal/events.ts";
import { notice, printJson, printLine } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";
import { interruption } from "../terminal/work.ts";
import { withConsoleOptions } from "./console.ts";

type DemoOptions = ConsoleOptions & { console?: boolean };

const SCENES: [title: string, arrange: (stage: Stage) => void][] = [
  [
    "A URS complaint locks a domain. The registry reports it before and after; the bridge adds the diff.",
    ({ registry }) => queueUrsLock(registry),
  ],
  [
    "A domain is transferred away while the receiver is down. The request is retried, and the approval waits its turn.",
    ({ registry, receiver }) => {
      receiver.statuses.push(503);
      queueTransfer(registry, "pending");
      queueTransfer(registry, "serverApproved");
    },
  ],
  ["A transfer in the dialect of .cz: other XML, the same event type.", ({ registry }) => queueFredTransfer(registry)],
  [
    'A bare "renewed", without a date. With lookUp, the bridge asks the registry for the domain.',
    ({ registry }) => queueBareRenewal(registry),
  ],
];

export function define(command: Command): void {
  command.option("--console", "make a month of traffic, keep running, and open the console on it");
  withConsoleOptions(command)
    .addHelpText("after", examples("demo", "demo --json", "demo --console"))
    .action(action((options: DemoOptions) => (options.console ? demoConsole(options) : demo(options))));
}

async function demoConsole(options: DemoOptions): Promise<void> {
  const [{ withMonth }, { serveConsole }, { fixedSource }] = await Promise.all([
    import("../demo/month/stage.ts"),
    import("../console/serve.ts"),
    import("../console/source.ts"),
  ]);
  const stopping = interruption();
  if (!options.json) notice("Making a month of traffic between practice registries and receivers on this machine…");
  await withMonth(stopping, (bridge) =>
    serveConsole(fixedSource(bridge, { kind: "demo", detail: undefined }), options, stopping),
  );
}

async function demo({ json, port }: DemoOptions): Promise<void> {
  if (port !== undefined) throw new BridgeError("usage", "--port needs --console.");
  const say = json ? (): void => undefined : printLine;
  let delivered = 0;
  const onWebhook = (event: EppEvent, status: number): void => {
    const taken = status < 300;
    if (taken) delivered++;
    if (taken && json) printJson(event);
    say(
      `   ${taken ? "✓" : "✗"} ${event.type.padEnd(26)}${objectNames(event.data.objects).padEnd(19)}signature verified, answered ${status}`,
    );
    if (taken) for (const detail of details(event)) say(`       ${detail}`);
  };
  // Its certificate library is slow to load, and no other command needs it.
  const { withStage } = await import("../demo/stage.ts");
  await withStage(interruption(), onWebhook, async (stage) => {
    say(
      `A practice registry is on 127.0.0.1:${stage.registryPort} (EPP over TLS), a webhook receiver on 127.0.0.1:${stage.receiver.port}.`,
    );
    say("For each message the bridge polls, archives the frame, queues the event, acks, and posts a signed webhook.");
    let queued = 0;
    for (const [index, [title, arrange]] of SCENES.entries()) {
      say();
      say(`${index + 1}. ${title}`);
      arrange(stage);
      queued += stage.registry.queue.length;
      await stage.runUntilIdle();
    }
    if (delivered !== queued)
      throw new Error(`The registry queued ${queued} messages, but ${delivered} webhooks were verified.`);
    say();
    say(`${SCENES.length + 1}. What happened to ${TRANSFERRED}, and did the receiver get it?`);
    say(`   $ epp-bridge events list --object ${TRANSFERRED}`);
    const { rows } = await listEvents(stage, { object: TRANSFERRED }, { limit: queued });
    printEvents(rows, (line) => say(`   ${line}`));
    say();
    say(
      `${count(queued, "message")} acked, ${count(delivered, "webhook")} delivered. For your own registry, start with "epp-bridge init".`,
    );
  });
}

function details({ data: { change, diff, transfer, current } }: EppEvent): string[] {
  return [
    ...(diff ? [`case: ${JSON.stringify(change?.case)}`, `diff: ${JSON.stringify(diff)}`] : []),
    ...(current ? [`current.domain.expiresAt: ${current.domain?.expiresAt}`] : []),
    ...(transfer
      ? [
          `transfer: ${JSON.stringify(transfer, (_, value: unknown) => (/^\d{4}-\d\d-\d\dT/.test(String(value)) ? undefined : value))}`,
        ]
      : []),
  ];
}

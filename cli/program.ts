import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { DEFAULT_CONFIG_FILE } from "../shared/config/json-file.ts";
import { BridgeError, codeOf } from "../shared/errors.ts";
import { packagePath } from "../shared/system/files.ts";
import { DEFAULT_SECRETS_FILE, examples } from "./options/global.ts";
import { explain } from "./terminal/explain.ts";
import { notice } from "./terminal/output.ts";

type Commands = Record<string, [description: string, load: () => Promise<{ define(command: Command): void }>]>;

const COMMANDS: Commands = {
  demo: [
    "run a practice registry, the bridge and a verifying receiver on this machine, and show each step",
    () => import("./commands/demo.ts"),
  ],
  init: [
    "write the configuration and the secrets file; with --registry, add that account to those that exist",
    () => import("./commands/init.ts"),
  ],
  registries: ["list the registries whose settings init --registry knows", () => import("./commands/registries.ts")],
  run: [
    "run the bridge on this machine, with its queues, archive and history in --data-dir",
    () => import("./commands/run.ts"),
  ],
  check: [
    "log in to each registry without acking, and send each endpoint a signed bridge.test event",
    () => import("./commands/check.ts"),
  ],
  status: [
    "show how each account and endpoint is doing, and what needs attention",
    () => import("./commands/status.ts"),
  ],
  decode: [
    "turn saved frames, or the poll replies in logs, into events; needs no configuration",
    () => import("./commands/decode.ts"),
  ],
  replay: [
    "decode archived frames again and queue their events, under their old ids",
    () => import("./commands/replay.ts"),
  ],
  reverse: [
    "ask a registry to reverse an earlier command; sent once, never retried",
    () => import("./commands/reverse.ts"),
  ],
  trigger: [
    "make a sample event of any type: print it, post it to a URL, or send it through the bridge",
    () => import("./commands/trigger.ts"),
  ],
  console: [
    "open a web page on this machine that shows status, events and dead letters",
    () => import("./commands/console.ts"),
  ],
  backup: ["copy a data directory, also while its bridge is running", () => import("./commands/backup.ts")],
};

const GROUPS: Record<string, { description: string; examples: string[]; commands: Commands }> = {
  secrets: {
    description: "upload secrets, or change a signing secret or a password",
    examples: ["secrets push", "secrets rotate --endpoint billing"],
    commands: {
      push: [
        "validate the secrets file and upload it to Secrets Manager; with --data-dir, only validate",
        () => import("./commands/secrets-push.ts"),
      ],
      rotate: [
        "give an endpoint a new signing secret beside the old one, or change an account's EPP password",
        () => import("./commands/secrets-rotate.ts"),
      ],
    },
  },
  events: {
    description: "look up what arrived and what became of it, or send it again",
    examples: ["events list --object shop.example", "events show evt_…"],
    commands: {
      list: [
        "show what arrived and what became of it at each endpoint, newest first",
        () => import("./commands/events-list.ts"),
      ],
      show: [
        "show one event as it was sent, with each attempt and its answer",
        () => import("./commands/events-show.ts"),
      ],
      resend: [
        "queue events again as they were sent, under their ids, whatever became of them",
        () => import("./commands/events-resend.ts"),
      ],
      index: [
        "add to history what the archive has and it lacks; can be interrupted and run again",
        () => import("./commands/events-index.ts"),
      ],
      import: [
        "add the messages in saved frames or an old daemon's logs to the archive and history; sends nothing",
        () => import("./commands/events-import.ts"),
      ],
    },
  },
  dlq: {
    description: "look at dead letters, send them again, or drop them",
    examples: ["dlq list", "dlq redrive --all"],
    commands: {
      list: ["show the dead letters, oldest first", () => import("./commands/dlq-list.ts")],
      show: ["show one dead letter with its whole event", () => import("./commands/dlq-show.ts")],
      redrive: [
        "queue dead letters again, in their original order and with a new retry window",
        () => import("./commands/dlq-redrive.ts"),
      ],
      discard: ["delete dead letters; their frames stay in the archive", () => import("./commands/dlq-discard.ts")],
    },
  },
};

/** Loads only the commands that `argv` names. Of the others, the help needs no more than the description. */
async function addCommands(parent: Command, commands: Commands, argv: string[]): Promise<void> {
  for (const [name, [description, load]] of Object.entries(commands)) {
    const command = parent.command(name).description(description);
    if (argv.includes(name)) (await load()).define(command);
  }
}

async function buildProgram(argv: string[]): Promise<Command> {
  const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string };
  const program = new Command("epp-bridge")
    .description("Turns the EPP poll queues of domain registries into signed webhooks.")
    .version(version)
    .option("--config <file>", "the configuration", DEFAULT_CONFIG_FILE)
    .option("--secrets <file>", `the secrets file (default: ${DEFAULT_SECRETS_FILE} beside the configuration)`)
    .option("--data-dir <dir>", "act on the local bridge in this folder, not on the deployed stack")
    .option("--json", "print JSON Lines, and nothing else on stdout")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", examples("demo", "init", "run --data-dir data", "events list", "dlq list"))
    .exitOverride();
  await addCommands(program, COMMANDS, argv);
  for (const [name, group] of Object.entries(GROUPS)) {
    const parent = program.command(name).description(group.description);
    await addCommands(parent.addHelpText("after", examples(...group.examples)), group.commands, argv);
  }
  return program;
}

/** Sets the exit status: 0 done, 1 failed, 2 wrong usage or configuration. */
export async function runProgram(argv: string[]): Promise<void> {
  // Node's notes, such as that its SQLite is experimental, are of no use to an operator.
  process.removeAllListeners("warning");
  // A reader such as `head` may leave early. The work goes on to its orderly end.
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") process.exitCode = 1;
  });
  try {
    await (await buildProgram(argv)).parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    notice(`epp-bridge: ${explain(error)}`);
    process.exitCode = error instanceof BridgeError && error.kind === "usage" ? 2 : 1;
  }
}

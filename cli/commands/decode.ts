import { once } from "node:events";
import { type Command, InvalidArgumentError, Option } from "commander";
import { type DecodeOptions, decodeFrame, explainFrame } from "../../shared/decode/decode.ts";
import { pairingKey, withPrevious } from "../../shared/decode/pairing.ts";
import { Wordings, wordingLines } from "../../shared/decode/wordings.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { loginName, SavedFrames } from "../logs/saved-frames.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { notice, printJson, printLine, printTable, progress } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";

/** An "after" comes soon after its "before", and a log can have more of those than fit in memory. */
const MAX_BEFORES = 2000;
const NOT_UNDERSTOOD = new Set(["registry.message", "registry.service_message"]);

export function define(command: Command): void {
  command
    .argument("<file...>", "one frame, or a log with frames among other text; may be gzipped; - is stdin")
    .option(
      "--account <name>",
      "the account's name, which is part of the event id; with --config, its rules apply",
      "default",
    )
    .option("--registrar-id <id>", "our id at the registry, for a transfer's direction; repeatable", addId)
    .option("--reveal-auth-info", "let transfer codes through")
    .option("--summary", "count the events by type, and give the wordings that are not understood as rules to paste")
    .addOption(new Option("--explain", "say on stderr why each event got its type and objects").conflicts("summary"))
    .addHelpText(
      "after",
      examples(
        "decode frame.xml --explain",
        "decode --summary poll.log poll.log.1.gz",
        "decode before.xml after.xml --json",
        "decode transfer.xml --registrar-id REG-1",
        "decode notice.xml --config epp-bridge.json --account main",
      ),
    )
    .action(function (this: Command) {
      const isGiven = (option: string): boolean => this.getOptionValueSourceWithGlobals(option) === "cli";
      const usesConfig = isGiven("config") && isGiven("account");
      if (isGiven("config") && !usesConfig) notice("No rules apply, since --account does not say whose.");
      return action<Options>((options, files) => decode(options, files, usesConfig)).call(this);
    });
}

interface Options {
  account: string;
  registrarId?: string[];
  revealAuthInfo?: boolean;
  summary?: boolean;
  explain?: boolean;
}

function addId(id: string, ids: string[] = []): string[] {
  if (!id.trim()) throw new InvalidArgumentError("It is empty.");
  return [...ids, id.trim()];
}

/** What the bridge knows when it decodes for this account. Its transfer codes still need the flag. */
async function configured(
  options: Options & GlobalOptions,
): Promise<Pick<DecodeOptions, "rules" | "registrarIds" | "clientId">> {
  const { readConfigFile } = await import("../../shared/config/schema.ts");
  const { accounts } = readConfigFile(options.config);
  const account = Object.hasOwn(accounts, options.account) ? accounts[options.account] : undefined;
  if (!account) {
    const names = Object.keys(accounts).join(", ");
    throw new BridgeError("usage", `${options.config} has no account "${options.account}". It has: ${names}.`);
  }
  const { rules, registrarIds } = account;
  return { rules, registrarIds, clientId: await loginName(options.secrets, options.account) };
}

async function decode(options: Options & GlobalOptions, files: string[], usesConfig: boolean): Promise<void> {
  const { account, revealAuthInfo, registrarId } = options;
  const known = usesConfig ? await configured(options) : {};
  const registrarIds = registrarId ?? known.registrarIds;
  const settings = { ...known, account, revealAuthInfo, registrarIds, receivedAt: new Date() };
  const saved = new SavedFrames({ onProgress: progress, onNotice: notice });
  await (options.summary ? printSummary : printEvents)(saved, files, settings, options);
  if (process.stdout.writable) saved.report();
}

async function printEvents(
  saved: SavedFrames,
  files: string[],
  settings: DecodeOptions,
  { json, explain }: Options & GlobalOptions,
): Promise<void> {
  const befores = new Map<string | undefined, EppEvent>();
  for await (const { frame } of saved.in(files, { anyFrame: true })) {
    const { event, explanation } = explainFrame(frame, settings);
    const key = pairingKey(event);
    if (key && event.data.change?.state === "before") befores.set(key, event);
    if (befores.size > MAX_BEFORES) befores.delete(befores.keys().next().value);
    const before = event.data.change?.state === "after" && befores.get(key);
    printJson(before ? withPrevious(event, before) : event, json ? undefined : 2);
    if (explain) for (const line of explanation) notice(`${event.id}: ${line}`);
    // A slow reader must not fill the memory, and one such as `head` may have left.
    if (process.stdout.writableNeedDrain) await once(process.stdout, "drain").catch(() => undefined);
    if (!process.stdout.writable) return;
  }
}

async function printSummary(
  saved: SavedFrames,
  files: string[],
  settings: DecodeOptions,
  { json }: GlobalOptions,
): Promise<void> {
  const counts = new Map<string, number>();
  const unknown = new Wordings();
  let [messages, understood] = [0, 0];
  for await (const { frame } of saved.in(files)) {
    const event = decodeFrame(frame, settings);
    counts.set(event.type, (counts.get(event.type) ?? 0) + 1);
    messages++;
    if (NOT_UNDERSTOOD.has(event.type)) unknown.add(event);
    else if (event.type !== "registry.unreadable") understood++;
  }
  const types = [...counts].sort(([, a], [, b]) => b - a);
  const wordings = unknown.list();
  if (json) return printJson({ messages, types: Object.fromEntries(types), wordings, passedOver: saved.passedOver });
  if (messages === 0) return printLine("No messages.");
  printLine(`${count(messages, "message")}, of which ${Math.floor((100 * understood) / messages)}% are understood.`);
  printLine();
  printTable(["type", "messages"], types);
  if (wordings.length === 0) return;
  printLine();
  printLine('To give the others a type, paste these into the account\'s "rules" and change each "type":');
  for (const line of wordings.flatMap(wordingLines)) printLine(line);
}

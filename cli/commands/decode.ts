import { createReadStream } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import { readConfigFile } from "../../shared/config/schema.ts";
import { secretsFromFile } from "../../shared/config/secrets-file.ts";
import { type DecodeOptions, decodeFrame } from "../../shared/decode/decode.ts";
import { pairingKey, withPrevious } from "../../shared/decode/pairing.ts";
import { MAX_FRAME_BYTES } from "../../shared/epp/framing.ts";
import { BridgeError, unreadableFile } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { readUpTo } from "../../shared/system/async.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { notice, printJson } from "../terminal/output.ts";

export function define(command: Command): void {
  command
    .argument("<file...>", "one frame each; - is stdin")
    .option(
      "--account <name>",
      "the account's name, which is part of the event id; with --config, its rules apply",
      "default",
    )
    .option("--registrar-id <id>", "our id at the registry, for a transfer's direction; repeatable", addId)
    .option("--reveal-auth-info", "let transfer codes through")
    .addHelpText(
      "after",
      examples(
        "decode frame.xml",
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
}

function addId(id: string, ids: string[] = []): string[] {
  if (!id.trim()) throw new InvalidArgumentError("It is empty.");
  return [...ids, id.trim()];
}

/** What the bridge knows when it decodes for this account. Its transfer codes still need the flag. */
async function configured(
  options: Options & GlobalOptions,
): Promise<Pick<DecodeOptions, "rules" | "registrarIds" | "clientId">> {
  const { accounts } = readConfigFile(options.config);
  const account = Object.hasOwn(accounts, options.account) ? accounts[options.account] : undefined;
  if (!account) {
    const names = Object.keys(accounts).join(", ");
    throw new BridgeError("usage", `${options.config} has no account "${options.account}". It has: ${names}.`);
  }
  const { rules, registrarIds } = account;
  // Rules can be tried on a machine that has no secrets.
  const secret = await secretsFromFile(options.secrets)("account", options.account).catch(() => undefined);
  const { clientId } = (secret ?? {}) as { clientId?: unknown };
  return { rules, registrarIds, clientId: typeof clientId === "string" ? clientId : undefined };
}

async function decode(options: Options & GlobalOptions, files: string[], usesConfig: boolean): Promise<void> {
  const { account, revealAuthInfo, registrarId, json } = options;
  const known = usesConfig ? await configured(options) : {};
  const settings = { ...known, account, revealAuthInfo, registrarIds: registrarId ?? known.registrarIds };
  const befores = new Map<string | undefined, EppEvent>();
  for (const file of files) {
    const event = decodeFrame(readFrame(await readSavedFrame(file)), { ...settings, receivedAt: new Date() });
    const key = pairingKey(event);
    if (key && event.data.change?.state === "before") befores.set(key, event);
    const before = event.data.change?.state === "after" && befores.get(key);
    printJson(before ? withPrevious(event, before) : event, json ? undefined : 2);
  }
}

async function readSavedFrame(file: string): Promise<Buffer> {
  const stream = file === "-" ? process.stdin : createReadStream(file);
  const bytes = await readUpTo(stream, MAX_FRAME_BYTES + 4).catch((error: unknown) => {
    throw unreadableFile(file, error);
  });
  // A frame captured from the wire still starts with its length.
  const frame = bytes.length > 4 && bytes.readUInt32BE() === bytes.length ? bytes.subarray(4) : bytes;
  if (frame.length > MAX_FRAME_BYTES) throw new Error(`${file} is larger than 16 MiB, the limit for a frame.`);
  return frame;
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { urlFault } from "../../shared/config/endpoint-addresses.ts";
import { endpointSchema } from "../../shared/config/endpoint-schema.ts";
import { signingSecretSchema } from "../../shared/config/endpoint-secret.ts";
import { patternFault } from "../../shared/config/filter-schema.ts";
import { matchesPattern, selects } from "../../shared/config/pattern.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import { EVENT_TYPES, type EventType } from "../../shared/event/types.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { action, examples, type GlobalOptions } from "../options/global.ts";
import { printAnswer } from "../samples/answers.ts";
import { queueSamples } from "../samples/queue.ts";
import { sampleEvent } from "../samples/sample.ts";
import { parseSetting, withSettings } from "../samples/set.ts";
import { withTarget } from "../target/open.ts";
import { notice, printJson } from "../terminal/output.ts";
import { count } from "../terminal/words.ts";

interface TriggerOptions extends GlobalOptions {
  object?: string;
  set?: string[];
  account?: string;
  url?: string;
  signingSecret?: string;
  allowHttp?: boolean;
  endpoint?: string;
  yes?: boolean;
  wait?: number;
}

export function define(command: Command): void {
  command
    .argument("<type...>", "event types; * is a wildcard, and ! excludes")
    .option("--object <name>", "the domain, host or contact, in place of an .example name")
    .option("--set <path=value>", "change a field of data; may be repeated", (each, all: string[] = []) => [
      ...all,
      each,
    ])
    .option("--account <name>", "the account that the samples come from")
    .addOption(new Option("--url <url>", "post them here; needs no configuration").conflicts("endpoint"))
    .option("--signing-secret <secret>", "the whsec_ secret or whsk_ key to sign with, for --url")
    .option("--allow-http", "let --url be http:// beyond loopback, in a private network")
    .option("--endpoint <name>", "send them through this endpoint's filters and real queue, and wait for the answers")
    .option("--yes", "don't ask before sending to --endpoint")
    .option("--wait <seconds>", "give up after this long without an answer (default: the timeout and 60)", parseSeconds)
    .addHelpText(
      "after",
      examples(
        "trigger domain.transfer.requested",
        "trigger 'domain.*' --url http://127.0.0.1:8080 --signing-secret whsec_…",
        "trigger domain.updated --set change.case.type=urs --endpoint legal",
      ),
    )
    .action(action(trigger));
}

async function trigger(options: TriggerOptions, patterns: string[]): Promise<void> {
  const { url, signingSecret, endpoint, object, json } = options;
  if ((url === undefined) !== (signingSecret === undefined)) {
    throw new BridgeError("usage", "--url and --signing-secret go together.");
  }
  const types = typesMatching(patterns);
  const settings = (options.set ?? []).map(parseSetting);

  function samplesFrom(account: string): EppEvent[] {
    const samples = types.map((type) => withSettings(sampleEvent(type, { account, object }), settings));
    if (object !== undefined && samples.every(({ data }) => data.objects.length === 0)) {
      notice("These types are about no object, so --object changes nothing.");
    }
    return samples;
  }

  if (endpoint !== undefined) {
    return withTarget(options, (target) => queueSamples(target, samplesFrom, { ...options, endpoint }), true);
  }
  const samples = samplesFrom(options.account ?? "sample");
  if (url !== undefined && signingSecret !== undefined) return postSamples(samples, url, signingSecret, options);
  for (const sample of samples) printJson(sample, json ? undefined : 2);
}

/** Posts each sample once, in order, as the delivery function would. */
async function postSamples(
  samples: EppEvent[],
  url: string,
  secret: string,
  { allowHttp, json }: TriggerOptions,
): Promise<void> {
  const badUrl = urlFault(url, allowHttp, "--allow-http");
  if (badUrl) throw new BridgeError("usage", `--url ${badUrl}.`);
  const badSecret = signingSecretSchema.safeParse(secret).error?.issues[0]?.message;
  if (badSecret) throw new BridgeError("usage", `--signing-secret ${badSecret}.`);

  const send = senderFor(endpointSchema.parse({ url, allowHttp }), { signingSecrets: [secret] });
  let refused = 0;
  for (const sample of samples) {
    const attempt = await send(sample.id, Buffer.from(JSON.stringify(sample)));
    printAnswer(sample, attempt, json);
    if (!attempt.ok) refused++;
  }
  if (refused > 0) throw new Error(`${refused} of ${count(samples.length, "sample")} failed.`);
}

function parseSeconds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give whole seconds, from 1.");
  return Number(text);
}

/** In the order of the patterns, so that a story such as "requested, then approved" can be told. */
function typesMatching(patterns: string[]): EventType[] {
  for (const pattern of patterns) {
    const fault = patternFault(pattern.replace(/^!/, ""), EVENT_TYPES, "event type");
    if (fault) throw new BridgeError("usage", fault);
  }
  const taken = EVENT_TYPES.filter((type) => selects(patterns, type));
  if (taken.length === 0) throw new BridgeError("usage", "The exclusions leave no event type.");
  const rank = (type: string): number => patterns.findIndex((pattern) => matchesPattern(pattern, type));
  return taken.toSorted((a, b) => rank(a) - rank(b));
}

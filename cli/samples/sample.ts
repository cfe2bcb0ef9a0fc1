// A sample is a frame put through the decoder, so it has the very shape of a real event.

import { bridgeTestEvent } from "../../functions/delivery/check.ts";
import { withCurrent } from "../../shared/decode/current.ts";
import { decodeForAccount } from "../../shared/decode/for-account.ts";
import { withPrevious } from "../../shared/decode/pairing.ts";
import { dnsName, hasPart } from "../../shared/decode/reading.ts";
import { escapeXml } from "../../shared/epp/commands.ts";
import { BridgeError } from "../../shared/errors.ts";
import type { EppEvent } from "../../shared/event/schema.ts";
import type { EventType } from "../../shared/event/types.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { CHANGE_SAMPLES, infData } from "./changes.ts";
import { DIALECT_SAMPLES } from "./dialects.ts";
import { elements, frameOf, IETF, type Kind, OUR_ID, payload, type SampleMessage, type Samples } from "./frame.ts";
import { STANDARD_SAMPLES } from "./standards.ts";

const SAMPLES: Samples = { ...CHANGE_SAMPLES, ...STANDARD_SAMPLES, ...DIALECT_SAMPLES };

/** No registry has these, so a receiver that overlooks `data.test` finds nothing of a customer's to change. */
const NAMES: Record<Kind, string> = {
  domain: "harbour.example",
  host: "ns1.harbour.example",
  contact: "holder.example",
  nsset: "servers.example",
};

export interface SampleOptions {
  account: string;
  /** In place of the `.example` name, in a type that is about an object. */
  object?: string | undefined;
}

export function sampleEvent(type: EventType, options: SampleOptions): EppEvent {
  const event = type === "bridge.test" ? bridgeTestEvent(options.account) : decodedSample(type, options);
  const { xml, ...data } = event.data;
  return { ...event, data: { ...data, test: true, xml } } as EppEvent;
}

function decodedSample(type: EventType, { account, object }: SampleOptions): EppEvent {
  const sample = SAMPLES[type];
  if (!sample) throw new Error(`There is no sample of ${type}.`);
  const name = sample.kind && (object ?? NAMES[sample.kind]);
  // Without the account's own settings, whose rules could give the frame another type.
  const arrival = { name: account, account: undefined, clientId: OUR_ID, receivedAt: new Date() };
  const decode = (each: SampleMessage): EppEvent => decodeForAccount(readFrame(Buffer.from(frameOf(each))), arrival);
  const message = sample.write(escapeXml(name ?? ""));
  const event = message.before ? withPrevious(decode(message), decode(message.before)) : decode(message);
  const isNamed = name === undefined || event.data.objects.some(({ id }) => id === name || id === dnsName(name));
  if (event.type === type && isNamed) return event;
  if (object === undefined) throw new Error(`The sample of ${type} no longer decodes as it should.`);
  throw new BridgeError("usage", `--object ${JSON.stringify(object)} can't name the ${sample.kind} of ${type}.`);
}

/** The sample with the `current` that a look-up would give it. One that would not be looked up stays as it is. */
export function withSampleAnswer(event: EppEvent, code = 1000): EppEvent {
  const [object] = event.data.objects;
  if (!object || !hasPart(object.type)) return event;
  const { statuses } = event.data[object.type] ?? {};
  const resData = infData(object.type, escapeXml(object.id), statuses);
  const xml = payload("epp", `${IETF}epp-1.0`, `<response><result code="${code}"/>${elements({ resData })}</response>`);
  return withCurrent(event, readFrame(Buffer.from(xml)), { at: new Date(), revealAuthInfo: false });
}

// Run by limits.long.test.ts in a process of its own: decodes one frame of 16 MiB and prints what that took.
import { decodeFrame } from "../../shared/decode/decode.ts";
import { readFrame } from "../../shared/xml/frame.ts";

const [before = "", unit = "", after = ""] = process.argv.slice(2);
const head = `<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="1301"/><msgQ id="7">${before}`;
const bytes = Buffer.alloc(16 * 1024 * 1024, " ");
const tail = `${after}</response></epp>`;
const end = bytes.length - tail.length;
let at = bytes.write(head);
// "%" in the unit stands for a counter, which makes every name different.
for (let count = 0; at < end - Buffer.byteLength(unit) - 20; count++) {
  at += bytes.write(unit.replaceAll("%", count.toString(36)), at);
}
bytes.write(tail, end);

const event = decodeFrame(readFrame(bytes), { account: "big", receivedAt: new Date(0), revealAuthInfo: true });
const json = JSON.stringify(event);
console.log(
  JSON.stringify({
    type: event.type,
    messageId: event.data.message.id,
    growth: json.length / bytes.length,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
  }),
);

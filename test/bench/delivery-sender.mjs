// Posts batches of 10 for a moment, through the handler or bare, and tells the parent the rate.
import { Agent, request } from "node:http";

const [bundle, url, body] = process.argv.slice(2);
const loading = import(bundle);
const agent = new Agent({ keepAlive: true });
const context = { getRemainingTimeInMillis: () => 60_000 };
const Records = Array.from({ length: 10 }, (_, index) => ({
  messageId: `${index}`,
  body: body.replace(/evt_./, `evt_${index}`),
  messageAttributes: {},
  eventSourceARN: "arn:aws:sqs:us-east-1:000000000000:epp-bridge-events-app.fifo",
  attributes: { MessageGroupId: `${index}`, ApproximateReceiveCount: "1", SentTimestamp: `${Date.now()}` },
}));

const post = () =>
  new Promise((resolve) => {
    const options = { method: "POST", agent, headers: { "content-type": "application/json" } };
    request(url, options, (response) => response.resume().on("end", resolve)).end(body);
  });

async function invoke() {
  const { batchItemFailures } = await (await loading).handler({ Records }, context);
  if (batchItemFailures.length > 0) throw new Error("A delivery failed.");
}

const WAYS = {
  bare: () => Promise.all(Records.map(post)),
  handler: invoke,
};

process.on("message", async (way) => {
  let sent = 0;
  const startedAt = performance.now();
  for (; performance.now() - startedAt < 250; sent += Records.length) await WAYS[way]();
  process.send((sent * 1000) / (performance.now() - startedAt));
});

// @ts-check
// WEBHOOK_SECRET=whsec_… node light-receiver.mjs   (Node 20 or later; it needs only standardwebhooks to run)
/** @import { EppEvent } from "epp-webhook-bridge" */
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { Webhook, WebhookVerificationError } from "standardwebhooks";

const { WEBHOOK_SECRET: secret, HOST = "127.0.0.1", PORT = "8080" } = process.env;
if (!secret) throw new Error("Set WEBHOOK_SECRET to one of the endpoint's signing secrets.");
const MAX_BODY_BYTES = 128 * 1024 * 1024;
const webhook = new Webhook(secret);

/**
 * An event can arrive twice. receiver.ts shows how to handle it once.
 * @param {EppEvent} event
 */
function handle(event) {
  console.log(`Verified ${event.id}: ${event.type}`);
  if (event.type === "domain.transfer.requested") {
    console.log(`${event.data.transfer.requestedBy} asks for ${event.data.objects[0]?.id}`);
  }
}

const server = createServer(async (request, response) => {
  if (!(Number(request.headers["content-length"]) <= MAX_BODY_BYTES)) {
    response.writeHead(413).end();
    return;
  }
  try {
    const headers = /** @type {Record<string, string>} */ (request.headers);
    handle(/** @type {EppEvent} */ (webhook.verify(await buffer(request), headers)));
    response.writeHead(204).end();
  } catch (error) {
    console.error(String(error));
    response.writeHead(error instanceof WebhookVerificationError ? 401 : 500).end();
  }
});

server.listen(Number(PORT), HOST, () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`Listening on http://${HOST}:${port}`);
});

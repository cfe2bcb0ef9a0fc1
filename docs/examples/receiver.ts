// WEBHOOK_SECRET=whsec_… node receiver.ts   (Node 24)
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { DatabaseSync } from "node:sqlite";
import { type EppEvent, verifyWebhook, WebhookVerificationError } from "epp-webhook-bridge";

const { WEBHOOK_SECRET: secret, PORT = "8080", DATABASE = "events.db" } = process.env;
if (!secret) throw new Error("Set WEBHOOK_SECRET to one of the endpoint's signing secrets.");
const MAX_BODY_BYTES = 128 * 1024 * 1024;

const database = new DatabaseSync(DATABASE);
database.exec("CREATE TABLE IF NOT EXISTS handled (id TEXT PRIMARY KEY)");

function handle(event: EppEvent): void {
  switch (event.type) {
    case "domain.transfer.requested":
      for (const { type, id } of event.data.objects) {
        if (type === "domain") console.log(`${event.data.transfer.requestedBy} asks for ${id}`);
      }
      break;
    default:
      console.log(`${event.type}: ${event.data.message.text ?? ""}`);
  }
}

/** The id is stored in the same transaction as the work, so an event that fails is handled when it comes again. */
function handleOnce(event: EppEvent): void {
  database.exec("BEGIN");
  try {
    if (database.prepare("INSERT OR IGNORE INTO handled VALUES (?)").run(event.id).changes) handle(event);
    database.exec("COMMIT");
  } catch (error) {
    database.exec("ROLLBACK");
    throw error;
  }
}

const server = createServer(async (request, response) => {
  try {
    if (!(Number(request.headers["content-length"]) <= MAX_BODY_BYTES)) return void response.writeHead(413).end();
    handleOnce(verifyWebhook(Buffer.concat(await request.toArray()), request.headers, secret));
    response.writeHead(204).end();
  } catch (error) {
    console.error(error);
    response.writeHead(error instanceof WebhookVerificationError ? 401 : 500).end();
  }
});

server.listen(Number(PORT), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});

import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { type Listener, listenOnLoopback } from "../../infra/local/listen.ts";
import { type EppEvent, verifyWebhook } from "../../shared/index.ts";

export interface DemoReceiver extends Listener {
  /** Statuses for the coming requests. After those, 204. */
  statuses: number[];
}

export type OnWebhook = (event: EppEvent, status: number) => void;

/** `onWebhook` sees only events whose signature the official standardwebhooks library has verified. */
export async function startReceiver(secret: string, onWebhook: OnWebhook): Promise<DemoReceiver> {
  const statuses: number[] = [];
  const server = createServer(async (request, response) => {
    try {
      const event = verifyWebhook(await buffer(request), request.headers, secret);
      response.statusCode = statuses.shift() ?? 204;
      onWebhook(event, response.statusCode);
    } catch {
      response.statusCode = 401;
    }
    response.end();
  });
  return { ...(await listenOnLoopback(server)), statuses };
}

import type { Context } from "aws-lambda";
import { createDelivery, type DeliveryReport, type DeliveryRequest } from "../../functions/delivery/handler.ts";
import { createPoller, type PollerReport, type PollerRequest } from "../../functions/poller/handler.ts";
import type { Runtime } from "../../shared/lambda/runtime.ts";
import { deliveryTimeoutSeconds, pollerTimeoutSeconds } from "../../shared/lambda/settings.ts";

/** The two functions, wherever they run. */
export interface Functions {
  poller(request: PollerRequest): Promise<PollerReport>;
  delivery(request: DeliveryRequest): Promise<DeliveryReport>;
}

/** Calls the handlers in this process, with the time that Lambda would give them. */
export function localFunctions(runtime: Runtime): Functions {
  const poller = createPoller(runtime);
  const delivery = createDelivery(runtime);
  return {
    poller: (request) => poller(request, contextFor(pollerTimeoutSeconds(runtime.config))),
    delivery: (request) => delivery(request, contextFor(deliveryTimeoutSeconds(runtime.config))),
  };
}

export function contextFor(timeoutSeconds: number): Context {
  const deadline = Date.now() + timeoutSeconds * 1000;
  return { getRemainingTimeInMillis: () => deadline - Date.now() } as Context;
}

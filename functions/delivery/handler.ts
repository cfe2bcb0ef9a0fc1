import middy, { type MiddyfiedHandler } from "@middy/core";
import type { SQSBatchResponse, SQSEvent } from "aws-lambda";
import { MIDDY_OPTIONS, type Runtime } from "../../shared/lambda/runtime.ts";
import { deliverBatch } from "./batch.ts";
import { checkEndpoint, type EndpointCheck, type EndpointCheckRequest } from "./check.ts";

/** A queue sends a batch; the command line sends a check. */
export type DeliveryRequest = SQSEvent | EndpointCheckRequest;
export type DeliveryReport = SQSBatchResponse | EndpointCheck;

export function createDelivery(runtime: Runtime): MiddyfiedHandler<DeliveryRequest, DeliveryReport> {
  return middy<DeliveryRequest, DeliveryReport>(MIDDY_OPTIONS).handler((request, invocation) =>
    "Records" in request ? deliverBatch(runtime, request.Records, invocation) : checkEndpoint(runtime, request),
  );
}

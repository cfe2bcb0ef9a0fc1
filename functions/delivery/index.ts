import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { awsRuntime } from "../../shared/lambda/aws-runtime.ts";
import { createDelivery } from "./handler.ts";

const runtime = awsRuntime(import.meta.url);

export const handler = createDelivery(runtime).use(injectLambdaContext(runtime.log, { logEvent: false }));

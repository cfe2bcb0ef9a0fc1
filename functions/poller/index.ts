import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { awsRuntime } from "../../shared/lambda/aws-runtime.ts";
import { createPoller } from "./handler.ts";

const runtime = awsRuntime(import.meta.url);

export const handler = createPoller(runtime).use(injectLambdaContext(runtime.log, { logEvent: false }));

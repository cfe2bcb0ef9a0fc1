import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { awsRuntime } from "../../shared/lambda/aws-runtime.ts";
import { createPoller } from "./handler.ts";

const runtime = awsRuntime(import.meta.url);

export const handler = createPoller(runtime).use(injectLambdaContext(runtime.log, { logEvent: false }));

// Over a long drain V8 would double its young generation up to 128 MB, although little of it is live.
// Set at once, the flag would slow the cold start.
setTimeout(() => process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1"), 1000).unref();

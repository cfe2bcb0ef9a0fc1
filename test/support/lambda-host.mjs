// Loads a bundle as Lambda does, and invokes it for each message from the parent process.
import { peakMb } from "./peak-memory.mjs";

const [bundle, timeoutSeconds] = process.argv.slice(2);
const { handler } = await import(bundle);

process.on("message", async ({ id, event }) => {
  const deadline = Date.now() + timeoutSeconds * 1000;
  const context = {
    awsRequestId: id,
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  const outcome = await handler(event, context).then(
    (result) => ({ result }),
    (error) => ({ errorMessage: error.message }),
  );
  process.send({ id, ...outcome, peakMb: peakMb() });
});
process.on("disconnect", () => process.exit());

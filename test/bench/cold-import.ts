import { execFileSync } from "node:child_process";
import { build } from "esbuild";
import { BUNDLE_OPTIONS } from "../../infra/bundle.ts";
import { packagePath } from "../../shared/system/files.ts";
import { stageBundles } from "./bundles.ts";
import { inTurns, report } from "./report.ts";

const CLIENTS_ONLY = `
  import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
  import { S3Client } from "@aws-sdk/client-s3";
  import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
  import { SQSClient } from "@aws-sdk/client-sqs";
  export const clients = [new S3Client(), new SecretsManagerClient(), new SQSClient(), new DynamoDBClient()];`;
const WITHOUT_HISTORY = CLIENTS_ONLY.replace(", new DynamoDBClient()", "");

export async function coldImport() {
  using folder = stageBundles();
  for (const [name, contents] of Object.entries({ baseline: CLIENTS_ONLY, three: WITHOUT_HISTORY })) {
    await build({
      ...BUNDLE_OPTIONS,
      stdin: { contents, resolveDir: packagePath() },
      outfile: `${folder.path}/${name}.mjs`,
    });
  }
  const timeOf = (name) => () => {
    folder.write(
      "time.mjs",
      `const start = performance.now(); await import("./${name}.mjs"); console.log(performance.now() - start);`,
    );
    return Number(execFileSync(process.execPath, ["time.mjs"], { cwd: folder.path, env: folder.env }));
  };
  const [three, baseline, poller, delivery] = await inTurns(
    31,
    ["three", "baseline", "poller", "delivery"].map(timeOf),
  );
  report("Cold import, the DynamoDB client's share", "ms", baseline - three, undefined, {});
  report("Cold import, poller", "ms", poller, baseline, { atMost: 1.3 });
  report("Cold import, delivery", "ms", delivery, baseline, { atMost: 1.3 });
}

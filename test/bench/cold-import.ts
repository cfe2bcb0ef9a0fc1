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

export async function coldImport() {
  using folder = stageBundles();
  folder.write("index.mjs", CLIENTS_ONLY);
  // The target's baseline is one file. The second is split into parts as the functions are, which is quicker to start.
  for (const [name, splitting] of Object.entries({ baseline: false, split: true })) {
    await build({
      ...BUNDLE_OPTIONS,
      entryPoints: [`${folder.path}/index.mjs`],
      nodePaths: [packagePath("node_modules")],
      outdir: `${folder.path}/${name}`,
      outExtension: { ".js": ".mjs" },
      splitting,
    });
  }
  const timeOf = (name) => () => {
    folder.write(
      "time.mjs",
      `const start = performance.now(); await import("./${name}/index.mjs"); console.log(performance.now() - start);`,
    );
    return Number(execFileSync(process.execPath, ["time.mjs"], { cwd: folder.path, env: folder.env }));
  };
  const [baseline, split, poller, delivery] = await inTurns(
    31,
    ["baseline", "split", "poller", "delivery"].map(timeOf),
  );
  report("Cold import, poller", "ms", poller, baseline, { atMost: 1.2 });
  report("Cold import, delivery", "ms", delivery, baseline, { atMost: 1.3 });
  report("Cold import, poller, beside a split baseline", "ms", poller, split, {});
}

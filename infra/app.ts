// The CDK app of this repository: one stack, from the configuration that `-c config=FILE` names.
import { existsSync } from "node:fs";
import { Annotations, App, Stack, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { DEFAULT_CONFIG_FILE } from "../shared/config/json-file.ts";
import { readConfigFile } from "../shared/config/schema.ts";
import { BridgeError } from "../shared/errors.ts";
import { packagePath } from "../shared/system/files.ts";
import { buildBundles } from "./bundle.ts";
import { EppBridge } from "./index.ts";

const EXAMPLE = "docs/epp-bridge.example.json";

try {
  const app = new App();
  const named: string | undefined = app.node.tryGetContext("config");
  const isExample = named === undefined && !existsSync(DEFAULT_CONFIG_FILE);
  const config = readConfigFile(isExample ? packagePath(EXAMPLE) : (named ?? DEFAULT_CONFIG_FILE));
  await buildBundles();
  const stack = new Stack(app, config.name, {
    description: "Turns EPP poll queues into signed webhooks.",
    tags: config.tags,
  });
  new EppBridge(stack, "Bridge", { config });
  if (isExample) {
    Annotations.of(stack).addWarningV2(
      "epp-bridge:example",
      `There is no ${DEFAULT_CONFIG_FILE}, so this is ${EXAMPLE}. "epp-bridge init" writes your own.`,
    );
  }
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
} catch (error) {
  if (!(error instanceof BridgeError)) throw error;
  console.error(error.message);
  process.exit(2);
}

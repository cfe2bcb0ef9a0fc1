import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../../shared/system/files.ts";
import { CLOSED_ENVIRONMENT } from "./cli.ts";

/** `cdk synth` of the repository's app, into `folder`. Rejects if validation or cdk-nag has a finding. */
export async function synth(folder, config) {
  if (config) folder.write("synth.json", config);
  const context = config ? ["-c", `config=${join(folder.path, "synth.json")}`] : [];
  const args = ["synth", "--quiet", "--no-notices", "--output", join(folder.path, "cdk.out"), ...context];
  const options = { cwd: packagePath(), env: { ...CLOSED_ENVIRONMENT, HOME: folder.path } };
  const { stderr } = await promisify(execFile)(packagePath("node_modules/.bin/cdk"), args, options);
  const name = config ? (config.name ?? "epp-bridge") : "epp-bridge-example";
  return { ...readTemplate(folder.read(`cdk.out/${name}.template.json`)), stderr };
}

/**
 * The same template in a tenth of the time: in this process, without validation. `arrange(stack)` stands for a user's
 * own app, and may give the construct's other props.
 */
export async function quickSynth(folder, config, arrange) {
  const [{ App, Stack }, { EppBridge }] = await Promise.all([import("aws-cdk-lib"), import("../../infra/index.ts")]);
  const app = new App({ outdir: join(folder.path, "cdk.out") });
  const stack = new Stack(app, "epp-bridge");
  const { afterwards, ...props } = arrange?.(stack) ?? {};
  const bridge = new EppBridge(stack, "Bridge", { config, ...props });
  afterwards?.(bridge);
  process.env.CDK_VALIDATION = "false";
  const { templateFile, messages } = app.synth().getStackByName("epp-bridge");
  const warnings = messages.filter(({ level }) => level === "warning").map(({ entry }) => entry.data);
  return { ...readTemplate(folder.read(`cdk.out/${templateFile}`)), warnings };
}

export function readTemplate(text) {
  const template = JSON.parse(text);
  const ofType = (type) => Object.values(template.Resources).filter((resource) => resource.Type === `AWS::${type}`);
  return {
    template,
    text,
    ofType,
    propertiesOf: (type) => ofType(type).map((resource) => resolve(template, resource.Properties)),
  };
}

const PSEUDO = {
  "AWS::Region": "us-east-1",
  "AWS::AccountId": "000000000000",
  "AWS::Partition": "aws",
  "AWS::URLSuffix": "amazonaws.com",
};

/** Works out Ref, GetAtt and Join as a deployment would. A resource without a fixed name stands for itself. */
function resolve(template, value) {
  if (Array.isArray(value)) return value.map((item) => resolve(template, item));
  if (typeof value !== "object" || value === null) return value;
  if (value["Fn::Join"]) return resolve(template, value["Fn::Join"][1]).join(value["Fn::Join"][0]);
  const id = value.Ref ?? value["Fn::GetAtt"]?.[0];
  if (!id) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(template, item)]));
  const { BucketName, QueueName, FunctionName, TableName, LogGroupName } = template.Resources[id]?.Properties ?? {};
  if (LogGroupName && !value.Ref) return `arn:aws:logs:us-east-1:000000000000:log-group:${LogGroupName}:*`;
  if (BucketName) return `${value.Ref ? "" : "arn:aws:s3:::"}${resolve(template, BucketName)}`;
  if (TableName) return value.Ref ? TableName : `arn:aws:dynamodb:us-east-1:000000000000:table/${TableName}`;
  if (value["Fn::GetAtt"]?.[1] === "QueueName") return QueueName;
  if (QueueName && !value.Ref) return `arn:aws:sqs:us-east-1:000000000000:${QueueName}`;
  return PSEUDO[id] ?? FunctionName ?? id;
}

// Stands in for `cdk deploy`: makes what the synthesized template describes, and runs its bundles with its environment.
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { CreateTableCommand } from "@aws-sdk/client-dynamodb";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { CreateQueueCommand } from "@aws-sdk/client-sqs";
import { SILENT } from "../../cli/terminal/output.ts";
import { runEventSource } from "../../infra/local/event-source.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { storeAddress } from "../../shared/lambda/environment.ts";
import { awsClients, awsStore } from "../../shared/store/aws/store.ts";
import { endpointOfQueueArn } from "../../shared/store/names.ts";
import { startAwsStandIn } from "./aws-stand-in.ts";
import { emulatedStore } from "./aws-store.ts";
import { CLOSED_ENVIRONMENT } from "./cli.ts";
import { startEmulator } from "./emulator.ts";
import { keysOf } from "./service-calls.ts";
import { quickSynth } from "./synth.ts";

/** Each function is held to its role's policy. Also points the project's command line at the result. */
export async function deploy(project, synthesize = quickSynth) {
  const stack = new AsyncDisposableStack();
  const synthesized = await synthesize(project, project.config);
  const { propertiesOf, text } = synthesized;
  const emulator = stack.adopt(await startEmulator(), (started) => started.stop());
  const aws = stack.use(await startAwsStandIn(emulator));
  aws.keys = keysOf(synthesized);
  const functions = {};
  for (const properties of propertiesOf("Lambda::Function")) {
    const role = properties.FunctionName.split("-").at(-1);
    functions[role] = stack.use(startFunction(project, properties, aws.environment(role)));
    functions[role].statements = propertiesOf("IAM::Policy")
      .filter(({ Roles }) => Roles.includes(properties.Role))
      .flatMap((policy) => policy.PolicyDocument.Statement);
    aws.policies[role] = functions[role].statements;
    aws.functions.set(properties.FunctionName, functions[role]);
  }
  const config = parseConfig(project.config);
  const closeStore = (opened) => opened.close();
  const address = storeAddress(config, functions.poller.properties.Environment.Variables);
  const store = stack.adopt(emulatedStore(emulator, address), closeStore);
  for (const { BucketName } of propertiesOf("S3::Bucket"))
    await store.clients.s3.send(new CreateBucketCommand({ Bucket: BucketName }));
  for (const { QueueName, Tags, KmsMasterKeyId, ...settings } of propertiesOf("SQS::Queue")) {
    const Attributes = Object.fromEntries(
      Object.entries(settings).map(([name, value]) => [
        name,
        typeof value === "string" ? value : JSON.stringify(value),
      ]),
    );
    await store.clients.sqs.send(new CreateQueueCommand({ QueueName, Attributes }));
  }
  for (const { Tags, SSESpecification, ...table } of propertiesOf("DynamoDB::Table"))
    await store.clients.dynamo.send(new CreateTableCommand(table));
  for (const { Name, SecretString } of propertiesOf("SecretsManager::Secret")) aws.secrets.set(Name, SecretString);

  // Lambda reads the queues under the function's role.
  const mappingRuntime = {
    store: stack.adopt(awsStore(address, awsClients(aws.clientOptions("delivery"))), closeStore),
    config,
    log: SILENT,
  };
  const stop = new AbortController();
  const mappings = propertiesOf("Lambda::EventSourceMapping")
    .filter(({ Enabled }) => Enabled)
    .map(({ EventSourceArn, FunctionName }) => {
      const delivery = async (event) => (await aws.functions.get(FunctionName).invoke(event)).result;
      return runEventSource(
        mappingRuntime,
        { delivery },
        endpointOfQueueArn("epp-bridge", EventSourceArn),
        stop.signal,
      );
    });
  stack.defer(() => Promise.all([stop.abort(), ...mappings]));
  project.env = aws.environment("operator");
  return {
    ...functions,
    aws,
    store,
    synthesized,
    templateText: text,
    /** Fires every schedule once. */
    tick: () =>
      Promise.all(
        propertiesOf("Scheduler::Schedule").map(
          async ({ Target }) => (await aws.functions.get(Target.Arn).invoke(JSON.parse(Target.Input))).result,
        ),
      ),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

function startFunction(project, properties, awsEnvironment) {
  const bundle = join(
    project.path,
    "cdk.out",
    `asset.${properties.Code.S3Key.replace(".zip", "")}`,
    `${properties.Handler.split(".")[0]}.mjs`,
  );
  const env = {
    ...CLOSED_ENVIRONMENT,
    ...awsEnvironment,
    ...properties.Environment.Variables,
    AWS_LAMBDA_FUNCTION_NAME: properties.FunctionName,
  };
  // Lambda gives a tenth of the memory to the young generation, and the rest to the old.
  const young = Math.floor(properties.MemorySize / 10);
  const execArgv = [`--max-semi-space-size=${young >> 1}`, `--max-old-space-size=${properties.MemorySize - young}`];
  const waiting = new Map();
  const target = {
    properties,
    output: "",
    peakMb: 0,
    logs: () =>
      target.output
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
  let child = null;
  function start() {
    child = fork(new URL("lambda-host.mjs", import.meta.url), [bundle, properties.Timeout], {
      env,
      execArgv,
      silent: true,
    });
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (target.output += text));
    child.on("message", (outcome) => {
      target.peakMb = outcome.peakMb;
      waiting.get(outcome.id).resolve(outcome);
      waiting.delete(outcome.id);
    });
    child.on("exit", (status) => {
      if (status !== 0)
        for (const { reject } of waiting.values())
          reject(new Error(`The function crashed: ${target.output.slice(-2000)}`));
    });
  }
  return Object.assign(target, {
    invoke(event) {
      if (!child) start();
      const id = randomUUID();
      waiting.set(id, Promise.withResolvers());
      child.send({ id, event });
      return waiting.get(id).promise;
    },
    /** The next invocation is a cold start, with no secret cached. */
    restart() {
      child?.disconnect();
      child = null;
    },
    [Symbol.dispose]: () => child?.connected && child.disconnect(),
  });
}
